"""One affine rule on a ring.

Theorem. Mod a prime, the rule is reversible on n cells iff g is coprime to t^n - 1. A common factor annihilates
a row whose period divides n, and that row is in the kernel.
"""

from math import prod

from flint import fmpz_poly, nmod_poly

from carev_sat.circuits.affine import Affine
from carev_sat.engines.algebra.factoring import primes_of
from carev_sat.engines.algebra.sequences import annihilated_row, coefficients, polynomial_of, power_of_t, short_period
from carev_sat.engines.algebra.sizing import is_long
from carev_sat.mathematics.residues import Residues
from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.cells import as_row
from carev_sat.model.rows.configuration import SPELLED_OUT_UP_TO, Configuration, from_runs
from carev_sat.results.evidence import Argument
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import FaultError
from carev_sat.runtime.isolation import isolated


def kernel_vector(automaton: Automaton, prime: int, deadline: Deadline) -> Configuration | Argument:
    n, states = automaton.n, automaton.states
    _, g = polynomial_of(automaton.affine_rules[0], prime)
    if g.is_zero():
        return from_runs([(as_row([states // prime], states), n)])
    if g.degree() == 0:
        return Argument.ONE_TERM
    common, inverse, _ = (power_of_t(n, g, deadline) - 1).xgcd(g)
    if common.degree() == 0:
        _check_inverse(coefficients(g), coefficients(inverse), n, prime, deadline)
        return Argument.BEZOUT
    period = None
    # A long row is written in blocks, so a factor with a short period is worth looking for.
    if n > SPELLED_OUT_UP_TO:
        factors = sorted((factor for factor, _ in common.factor()[1]), key=nmod_poly.degree)
        periods = ((factor, short_period(factor, deadline, n)) for factor in factors)
        common, period = next((each for each in periods if each[1]), (factors[0], None))
    return annihilated_row(common, [0] * (common.degree() - 1) + [1], n, states, period, deadline)


def _check_inverse(g: list[int], inverse: list[int], n: int, prime: int, deadline: Deadline) -> None:
    """inverse·(t^n - 1) = 1 mod g, which is Bézout's identity for the two."""
    residues = Residues(g, prime, deadline)
    power = residues.power_of_t(n, deadline)
    if residues.product(inverse, [(power[0] - 1) % prime, *power[1:]]) != [1] + [0] * (residues.degree - 1):
        raise FaultError(f"the inverse mod {prime} does not multiply to 1")


def folded(rule: Affine, n: int, states: int) -> list[int]:
    """The weight of each offset mod n."""
    weights = [0] * n
    for offset, weight in rule.weights.items():
        weights[offset % n] = (weights[offset % n] + weight) % states
    return weights


def inverse_weights(weights: list[int], states: int, deadline: Deadline) -> list[int] | None:
    return isolated(is_long(len(weights), states), _inverse_weights, weights, states, deadline=deadline)


def times(a: list[int], b: list[int], states: int, deadline: Deadline) -> list[int]:
    """Mod t^n - 1."""
    return isolated(is_long(len(a), states), _times, a, b, states, deadline=deadline)


def _inverse_weights(weights: list[int], states: int, deadline: Deadline) -> list[int] | None:
    """The inverse mod t^n - 1 and `states`: joined from those mod each prime, and lifted by Newton's method."""
    n, primes = len(weights), primes_of(states)
    radical, inverse = prod(primes), [0] * n
    for prime in primes:
        common, part, _ = nmod_poly(weights, prime).xgcd(nmod_poly([1], prime).left_shift(n) - 1)
        if common != 1:
            return None
        # It is 1 mod this prime and 0 mod the others, as in the Chinese remainder theorem.
        unit = radical // prime * pow(radical // prime, -1, prime)
        if prime == states:
            return coefficients(part, n)
        inverse = [(old + unit * new) % radical for old, new in zip(inverse, coefficients(part, n), strict=True)]
    precision = radical
    # If w·v = 1 mod m, then w·v·(2 - w·v) = 1 mod m².
    while precision % states:
        correction = [-each % states for each in _times(weights, inverse, states, deadline)]
        correction[0] += 2
        inverse, precision = _times(inverse, correction, states, deadline), precision**2
    return inverse


def _times(a: list[int], b: list[int], states: int, deadline: Deadline) -> list[int]:
    deadline.check()
    product = [0] * len(a)
    for power, value in enumerate((fmpz_poly(a) * fmpz_poly(b)).coeffs()):
        product[power % len(a)] += int(value)
    return [value % states for value in product]

"""One affine rule on a ring. `sequences.py` says what its polynomial g is.

Theorem. Mod a prime, the rule is reversible on n cells iff g is coprime to t^n - 1. A common factor annihilates
a row whose period divides n, and that row is in the kernel.
"""

from flint import nmod_poly

from carev_sat.circuits.affine import Affine
from carev_sat.engines.algebra.sequences import annihilated_row, polynomial_of, short_period
from carev_sat.engines.algebra.sizing import is_long
from carev_sat.mathematics.polynomials import coefficients, cyclic_inverse, cyclic_product, factors_of, power_of_t
from carev_sat.mathematics.residues import Residues
from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.cells import as_row
from carev_sat.model.rows.configuration import SPELLED_OUT_UP_TO, Configuration, from_runs
from carev_sat.results.evidence import Argument
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import FaultError
from carev_sat.runtime.isolation import isolated


def kernel_vector(automaton: Automaton, prime: int, deadline: Deadline) -> Configuration | Argument:
    """A row in the kernel that comes from this prime, or else why there is none."""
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
    if n > SPELLED_OUT_UP_TO:
        common, period = _factor_for_blocks(common, n, deadline)
    start = [0] * (common.degree() - 1) + [1]
    return annihilated_row(common, start, n, states, period, deadline)


def _factor_for_blocks(common: nmod_poly, n: int, deadline: Deadline) -> tuple[nmod_poly, int | None]:
    """A factor with its short period, since a long row is best written in blocks. Failing that, the least factor."""
    factors = sorted((factor for factor, _ in factors_of(common)), key=nmod_poly.degree)
    for factor in factors:
        if period := short_period(factor, deadline, dividing=n):
            return factor, period
    return factors[0], None


def _check_inverse(g: list[int], inverse: list[int], n: int, prime: int, deadline: Deadline) -> None:
    """Checks without python-flint that inverse·(t^n - 1) = 1 mod g, which is Bézout's identity for the two."""
    residues = Residues(g, prime, deadline)
    constant, *higher = residues.power_of_t(n, deadline)
    less_one = [(constant - 1) % prime, *higher]
    one = [1] + [0] * (residues.degree - 1)
    if residues.product(inverse, less_one) != one:
        raise FaultError(f"the inverse mod {prime} does not multiply to 1")


def folded(rule: Affine, n: int, states: int) -> list[int]:
    """The weight of each offset mod n."""
    weights = [0] * n
    for offset, weight in rule.weights.items():
        weights[offset % n] = (weights[offset % n] + weight) % states
    return weights


def inverse_weights(weights: list[int], states: int, deadline: Deadline) -> list[int] | None:
    """The folded weights of the inverse rule, or None if there is none."""
    return isolated(is_long(len(weights), states), cyclic_inverse, weights, states, deadline=deadline)


def times(a: list[int], b: list[int], states: int, deadline: Deadline) -> list[int]:
    """The product mod t^n - 1, for two lists of n coefficients."""
    return isolated(is_long(len(a), states), cyclic_product, a, b, states, deadline=deadline)

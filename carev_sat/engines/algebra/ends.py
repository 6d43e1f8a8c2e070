"""One affine rule on a long open lattice. `sequences.py` says what its polynomial g is.

A kernel vector, with what the ends see beyond it, follows the recurrence g of degree m, so its first m values fix it.
The boundary puts m conditions on those. The rule is reversible iff their matrix is regular.
"""

from operator import mul

from flint import nmod_mat, nmod_poly

from carev_sat.engines.algebra.sequences import annihilated_row, polynomial_of, short_period
from carev_sat.mathematics.polynomials import coefficients, power_of_t, variable
from carev_sat.mathematics.residues import Residues
from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.cells import as_row
from carev_sat.model.rows.configuration import SPELLED_OUT_UP_TO, Configuration, from_runs
from carev_sat.results.evidence import Argument
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import FaultError, UndecidedError

MAX_DEGREE = 1024
_MOST_CELLS_OF_A_WIDE_RULE = 2**16


def kernel_vector(automaton: Automaton, prime: int, deadline: Deadline) -> Configuration | Argument:
    """A row in the kernel that comes from this prime, or else why there is none."""
    n, states = automaton.n, automaton.states
    low, g = polynomial_of(automaton.affine_rules[0], prime)
    degree = g.degree()
    high = low + degree
    if g.is_zero() or low > 0 or high < 0:
        # No cell reads the first cell, or none reads the last.
        runs = [(as_row([states // prime], states), 1), (as_row([0], states), n - 1)]
        if high < 0:
            runs.reverse()
        return from_runs(runs)
    if is_triangular(automaton, prime):
        return Argument.TRIANGULAR
    if degree > MAX_DEGREE:
        return _by_elimination(automaton, deadline)
    conditions = _conditions(automaton, low, g, deadline)
    kernel, nullity = conditions.nullspace()
    if nullity == 0:
        if conditions * conditions.inv() != _identity(degree, prime):
            raise FaultError(f"the inverse mod {prime} does not multiply to 1")
        return Argument.REGULAR_ENDS
    values = [int(kernel[row, 0]) for row in range(degree)]
    # The first values lie beyond the left end, so the recurrence moves them on to cell 0.
    weights = coefficients(g)
    for _ in range(-low):
        following = -sum(map(mul, weights, values)) % prime
        values = [*values[1:], following]
    period = short_period(g, deadline) if n > SPELLED_OUT_UP_TO else None
    return annihilated_row(g, values, n, states, period, deadline)


def is_triangular(automaton: Automaton, prime: int) -> bool:
    """Whether each cell can be recovered from its output and the cells on one side, at every size."""
    low, g = polynomial_of(automaton.affine_rules[0], prime)
    is_one_sided = not g.is_zero() and 0 in (low, low + g.degree())
    return is_one_sided and (g.degree() == 0 or automaton.boundary.kind in ("null", "fixed"))


def _conditions(automaton: Automaton, low: int, g: nmod_poly, deadline: Deadline) -> nmod_mat:
    """A row for each position beyond an end. It says that the value there is the one that the boundary shows."""
    n, degree = automaton.n, g.degree()
    high = low + degree
    value_at = _values_near_the_ends(n, low, g, deadline)
    conditions = nmod_mat(degree, degree, g.modulus())
    for row, position in enumerate((*range(low, 0), *range(n, n + high))):
        difference = value_at[position]
        source = automaton.boundary.source(position, n)
        if source is not None:
            difference = difference - value_at[source]
        for column, weight in enumerate(difference.coeffs()):
            if weight:
                conditions[row, column] = weight
    return conditions


def _values_near_the_ends(n: int, low: int, g: nmod_poly, deadline: Deadline) -> dict[int, nmod_poly]:
    """The value at each position in terms of the first values, whose weights are those of t^(position - low) mod g."""
    high = low + g.degree()
    t = variable(g.modulus())
    left_end = range(low, 1 - low)
    right_end = range(n - 1 - high, n + high)
    far_power = _checked_power_of_t(right_end.start - low, g, deadline)
    value_at = {}
    for positions, power in ((left_end, t**0), (right_end, far_power)):
        for position in positions:
            value_at[position] = power
            power = power * t % g
    return value_at


def _checked_power_of_t(exponent: int, g: nmod_poly, deadline: Deadline) -> nmod_poly:
    power = power_of_t(exponent, g, deadline)
    plain_power = Residues(coefficients(g), g.modulus(), deadline).power_of_t(exponent, deadline)
    if coefficients(power, g.degree()) != plain_power:
        raise FaultError(f"two ways to raise t to a power mod {g.modulus()} disagree")
    return power


def _identity(size: int, prime: int) -> nmod_mat:
    identity = nmod_mat(size, size, prime)
    for place in range(size):
        identity[place, place] = 1
    return identity


def _by_elimination(automaton: Automaton, deadline: Deadline) -> Configuration | Argument:
    from carev_sat.engines.algebra import elimination

    if automaton.n > _MOST_CELLS_OF_A_WIDE_RULE:
        raise UndecidedError(
            f"with an open boundary, a span over {MAX_DEGREE:,} is decided up to {_MOST_CELLS_OF_A_WIDE_RULE:,} cells"
        )
    return elimination.kernel_vector(automaton, deadline)

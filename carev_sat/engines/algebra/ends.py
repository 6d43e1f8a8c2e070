"""One affine rule on a long open lattice.

A kernel vector, with what the ends see beyond it, follows the recurrence g of degree m, so its first m values fix it.
The boundary puts m conditions on those. The rule is reversible iff their matrix is regular.
"""

from flint import nmod_mat, nmod_poly

from carev_sat.engines.algebra.sequences import annihilated_row, coefficients, polynomial_of, power_of_t, short_period
from carev_sat.mathematics.residues import Residues
from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.cells import as_row
from carev_sat.model.rows.configuration import SPELLED_OUT_UP_TO, Configuration, from_runs
from carev_sat.results.evidence import Argument
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import FaultError, UndecidedError

MAX_DEGREE = 1024


def kernel_vector(automaton: Automaton, prime: int, deadline: Deadline) -> Configuration | Argument:
    n, states = automaton.n, automaton.states
    low, g = polynomial_of(automaton.affine_rules[0], prime)
    degree, high = g.degree(), low + g.degree()
    if g.is_zero() or low > 0 or high < 0:
        # No cell reads one of the end cells.
        runs = [(as_row([states // prime], states), 1), (as_row([0], states), n - 1)]
        return from_runs(runs[::-1] if high < 0 else runs)
    if is_triangular(automaton, prime):
        return Argument.TRIANGULAR
    if degree > MAX_DEGREE:
        return _by_elimination(automaton, deadline)
    conditions = _conditions(automaton, low, g, deadline)
    kernel, nullity = conditions.nullspace()
    if not nullity:
        product = conditions * conditions.inv()
        if product != nmod_mat([[int(i == j) for j in range(degree)] for i in range(degree)], prime):
            raise FaultError(f"the inverse mod {prime} does not multiply to 1")
        return Argument.REGULAR_ENDS
    values, weights = [int(kernel[row, 0]) for row in range(degree)], coefficients(g)
    # The first values lie beyond the left end, so the recurrence moves them on to cell 0.
    for _ in range(-low):
        values = [*values[1:], -sum(map(int.__mul__, weights, values)) % prime]
    period = short_period(g, deadline) if n > SPELLED_OUT_UP_TO else None
    return annihilated_row(g, values, n, states, period, deadline)


def is_triangular(automaton: Automaton, prime: int) -> bool:
    """Whether each cell can be recovered from its output and the cells on one side, at every size."""
    low, g = polynomial_of(automaton.affine_rules[0], prime)
    one_sided = not g.is_zero() and 0 in (low, low + g.degree())
    return one_sided and (g.degree() == 0 or automaton.boundary.kind in ("null", "fixed"))


def _conditions(automaton: Automaton, low: int, g: nmod_poly, deadline: Deadline) -> nmod_mat:
    """The value at a position is t^(position - low) mod g, applied to the first values."""
    n, boundary, degree, prime = automaton.n, automaton.boundary, g.degree(), g.modulus()
    high, t = low + degree, nmod_poly([0, 1], prime)
    far = power_of_t(n - 1 - high - low, g, deadline)
    if coefficients(far, degree) != Residues(coefficients(g), prime, deadline).power_of_t(n - 1 - high - low, deadline):
        raise FaultError(f"two ways to raise t to a power mod {prime} disagree")
    at = {}
    for positions, power in ((range(low, 1 - low), t**0), (range(n - 1 - high, n + high), far)):
        for position in positions:
            at[position], power = power, power * t % g
    conditions = nmod_mat(degree, degree, prime)
    for row, position in enumerate((*range(low, 0), *range(n, n + high))):
        source = boundary.source(position, n)
        for column, weight in enumerate((at[position] - (0 if source is None else at[source])).coeffs()):
            if weight:
                conditions[row, column] = weight
    return conditions


def _by_elimination(automaton: Automaton, deadline: Deadline) -> Configuration | Argument:
    from carev_sat.engines.algebra import elimination

    if automaton.n > 2**16:
        raise UndecidedError(f"with an open boundary, a span over {MAX_DEGREE:,} is decided up to {2**16:,} cells")
    return elimination.kernel_vector(automaton, deadline)

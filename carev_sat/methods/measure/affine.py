"""The figures of an affine map, by algebra. Its rows split into one part for each prime of d."""

from collections import Counter
from collections.abc import Collection
from math import gcd, lcm, log, prod
from typing import Any

from carev_sat.circuits.affine import Affine
from carev_sat.engines.algebra.sizing import is_large
from carev_sat.methods.measure.question import (
    CYCLE_KEYS,
    LOSS_KEYS,
    NO_PERMUTATION,
    QUICK_SECONDS,
    Figures,
    Method,
    Question,
    cycle_figures,
    power,
)
from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.cells import as_row
from carev_sat.results.measures import NOT_APPLICABLE, OUT_OF_REACH
from carev_sat.runtime import costs
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError
from carev_sat.runtime.isolation import isolated

MAX_RING, MAX_MATRIX, MAX_ELIMINATED = 2**14, 2048, 10**6
_MAX_LENGTHS = 10**5
# Up to here, factoring a binary polynomial is over before a child process would have started.
_MOST_CELLS_IN_PROCESS = 1024
# Equations have no width, so this stands in for how far apart the cells of one lie.
_USUAL_BAND = 64


def _is_squarefree_ring(automaton: Automaton) -> bool:
    """Then the rows are polynomials mod t^n - 1 over fields, and no matrix is needed."""
    from carev_sat.engines.algebra.factoring import primes_of

    return automaton.is_uniform_ring and prod(primes_of(automaton.states)) == automaton.states


def _kernel_cost(question: Question) -> float | None:
    automaton, n = question.automaton, question.automaton.n
    if not automaton.affine_rules:
        return None
    if _is_squarefree_ring(automaton):
        return costs.LOADING_FLINT
    if automaton.stencil:
        # The quick methods of a grid show only in the trying, and elimination then has the time that is allowed.
        return costs.LOADING_FLINT + min(n * costs.AN_EQUATION, QUICK_SECONDS / 2)
    if n > MAX_ELIMINATED:
        raise UndecidedError(f"the equations are solved for up to {MAX_ELIMINATED:,} cells")
    band = min(n, 2 * automaton.wiring.width if automaton.is_local else _USUAL_BAND)
    # With two states an equation is one integer. With more, each step of the elimination walks along the band.
    steps_a_cell = band if automaton.states == 2 else band * band / 4
    return costs.LOADING_FLINT + n * (costs.AN_EQUATION + costs.AN_ELIMINATION_STEP * steps_a_cell)


def _solutions(automaton: Automaton, deadline: Deadline, fixed: bool) -> int:
    """How many rows are fixed, or else how many have the same image as the row of zeros."""
    from carev_sat.engines.algebra.elimination import System

    n, states = automaton.n, automaton.states
    if not fixed and (dimension := _dimension_on_a_grid(automaton, deadline)) is not None:
        return power(states, dimension)
    if not _is_squarefree_ring(automaton):
        system = System(automaton, [as_row([0] * n, states)], deadline, less_identity=fixed)
        return system.count if fixed else system.kernel_size
    large = is_large(automaton.wiring.width, states)
    return isolated(large, _solutions_on_a_ring, automaton, fixed, deadline=deadline)


def _dimension_on_a_grid(automaton: Automaton, deadline: Deadline) -> int | None:
    """None unless a method quicker than elimination gives it."""
    from carev_sat.engines.algebra import grids

    return grids.kernel_dimension(automaton, deadline) if automaton.stencil and _is_prime(automaton.states) else None


def _is_prime(states: int) -> bool:
    from carev_sat.engines.algebra.factoring import primes_of

    return primes_of(states) == [states]


def _allowed(question: Question) -> Deadline:
    """For work whose cost is hard to foresee."""
    is_unforeseen = question.automaton.stencil and not question.patient
    return question.deadline.within(question.seconds_allowed) if is_unforeseen else question.deadline


def _kernel_dimension(question: Question, keys: Collection[str]) -> Figures:
    automaton = question.automaton
    if not (automaton.affine_rules and _is_prime(automaton.states)):
        return {"kernel_dimension": f"{NOT_APPLICABLE}: it is for an affine map over a prime"}
    dimension = _dimension_on_a_grid(automaton, deadline := _allowed(question))
    if dimension is None:
        dimension = round(log(_solutions(automaton, deadline, fixed=False), automaton.states))
    return {"kernel_dimension": dimension}


def _solutions_on_a_ring(automaton: Automaton, fixed: bool, deadline: Deadline) -> int:
    from carev_sat.engines.algebra.factoring import primes_of
    from carev_sat.engines.algebra.sequences import polynomial_of, power_of_t

    n, states = automaton.n, automaton.states
    (constant, weights), count = automaton.affine_rules[0], 1
    for prime in primes_of(states):
        _, g = polynomial_of(Affine(0, weights | {0: weights.get(0, 0) - fixed}), prime)
        common = g if g.degree() <= 0 else g.gcd(power_of_t(n, g, deadline) - 1)
        # The constant row is an image iff t - 1 divides g less often than it divides t^n - 1.
        if fixed and constant % prime and (g.is_zero() or _has_all_ones(common, n)):
            return 0
        count *= power(prime, n if g.is_zero() else common.degree())
    return count


def _has_all_ones(common: Any, n: int) -> bool:
    """Whether t - 1 divides `common` as often as it divides t^n - 1, which is the largest power of p in n."""
    prime = common.modulus()
    times = gcd(n, prime ** n.bit_length())
    return bool(times <= common.degree() and not common % type(common)([-1, 1], prime) ** times)


def _losses(question: Question, keys: Collection[str]) -> Figures:
    # Every image of an affine map has the same number of predecessors.
    kernel = _solutions(question.automaton, _allowed(question), fixed=False)
    try:
        rows = question.rows
    except UndecidedError as error:
        return {"most_preimages": kernel} | {key: f"{OUT_OF_REACH}: {error}" for key in keys if key != "most_preimages"}
    image = rows // kernel
    return {
        "orphans": rows - image,
        "image_size": image,
        "collisions": rows * (kernel - 1) // 2,
        "most_preimages": kernel,
    }


def _fixed_points(question: Question, keys: Collection[str]) -> Figures:
    return {"fixed_points": _solutions(question.automaton, _allowed(question), fixed=True)}


def _sbox(question: Question, keys: Collection[str]) -> Figures:
    """A difference in an affine map's input fixes that in its output, and its inverse is affine too."""
    figures: Figures = {"nonlinearity": 0}
    if "differential_uniformity" in keys and question.automaton.n <= MAX_ELIMINATED:
        figures["differential_uniformity"] = question.rows
    if "inverse_degree" in keys and _kernel_cost(question):
        figures["inverse_degree"] = (
            1 if _solutions(question.automaton, _allowed(question), False) == 1 else NO_PERMUTATION
        )
    return figures


def _cycles_cost(question: Question) -> float | None:
    automaton, n = question.automaton, question.automaton.n
    if not automaton.affine_rules:
        return None
    on_a_ring = _is_squarefree_ring(automaton)
    if n > (most := MAX_RING if on_a_ring else MAX_MATRIX):
        raise UndecidedError(f"algebra finds the cycles of this kind of map on up to {most:,} cells")
    # An order takes a product for each bit of the field's size, and each product is dearer over a large modulus.
    bits = (automaton.states - 1).bit_length()
    return costs.LOADING_FLINT + (
        costs.RING_CYCLES * n**2 * bits if on_a_ring else costs.MATRIX_CYCLES * n**3 * (1 + bits // 16)
    )


def _cycles(question: Question, keys: Collection[str]) -> Figures:
    from carev_sat.methods.measure import affine_cycles

    deadline = question.deadline if question.patient else question.deadline.within(question.seconds_allowed)
    automaton = question.automaton
    large = is_large(automaton.n, automaton.states)
    try:
        if set(keys) == {"maximal"} and isolated(large, affine_cycles.cannot_be_maximal, automaton, deadline=deadline):
            return {"maximal": False}
        parts, transient = isolated(large, affine_cycles.parts_of, automaton, deadline=deadline)
    except UndecidedError:
        if deadline.passed and not question.deadline.passed:
            raise UndecidedError(f"it takes over {question.seconds_allowed} s; name it with --only") from None
        raise
    # Each part has a period that all its others divide.
    longest = lcm(*(max(part) for part in parts))
    figures = cycle_figures(question, {longest: 0}, transient)
    del figures["cycles"], figures["fixed_points"]
    rows = {1: 1}
    by_length = {"cycles", "basins"}.intersection(keys)
    for part in parts if by_length else ():
        deadline.check()
        earlier, rows = rows, Counter[int]()
        for ours, our_rows in earlier.items():
            for theirs, their_rows in part.items():
                rows[lcm(ours, theirs)] += our_rows * their_rows
        if len(rows) > _MAX_LENGTHS:
            return figures | dict.fromkeys(by_length, f"{OUT_OF_REACH}: there are over {_MAX_LENGTHS:,} lengths")
    if by_length:
        # The trees above all periodic rows of an affine map are alike.
        tree = question.rows // sum(rows.values())
        figures["basins"] = tuple((length, count * tree) for length, count in sorted(rows.items()))
        figures["cycles"] = tuple((length, count // length) for length, count in sorted(rows.items()))
    return figures


def _is_binary_affine(question: Question) -> float | None:
    return costs.A_SMALL_COUNT if question.automaton.states == 2 and question.automaton.affine_rules else None


def _maximal_cost(question: Question) -> float | None:
    automaton = question.automaton
    if automaton.states == 2 and automaton.n <= MAX_RING and automaton.affine_rules:
        return costs.LOADING_FLINT + costs.RING_CYCLES * automaton.n**2
    return _cycles_cost(question)


def _maximal(question: Question, keys: Collection[str]) -> Figures:
    automaton = question.automaton
    if automaton.states == 2 and automaton.n > 2 and not automaton.is_uniform_ring:
        from carev_sat.methods.measure.primitive import is_maximal

        deadline = question.deadline if question.patient else question.deadline.within(question.seconds_allowed)
        return {"maximal": isolated(automaton.n > _MOST_CELLS_IN_PROCESS, is_maximal, automaton, deadline=deadline)}
    return _cycles(question, ["maximal"])


METHODS = (
    Method(LOSS_KEYS, _kernel_cost, _losses),
    Method(("kernel_dimension",), lambda question: _kernel_cost(question) or 0, _kernel_dimension),
    Method(("fixed_points",), _kernel_cost, _fixed_points),
    Method(("inverse_degree", "differential_uniformity", "nonlinearity"), _is_binary_affine, _sbox),
    Method(CYCLE_KEYS, _cycles_cost, _cycles),
    # It may be known even where a factorisation stops the cycles.
    Method(("maximal",), _maximal_cost, _maximal),
)

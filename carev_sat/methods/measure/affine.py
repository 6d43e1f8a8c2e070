"""The figures of an affine map, by algebra. Its rows split into one part for each prime of d."""

from collections import Counter
from collections.abc import Collection
from math import lcm

from carev_sat.engines.algebra.sizing import MAX_ELIMINATED_CELLS, has_a_band_across_the_lattice, is_large
from carev_sat.methods.measure import affine_kernel
from carev_sat.methods.measure.question import (
    CYCLE_KEYS,
    LOSS_KEYS,
    NO_PERMUTATION,
    QUICK_SECONDS,
    Figures,
    Method,
    Question,
    cycle_figures,
)
from carev_sat.results.measures import NOT_APPLICABLE, OUT_OF_REACH
from carev_sat.runtime import costs
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError
from carev_sat.runtime.isolation import isolated
from carev_sat.runtime.messages import option

# The most cells whose cycles are found: with polynomials on a ring, and with a matrix.
MAX_RING = 2**14
MAX_MATRIX = 2048
_MAX_LENGTHS = 10**5
# Up to here, factoring a binary polynomial is over before a child process would have started.
_MOST_CELLS_IN_PROCESS = 1024
# Equations have no width, so this stands in for how far apart the cells of one lie.
_USUAL_BAND = 64


def _share_of_time(question: Question) -> Deadline:
    """The deadline for work whose cost is hard to foresee."""
    if question.patient:
        return question.deadline
    return question.deadline.within(question.seconds_allowed)


# The figures that follow from the kernel.


def _kernel_cost(question: Question) -> float | None:
    automaton = question.automaton
    n = automaton.n
    if not automaton.affine_rules:
        return None
    if affine_kernel.is_squarefree_ring(automaton):
        return costs.LOADING_FLINT
    if has_a_band_across_the_lattice(automaton):
        # The quick methods of a grid show only in the trying, and elimination then has the time that is allowed.
        return costs.LOADING_FLINT + min(n * costs.AN_EQUATION, QUICK_SECONDS / 2)
    if n > MAX_ELIMINATED_CELLS:
        raise UndecidedError(f"the equations are solved for up to {MAX_ELIMINATED_CELLS:,} cells")
    band = min(n, 2 * automaton.wiring.width if automaton.is_local else _USUAL_BAND)
    # With two states an equation is one integer. With more, each step of the elimination walks along the band.
    steps_a_cell = band if automaton.states == 2 else band * band / 4
    return costs.LOADING_FLINT + n * (costs.AN_EQUATION + costs.AN_ELIMINATION_STEP * steps_a_cell)


def _kernel_deadline(question: Question) -> Deadline:
    if has_a_band_across_the_lattice(question.automaton):
        return _share_of_time(question)
    return question.deadline


def _kernel_dimension_cost(question: Question) -> float:
    """For a map that is not affine it costs nothing to say so."""
    return _kernel_cost(question) or 0


def _kernel_dimension(question: Question, keys: Collection[str]) -> Figures:
    automaton = question.automaton
    if not (automaton.affine_rules and affine_kernel.has_prime_states(automaton)):
        return {"kernel_dimension": f"{NOT_APPLICABLE}: it is for an affine map over a prime"}
    return {"kernel_dimension": affine_kernel.kernel_dimension(automaton, _kernel_deadline(question))}


def _losses(question: Question, keys: Collection[str]) -> Figures:
    # Every image of an affine map has the same number of predecessors.
    kernel = affine_kernel.kernel_size(question.automaton, _kernel_deadline(question))
    try:
        rows = question.rows
    except UndecidedError as error:
        reason = f"{OUT_OF_REACH}: {error.message.for_the_command()}"
        return {"most_preimages": kernel} | {key: reason for key in keys if key != "most_preimages"}
    image = rows // kernel
    return {
        "orphans": rows - image,
        "image_size": image,
        "collisions": rows * (kernel - 1) // 2,
        "most_preimages": kernel,
    }


def _fixed_points(question: Question, keys: Collection[str]) -> Figures:
    return {"fixed_points": affine_kernel.fixed_points(question.automaton, _kernel_deadline(question))}


def _sbox_cost(question: Question) -> float | None:
    if question.automaton.states == 2 and question.automaton.affine_rules:
        return costs.A_SMALL_COUNT
    return None


def _sbox(question: Question, keys: Collection[str]) -> Figures:
    """A difference in an affine map's input fixes that in its output, and its inverse is affine too."""
    figures: Figures = {"nonlinearity": 0}
    if "differential_uniformity" in keys and question.automaton.n <= MAX_ELIMINATED_CELLS:
        figures["differential_uniformity"] = question.rows
    if "inverse_degree" in keys and _kernel_cost(question):
        is_reversible = affine_kernel.kernel_size(question.automaton, _kernel_deadline(question)) == 1
        figures["inverse_degree"] = 1 if is_reversible else NO_PERMUTATION
    return figures


# The figures that follow from the cycles.


def _cycles_cost(question: Question) -> float | None:
    automaton = question.automaton
    n = automaton.n
    if not automaton.affine_rules:
        return None
    on_a_ring = affine_kernel.is_squarefree_ring(automaton)
    most_cells = MAX_RING if on_a_ring else MAX_MATRIX
    if n > most_cells:
        raise UndecidedError(f"algebra finds the cycles of this kind of map on up to {most_cells:,} cells")
    # An order takes a product for each bit of the field's size, and each product is dearer over a large modulus.
    bits = (automaton.states - 1).bit_length()
    if on_a_ring:
        return costs.LOADING_FLINT + costs.RING_CYCLES * n**2 * bits
    return costs.LOADING_FLINT + costs.MATRIX_CYCLES * n**3 * (1 + bits // 16)


def _cycles(question: Question, keys: Collection[str]) -> Figures:
    from carev_sat.methods.measure import affine_cycles

    automaton = question.automaton
    deadline = _share_of_time(question)
    large = is_large(automaton.n, automaton.states)
    try:
        if set(keys) == {"maximal"} and isolated(large, affine_cycles.cannot_be_maximal, automaton, deadline=deadline):
            return {"maximal": False}
        parts, transient = isolated(large, affine_cycles.parts_of, automaton, deadline=deadline)
    except UndecidedError:
        if deadline.passed and not question.deadline.passed:
            raise UndecidedError(
                f"it takes over {question.seconds_allowed} s", mend="name it with " + option("--only")
            ) from None
        raise
    # Each part has a period that all its others divide. That gives the figures that need no numbers of cycles.
    longest = lcm(*(max(part) for part in parts))
    figures = cycle_figures(question, {longest: 0}, transient)
    del figures["cycles"], figures["fixed_points"]
    keys_by_length = {"cycles", "basins"}.intersection(keys)
    if not keys_by_length:
        return figures
    periodic = _rows_by_period(parts, deadline)
    if periodic is None:
        return figures | dict.fromkeys(keys_by_length, f"{OUT_OF_REACH}: there are over {_MAX_LENGTHS:,} lengths")
    # The trees above all periodic rows of an affine map are alike.
    tree_size = question.rows // sum(periodic.values())
    figures["basins"] = tuple((length, rows * tree_size) for length, rows in sorted(periodic.items()))
    figures["cycles"] = tuple((length, rows // length) for length, rows in sorted(periodic.items()))
    return figures


def _rows_by_period(parts: list[dict[int, int]], deadline: Deadline) -> dict[int, int] | None:
    """The number of rows of each period in the product of the parts. None if there are too many periods."""
    whole = {1: 1}
    for part in parts:
        deadline.check()
        joined: Counter[int] = Counter()
        for our_period, our_rows in whole.items():
            for their_period, their_rows in part.items():
                joined[lcm(our_period, their_period)] += our_rows * their_rows
        if len(joined) > _MAX_LENGTHS:
            return None
        whole = joined
    return whole


def _maximal_cost(question: Question) -> float | None:
    automaton = question.automaton
    if automaton.states == 2 and automaton.n <= MAX_RING and automaton.affine_rules:
        return costs.LOADING_FLINT + costs.RING_CYCLES * automaton.n**2
    return _cycles_cost(question)


def _maximal(question: Question, keys: Collection[str]) -> Figures:
    automaton = question.automaton
    if automaton.states == 2 and automaton.n > 2 and not automaton.is_uniform_ring:
        from carev_sat.methods.measure.primitive import is_maximal

        large = automaton.n > _MOST_CELLS_IN_PROCESS
        return {"maximal": isolated(large, is_maximal, automaton, deadline=_share_of_time(question))}
    return _cycles(question, ["maximal"])


METHODS = (
    Method(LOSS_KEYS, _kernel_cost, _losses),
    Method(("kernel_dimension",), _kernel_dimension_cost, _kernel_dimension),
    Method(("fixed_points",), _kernel_cost, _fixed_points),
    Method(("inverse_degree", "differential_uniformity", "nonlinearity"), _sbox_cost, _sbox),
    Method(CYCLE_KEYS, _cycles_cost, _cycles),
    # It may be known even where a factorisation stops the cycles.
    Method(("maximal",), _maximal_cost, _maximal),
)

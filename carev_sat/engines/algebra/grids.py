"""A linear rule on a grid or on tracks: which method gives its verdict, its kernel and the lengths of its strips.

`weights` are always those of the automaton's stencil.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import prod

from carev_sat.circuits.stencil import Weights
from carev_sat.engines.algebra import elimination
from carev_sat.engines.algebra.chasing import chase
from carev_sat.engines.algebra.sequences import divisors_of
from carev_sat.engines.algebra.sizing import MAX_ELIMINATED_CELLS, is_a_torus_within_reach, is_large
from carev_sat.engines.algebra.strips import open_pattern
from carev_sat.engines.algebra.torus import Slice, Torus
from carev_sat.engines.interface import Answer
from carev_sat.mathematics.factoring import primes_of
from carev_sat.model.automaton import Automaton
from carev_sat.model.boundary import RING
from carev_sat.model.rows.cells import as_row
from carev_sat.model.rows.configuration import Configuration, from_cells
from carev_sat.model.rows.tiling import Tiling
from carev_sat.results.evidence import Argument
from carev_sat.results.spectrum import SizePattern, Spectrum
from carev_sat.rules.reading import held
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError
from carev_sat.runtime.isolation import isolated
from carev_sat.runtime.messages import option

_NO_COLLISION = (
    "algebra finds it irreversible, but its collisions are too large to write; give " + option("--no-witness")
).for_the_command()
# Up to here elimination is quick, and it checks its own answer.
_FEW_CELLS = 2500
# Past these, the work goes to a child process.
_MOST_CELLS_OF_A_SMALL_STRIP = 100
_LONGEST_SMALL_SIDE = 2**200


def decide(automaton: Automaton, weights: Weights, deadline: Deadline) -> Answer:
    if is_a_torus_within_reach(automaton.lattice):
        return isolated(_is_large(automaton, weights), _on_a_torus, automaton, weights, deadline=deadline)
    found: Configuration | Argument
    if automaton.n > _FEW_CELLS and (chased := chase(automaton, deadline)):
        found = chased.kernel_vector() if chased.kernel_dimension else Argument.CHASED
    elif automaton.n <= MAX_ELIMINATED_CELLS:
        found = elimination.kernel_vector(automaton, deadline)
    elif automaton.lattice.shape[-1] in strip_spectrum(automaton, deadline):
        found = Argument.RECURRING_CONDITIONS
    else:
        return Answer(False, reason=_NO_COLLISION)
    if isinstance(found, Argument):
        return Answer(True, evidence=found)
    zeros = from_cells(as_row([0] * automaton.n, automaton.states))
    return Answer(False, (zeros, found))


def _is_large(automaton: Automaton, weights: Weights) -> bool:
    """By the degree of the determinant, and by that of the field, which is below the product of the short sides."""
    *short_sides, long_side = sorted(automaton.lattice.shape)
    reach = max((abs(each) for track in weights for neighbour in track for each in neighbour.offsets), default=0)
    field_degree = max(prod(short_sides) // 2, 1)
    determinant_degree = max(reach, 1) * len(weights)
    return is_large(field_degree * determinant_degree, automaton.states) or long_side > _LONGEST_SMALL_SIDE


def _slices(
    automaton: Automaton, weights: Weights, long_axis: int, deadline: Deadline
) -> Iterator[tuple[Torus, Slice]]:
    """Those of every prime of d, each with its torus."""
    for prime in primes_of(automaton.states):
        torus = Torus(weights, automaton.lattice.shape, automaton.states, prime, long_axis)
        for piece in torus.slices(deadline):
            yield torus, piece


def _longest_axis(shape: tuple[int, ...]) -> int:
    """Of several that are equally long, the last."""
    return max(reversed(range(len(shape))), key=shape.__getitem__)


def _on_a_torus(automaton: Automaton, weights: Weights, deadline: Deadline) -> Answer:
    is_reversible = True
    for torus, piece in _slices(automaton, weights, _longest_axis(automaton.lattice.shape), deadline):
        common = torus.common_factor(piece, deadline)
        if common is None or common.degree() > 0:
            is_reversible = False
            # If this tile is too large, a later slice may still have a small one.
            if tiling := torus.kernel_tile(piece, common, deadline):
                zeros = Tiling((), as_row([0] * len(tiling.tile), automaton.states), tiling.tile_shape, tiling.shape)
                return Answer(False, (zeros, tiling))
    if is_reversible:
        return Answer(True, evidence=Argument.NO_ROOT)
    return Answer(False, reason=_NO_COLLISION)


def kernel_dimension(automaton: Automaton, weights: Weights, deadline: Deadline) -> int | None:
    """For a prime number of states. It is None where only elimination gives it."""
    if is_a_torus_within_reach(automaton.lattice):
        return isolated(_is_large(automaton, weights), _dimension_on_a_torus, automaton, weights, deadline=deadline)
    chased = chase(automaton, deadline)
    return chased.kernel_dimension if chased else None


def _dimension_on_a_torus(automaton: Automaton, weights: Weights, deadline: Deadline) -> int | None:
    """The rows split by the roots of the short sides, if p divides none of those. Tracks would need more."""
    shape, prime = automaton.lattice.shape, automaton.states
    divided_axes = [axis for axis, side in enumerate(shape) if side % prime == 0]
    if len(divided_axes) == 1 and is_a_torus_within_reach(automaton.lattice, divided_axes[0]):
        long_axis = divided_axes[0]
    else:
        long_axis = _longest_axis(shape)
    dimension = 0
    for torus, piece in _slices(automaton, weights, long_axis, deadline):
        common = torus.common_factor(piece, deadline)
        common_degree = shape[long_axis] if common is None else common.degree()
        dimension += piece.conjugates * common_degree
    rows_split = automaton.lattice.layers == 1 and divided_axes in ([], [long_axis])
    # Even where they do not split, no common root means no kernel.
    if rows_split or dimension == 0:
        return dimension
    return None


def strip_spectrum(automaton: Automaton, deadline: Deadline) -> Spectrum:
    """The lengths of the last axis at which it is reversible."""
    as_a_torus = automaton.lattice._replace(boundary=RING)
    if not is_a_torus_within_reach(as_a_torus, long_axis=len(as_a_torus.shape) - 1):
        raise UndecidedError("the strip is too wide for all its lengths", mend="`verify` decides one size")
    large = _is_large(automaton, _weights_of(automaton)) or automaton.n > _MOST_CELLS_OF_A_SMALL_STRIP
    return isolated(large, _strip_spectrum, automaton, deadline=deadline)


def _strip_spectrum(automaton: Automaton, deadline: Deadline) -> Spectrum:
    is_ring = automaton.boundary.is_ring
    strip = automaton if is_ring else automaton.as_tracks()
    weights = _weights_of(strip)
    last_axis = len(strip.lattice.shape) - 1
    norms = [torus.norm(piece, deadline) for torus, piece in _slices(strip, weights, last_axis, deadline)]
    if is_ring:
        pattern = SizePattern(divisors_of(norms, deadline), None, None, ())
    else:
        pattern = open_pattern(strip, weights, deadline)
    return Spectrum(
        **vars(pattern),
        rule=held(automaton.map),
        boundary=str(automaton.boundary),
        injective=all(norm.degree() == 0 for norm in norms),
        surjective=not any(norm.is_zero() for norm in norms),
    )


def _weights_of(automaton: Automaton) -> Weights:
    weights = automaton.stencil_weights
    assert weights is not None
    return weights

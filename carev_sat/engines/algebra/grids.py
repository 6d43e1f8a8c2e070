"""A linear rule on a grid or on tracks: which method gives its verdict, its kernel and the lengths of its strips."""

from __future__ import annotations

from collections.abc import Iterator
from math import prod

from carev_sat.engines.algebra import elimination
from carev_sat.engines.algebra.chasing import chase
from carev_sat.engines.algebra.factoring import primes_of
from carev_sat.engines.algebra.sequences import divisors_of
from carev_sat.engines.algebra.sizing import MAX_ELIMINATED_CELLS, is_a_torus_within_reach, is_large
from carev_sat.engines.algebra.strips import open_pattern
from carev_sat.engines.algebra.torus import Slice, Torus
from carev_sat.engines.interface import Answer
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

_NO_COLLISION = "algebra finds it irreversible, but its collisions are too large to write; give --no-witness"
# Up to here elimination is quick, and it checks its own answer.
_FEW_CELLS = 2500


def decide(automaton: Automaton, deadline: Deadline) -> Answer:
    if is_a_torus_within_reach(automaton.lattice):
        return isolated(_is_large(automaton), _on_a_torus, automaton, deadline=deadline)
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
    return Answer(False, (from_cells(as_row([0] * automaton.n, automaton.states)), found))


def _is_large(automaton: Automaton) -> bool:
    """By the degree of the determinant, and by that of the field, which is below the product of the short sides."""
    shape, weights = automaton.lattice.shape, automaton.stencil_weights or ()
    reach = max((abs(each) for track in weights for neighbour in track for each in neighbour.offsets), default=0)
    return (
        is_large(max(prod(sorted(shape)[:-1]) // 2, 1) * max(reach, 1) * len(weights), automaton.states)
        or max(shape) > 2**200
    )


def _tori(automaton: Automaton, long_axis: int, deadline: Deadline) -> Iterator[tuple[Torus, Slice]]:
    for prime in primes_of(automaton.states):
        torus = Torus(automaton, prime, long_axis)
        yield from ((torus, piece) for piece in torus.slices(deadline))


def _longest_axis(automaton: Automaton) -> int:
    shape = automaton.lattice.shape
    return max(reversed(range(len(shape))), key=shape.__getitem__)


def _on_a_torus(automaton: Automaton, deadline: Deadline) -> Answer:
    is_reversible = True
    for torus, piece in _tori(automaton, _longest_axis(automaton), deadline):
        common = torus.common_factor(piece, deadline)
        if common is None or common.degree() > 0:
            is_reversible = False
            if tiling := torus.kernel_tile(piece, common, deadline):
                zeros = Tiling((), as_row([0] * len(tiling.tile), automaton.states), tiling.tile_shape, tiling.shape)
                return Answer(False, (zeros, tiling))
    return Answer(True, evidence=Argument.NO_ROOT) if is_reversible else Answer(False, reason=_NO_COLLISION)


def kernel_dimension(automaton: Automaton, deadline: Deadline) -> int | None:
    """Over a prime. None where only elimination gives it."""
    if not is_a_torus_within_reach(automaton.lattice):
        chased = chase(automaton, deadline)
        return chased.kernel_dimension if chased else None
    return isolated(_is_large(automaton), _dimension_on_a_torus, automaton, deadline=deadline)


def _dimension_on_a_torus(automaton: Automaton, deadline: Deadline) -> int | None:
    """The rows split by the roots of the short sides, if p divides none of those. Tracks would need more."""
    shape, prime = automaton.lattice.shape, automaton.states
    divided = [axis for axis, side in enumerate(shape) if side % prime == 0]
    can_be_long = len(divided) == 1 and is_a_torus_within_reach(automaton.lattice, divided[0])
    long_axis, dimension = divided[0] if can_be_long else _longest_axis(automaton), 0
    for torus, piece in _tori(automaton, long_axis, deadline):
        common = torus.common_factor(piece, deadline)
        dimension += piece.conjugates * (shape[long_axis] if common is None else common.degree())
    is_exact = automaton.lattice.layers == 1 and divided in ([], [long_axis])
    return dimension if is_exact or not dimension else None


def strip_spectrum(automaton: Automaton, deadline: Deadline) -> Spectrum:
    """Over the lengths of the last axis."""
    if not is_a_torus_within_reach(automaton.lattice._replace(boundary=RING), len(automaton.lattice.shape) - 1):
        raise UndecidedError("the strip is too wide for all its lengths; `verify` decides one size")
    return isolated(
        _is_large(automaton) or automaton.n > _FEW_CELLS // 25, _strip_spectrum, automaton, deadline=deadline
    )


def _strip_spectrum(automaton: Automaton, deadline: Deadline) -> Spectrum:
    is_ring = automaton.boundary.is_ring
    line = automaton if is_ring else automaton.as_tracks()
    norms = [torus.norm(piece, deadline) for torus, piece in _tori(line, len(line.lattice.shape) - 1, deadline)]
    pattern = SizePattern(divisors_of(norms, deadline), None, None, ()) if is_ring else open_pattern(line, deadline)
    return Spectrum(
        **vars(pattern),
        rule=held(automaton.map),
        boundary=str(automaton.boundary),
        injective=all(norm.degree() == 0 for norm in norms),
        surjective=not any(norm.is_zero() for norm in norms),
    )

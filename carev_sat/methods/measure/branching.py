"""The branch number: the least distance of two rows plus that of their images, counted in cells."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from functools import reduce
from itertools import combinations, count, product
from math import comb
from operator import xor
from typing import Any

from carev_sat.mathematics.binary_matrix import Echelon
from carev_sat.methods.measure.question import Figures, Method, Question
from carev_sat.model.automaton import Automaton
from carev_sat.runtime import costs
from carev_sat.runtime.errors import UndecidedError

MAX_LINEAR_CELLS = 4096
# The sums that are tried, by whether the question is patient.
_MOST_SUMS = {False: 2 * 10**5, True: 10**11}


def _tracks(automaton: Automaton) -> int:
    """The states that make up one cell."""
    return automaton.lattice.layers if automaton.lattice.layers_share_cells else 1


def _is_alike_everywhere(automaton: Automaton) -> bool:
    """Then two rows can be moved to differ in the first cell."""
    return automaton.is_uniform_ring or (automaton.stencil is not None and automaton.boundary.is_ring)


def _listing_cost(question: Question) -> float:
    seconds, automaton = question.listing_seconds(), question.automaton
    differences = min(question.rows, (automaton.n * automaton.states) ** 3)
    return costs.LOADING_NUMPY + seconds + costs.A_ROW * question.rows * differences


def _by_listing(question: Question, keys: Collection[str]) -> Figures:
    """Differences are tried by rising weight, until they alone weigh as much as the best."""
    import numpy as np

    automaton, states = question.automaton, question.automaton.states
    tracks, bits = _tracks(automaton), (states - 1).bit_length()
    cells, images = automaton.n // tracks, question.images.astype(np.int64)
    # Each state gets a field of bits, so that a XOR shows which differ.
    fields = sum(images // states**place % states << place * bits for place in range(automaton.n))
    fields = np.reshape(fields, (states,) * automaton.n)
    lowest_bits = sum(1 << cell * bits for cell in range(cells))

    def distances(difference: Any) -> Any:
        shifts = (bit + track * cells * bits for bit in range(bits) for track in range(tracks))
        return np.bitwise_count(reduce(np.bitwise_or, (difference >> shift for shift in shifts)) & lowest_bits)

    least_apart = int(len(np.unique(images)) == len(images))
    best, changes = 2 * cells + 1, list(product(range(states), repeat=tracks))[1:]
    for weight in range(1, cells + 1):
        for chosen in combinations(range(cells), weight):
            if weight + least_apart >= best or (chosen[0] and _is_alike_everywhere(automaton)):
                break
            axes = [track * cells + cell for cell in chosen for track in range(tracks)]
            for change in question.deadline.watched(product(changes, repeat=weight)):
                moved = np.roll(fields, [each for own in change for each in own], axes)
                best = min(best, weight + int(distances(fields ^ moved).min()))
    return {"branch_number": best}


def _linear_cost(question: Question) -> float | None:
    automaton = question.automaton
    is_for_it = automaton.states == 2 and _tracks(automaton) == 1 and automaton.n <= MAX_LINEAR_CELLS
    return costs.A_SMALL_COUNT + costs.RING_CYCLES * automaton.n**2 if is_for_it and automaton.affine_rules else None


def _of_a_linear_map(question: Question, keys: Collection[str]) -> Figures:
    """Try all rows, and all images, of weight up to k. Any other row weighs at least 2k + 2 with its image."""
    automaton, n = question.automaton, question.automaton.n
    columns = [0] * n
    for cell in question.deadline.watched(range(n)):
        for source in automaton.affine_at(cell).weights:
            columns[source] |= 1 << cell
    echelon, is_pinned = Echelon(columns, question.deadline), _is_alike_everywhere(automaton)
    sides, best = [columns, echelon.inverse()] if echelon.rank == n else [columns], 2 * n + 1
    for weight in count(1):
        if best <= len(sides) * weight or weight > n:
            break
        if len(sides) * comb(n - is_pinned, weight - is_pinned) > _MOST_SUMS[question.patient]:
            raise UndecidedError(
                f"it is at most {best}, and to be sure takes long"
                + ("" if question.patient else "; name it with --only")
            )
        for side in sides:
            best = min(
                [best, *(weight + each for each in question.deadline.watched(_lightest(side, weight, is_pinned)))]
            )
    return {"branch_number": best}


def _lightest(columns: list[int], weight: int, is_pinned: bool) -> Iterator[int]:
    """Among the sums of so many columns: for each choice of all but the last, the least weight."""
    if weight == 1:
        yield min(map(int.bit_count, columns))
    for chosen in combinations(range(len(columns) - 1), weight - 1) if weight > 1 else ():
        if is_pinned and chosen[0]:
            return
        start = reduce(xor, map(columns.__getitem__, chosen))
        yield min(map(int.bit_count, map(start.__xor__, columns[chosen[-1] + 1 :])))


METHODS = (
    Method(("branch_number",), _linear_cost, _of_a_linear_map),
    Method(("branch_number",), _listing_cost, _by_listing),
)

"""The branch number: the least distance of two rows plus that of their images, counted in cells.

The *weight* of a row, or of a difference of two, is the number of its cells that are not zero.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from functools import reduce
from itertools import combinations, product
from math import comb
from operator import xor
from typing import Any

from carev_sat.mathematics.binary_matrix import BinaryMatrix
from carev_sat.methods.measure.question import Figures, Method, Question
from carev_sat.model.automaton import Automaton
from carev_sat.runtime import costs
from carev_sat.runtime.errors import UndecidedError
from carev_sat.runtime.messages import option

MAX_LINEAR_CELLS = 4096
# The sums of one weight that are tried.
_MOST_QUICK_SUMS = 2 * 10**5
_MOST_PATIENT_SUMS = 10**11


def _tracks(automaton: Automaton) -> int:
    """The number of states that make up one cell."""
    return automaton.lattice.layers if automaton.lattice.layers_share_cells else 1


def _commutes_with_shifts(automaton: Automaton) -> bool:
    """Whether all cells of a ring or a torus follow one rule. Then two rows can be moved to differ in the first."""
    is_uniform_torus = automaton.stencil is not None and automaton.boundary.is_ring
    return automaton.is_uniform_ring or is_uniform_torus


def _listing_cost(question: Question) -> float:
    listing_seconds = question.listing_seconds()
    automaton = question.automaton
    differences = min(question.rows, (automaton.n * automaton.states) ** 3)
    return costs.LOADING_NUMPY + listing_seconds + costs.A_ROW * question.rows * differences


def _by_listing(question: Question, keys: Collection[str]) -> Figures:
    """Differences are tried by rising weight, until they alone weigh as much as the best."""
    import numpy as np

    automaton = question.automaton
    n, states = automaton.n, automaton.states
    tracks = _tracks(automaton)
    cells = n // tracks
    images = question.images.astype(np.int64)
    # Each state gets a field of bits, so that a XOR shows which differ. The array has an axis for each state of a row.
    bits = (states - 1).bit_length()
    fields = sum((images // states**place % states) << (place * bits) for place in range(n))
    fields = np.reshape(fields, (states,) * n)
    # These shifts bring each bit of a cell to the lowest bit of its first field.
    shifts = [bit + track * cells * bits for bit in range(bits) for track in range(tracks)]
    lowest_bits = sum(1 << (cell * bits) for cell in range(cells))

    def least_weight(differences: Any) -> int:
        differing_cells = reduce(np.bitwise_or, (differences >> shift for shift in shifts)) & lowest_bits
        return int(np.bitwise_count(differing_cells).min())

    is_reversible = len(np.unique(images)) == len(images)
    least_of_images = 1 if is_reversible else 0
    first_cell_differs = _commutes_with_shifts(automaton)
    changes_of_a_cell = [change for change in product(range(states), repeat=tracks) if any(change)]
    best = 2 * cells + 1
    for weight in range(1, cells + 1):
        for chosen in combinations(range(cells), weight):
            if weight + least_of_images >= best or (first_cell_differs and chosen[0] != 0):
                break
            axes = [track * cells + cell for cell in chosen for track in range(tracks)]
            for changes in question.deadline.watched(product(changes_of_a_cell, repeat=weight)):
                # Rolling along an axis adds to that state, in every row at once.
                moved = np.roll(fields, [step for change in changes for step in change], axes)
                best = min(best, weight + least_weight(fields ^ moved))
    return {"branch_number": best}


def _linear_cost(question: Question) -> float | None:
    automaton = question.automaton
    has_few_bits = automaton.states == 2 and _tracks(automaton) == 1 and automaton.n <= MAX_LINEAR_CELLS
    if has_few_bits and automaton.affine_rules:
        return costs.A_SMALL_COUNT + costs.RING_CYCLES * automaton.n**2
    return None


def _of_a_linear_map(question: Question, keys: Collection[str]) -> Figures:
    """Try all rows, and all images, of weight up to k. Any other row weighs at least 2k + 2 with its image."""
    automaton, deadline = question.automaton, question.deadline
    n = automaton.n
    columns = [0] * n
    for cell in deadline.watched(range(n)):
        for source in automaton.affine_at(cell).weights:
            columns[source] |= 1 << cell
    # The columns of the map, and those of its inverse if it has one.
    directions = [columns]
    matrix = BinaryMatrix(columns, deadline)
    if matrix.rank == n:
        directions.append(matrix.inverse())
    with_the_first = _commutes_with_shifts(automaton)
    best = 2 * n + 1
    for weight in range(1, n + 1):
        if best <= len(directions) * weight:
            break
        choices = comb(n - 1, weight - 1) if with_the_first else comb(n, weight)
        _refuse_too_many(len(directions) * choices, best, question.patient)
        for direction in directions:
            for other_weight in deadline.watched(_lightest(direction, weight, with_the_first)):
                best = min(best, weight + other_weight)
    return {"branch_number": best}


def _refuse_too_many(sums: int, best: int, is_patient: bool) -> None:
    cause = f"it is at most {best}, and to be sure takes long"
    if is_patient and sums > _MOST_PATIENT_SUMS:
        raise UndecidedError(cause)
    if not is_patient and sums > _MOST_QUICK_SUMS:
        raise UndecidedError(cause, mend="name it with " + option("--only"))


def _lightest(columns: list[int], count: int, with_the_first: bool) -> Iterator[int]:
    """Among the sums of `count` columns: for each choice of all but the last, the least weight."""
    if count == 1:
        yield min(map(int.bit_count, columns))
        return
    for chosen in combinations(range(len(columns) - 1), count - 1):
        if with_the_first and chosen[0] != 0:
            return
        start = reduce(xor, map(columns.__getitem__, chosen))
        later_columns = columns[chosen[-1] + 1 :]
        yield min(map(int.bit_count, map(start.__xor__, later_columns)))


METHODS = (
    Method(("branch_number",), _linear_cost, _of_a_linear_map),
    Method(("branch_number",), _listing_cost, _by_listing),
)

"""A binary linear rule on a grid with constant edges, in which each line follows from those before it.

As in Lights Out: take the first lines as unknowns, and chase them to the far side, where they must give zeros.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from operator import xor

from carev_sat.mathematics.binary_matrix import Echelon
from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.configuration import Configuration, from_cells
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.limits import MAX_SPELLED_CELLS

_MOST_TRACKS = 8192


class Chase:
    def __init__(self, terms: list[list[tuple[int, int]]], ahead: int, length: int, deadline: Deadline) -> None:
        """`terms[t]` has the (track, distance back) of each state whose XOR gives track t of a new line."""
        self._terms, self._ahead, self._length, self._deadline = terms, ahead, length, deadline
        unknowns = [1 << k for k in range(ahead * len(terms))]
        beyond = [state for place, line in enumerate(self._lines(unknowns)) if place >= length for state in line]
        self._echelon = Echelon(beyond, deadline)
        self.kernel_dimension = len(unknowns) - self._echelon.rank

    def kernel_vector(self) -> Configuration:
        count, choice = self._ahead * len(self._terms), self._echelon.kernel_vector()
        lines = list(self._lines([choice >> k & 1 for k in range(count)]))[: self._length]
        return from_cells(b"".join(map(bytes, zip(*lines, strict=True))))

    def _lines(self, first: list[int]) -> Iterator[list[int]]:
        """Those of the grid, and then those beyond its end."""
        tracks = len(self._terms)
        depth = max([self._ahead, *(back for terms in self._terms for _, back in terms)])
        recent = [[0] * tracks] * depth + [first[start : start + tracks] for start in range(0, len(first), tracks)]
        yield from recent[depth:]
        for _ in self._deadline.watched(range(self._length)):
            line = [reduce(xor, [recent[-back][track] for track, back in terms], 0) for terms in self._terms]
            recent = [*recent[1:], line]
            yield line


def chase(automaton: Automaton, deadline: Deadline) -> Chase | None:
    """None unless the furthest line that the rule reads enters each equation through one state of its own."""
    length = automaton.lattice.shape[-1]
    is_within_reach = automaton.n // length <= _MOST_TRACKS and automaton.n <= MAX_SPELLED_CELLS
    if automaton.states != 2 or automaton.boundary.kind not in ("null", "fixed") or not is_within_reach:
        return None
    weights = automaton.as_tracks().stencil_weights or ()
    ahead = max((neighbour.offsets[0] for track in weights for neighbour in track), default=0)
    furthest = [[each.track for each in track if each.offsets[0] == ahead] for track in weights]
    if not 0 < ahead <= length or sorted(furthest) != [[track] for track in range(len(weights))]:
        return None
    by_new_track = (track for _, track in sorted(zip(furthest, weights, strict=True), key=lambda each: each[0]))
    terms = [[(layer, ahead - shift) for layer, (shift,) in track if shift < ahead] for track in by_new_track]
    return Chase(terms, ahead, length, deadline)

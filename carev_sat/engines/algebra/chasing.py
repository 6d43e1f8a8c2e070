"""A binary linear rule on a grid with constant edges, in which each line follows from those before it.

As in Lights Out: take the first lines as unknowns, and chase them to the far side, where they must give zeros.
The lines follow each other along the last axis, and each cell of a line is a track.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from operator import xor

from carev_sat.mathematics.binary_matrix import BinaryMatrix
from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.configuration import Configuration, from_cells
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.limits import MAX_SPELLED_CELLS

_MOST_TRACKS = 8192


class Chase:
    def __init__(self, terms: list[list[tuple[int, int]]], ahead: int, length: int, deadline: Deadline) -> None:
        """`terms[t]` has the (track, distance back) of each state whose XOR gives track t of a new line.

        The rule reads `ahead` lines ahead, so that many are unknown, and the grid has `length` lines.
        """
        self._terms = terms
        self._ahead = ahead
        self._length = length
        self._deadline = deadline
        self._unknowns = ahead * len(terms)
        # Each state is chased as the set of the unknowns whose XOR it is.
        lines = self._lines([1 << k for k in range(self._unknowns)])
        beyond_the_end = [state for place, line in enumerate(lines) if place >= length for state in line]
        self._conditions = BinaryMatrix(beyond_the_end, deadline)
        self.kernel_dimension = self._unknowns - self._conditions.rank

    def kernel_vector(self) -> Configuration:
        """Only if the kernel has a dimension."""
        choice = self._conditions.kernel_vector()
        first_states = [(choice >> k) & 1 for k in range(self._unknowns)]
        lines = list(self._lines(first_states))[: self._length]
        tracks = zip(*lines, strict=True)
        return from_cells(b"".join(map(bytes, tracks)))

    def _lines(self, first_states: list[int]) -> Iterator[list[int]]:
        """The lines of the grid, and then those beyond its end."""
        tracks = len(self._terms)
        first_lines = [first_states[start : start + tracks] for start in range(0, len(first_states), tracks)]
        yield from first_lines
        depth = max([self._ahead, *(back for terms in self._terms for _, back in terms)])
        recent = [[0] * tracks] * depth + first_lines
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
    equations = automaton.as_tracks().stencil_weights or ()
    ahead = max((neighbour.offsets[0] for equation in equations for neighbour in equation), default=0)
    if not 0 < ahead <= length:
        return None
    terms_by_new_track = {}
    for equation in equations:
        furthest = [track for track, (shift,) in equation if shift == ahead]
        if len(furthest) != 1 or furthest[0] in terms_by_new_track:
            return None
        terms_by_new_track[furthest[0]] = [(track, ahead - shift) for track, (shift,) in equation if shift < ahead]
    return Chase([terms_by_new_track[track] for track in range(len(equations))], ahead, length, deadline)

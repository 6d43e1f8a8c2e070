"""A narrow strip, or a line of tracks, as a line of larger cells, whose rule is a table."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from carev_sat.circuits.evaluation import on_lists
from carev_sat.mathematics.digits import index_of
from carev_sat.model.automaton import Automaton
from carev_sat.model.boundary import Boundary
from carev_sat.model.lattice import Lattice, Neighbourhood
from carev_sat.model.maps.tables import TablesMap
from carev_sat.model.rows.configuration import Configuration, from_runs, runs_of
from carev_sat.runtime.limits import MAX_STATES

_MOST_ENTRIES = 2**16


class LargeCells(NamedTuple):
    """A state of `automaton` has the `tracks` states of a column as its digits in base `states`."""

    automaton: Automaton
    states: int
    tracks: int

    @property
    def title(self) -> str:
        return f"the line whose cells are its columns, with {self.automaton.states} states"

    def lifted(self, row: Configuration) -> Configuration:
        """Each track in turn, which is one digit of every large state."""
        digits = (
            bytes(state // self.states**place % self.states for state in range(256))
            for place in reversed(range(self.tracks))
        )
        return from_runs(
            (bytes(block).translate(digit), repeats) for digit in digits for block, repeats in runs_of(row)
        )


@lru_cache(maxsize=4)
def as_large_cells(automaton: Automaton) -> LargeCells | None:
    """For an automaton with a stencil. None if a column has too many states, or the table too many entries."""
    states = automaton.states
    tracks = automaton.n // automaton.lattice.shape[-1]
    # The first test spares computing a huge power.
    if tracks > MAX_STATES.bit_length() or (large := states**tracks) > MAX_STATES:
        return None
    stencil = automaton.as_tracks().stencil
    assert stencil
    shifts = [0, *(neighbour.offsets[0] for neighbour in stencil.neighbours)]
    left = -min(shifts)
    width = max(max(shifts) - min(shifts) + 1, 2)
    if width > _MOST_ENTRIES.bit_length() or (entries := large**width) > _MOST_ENTRIES:
        return None

    def column(place: int) -> bytes:
        """The state of one neighbour in each entry of the table. It is one digit of the entry's number."""
        track, (shift,) = stencil.neighbours[place]
        run = states ** (tracks * (width - left - shift) - track - 1)
        return b"".join(bytes([state]) * run for state in range(states)) * int(entries // (run * states))

    outputs = on_lists(stencil.circuit, column, entries, states)
    table = bytes(index_of(digits, states) for digits in zip(*outputs, strict=True))
    before, after = (index_of([value] * tracks, states) for value in automaton.boundary.values)
    lattice = Lattice(automaton.lattice.shape[-1:], Boundary(automaton.boundary.kind, (before, after)))
    return LargeCells(Automaton(TablesMap([table], large, Neighbourhood(width, left)), lattice), states, tracks)

"""A map's core: the few cells that can lose information."""

from collections.abc import Sequence
from typing import NamedTuple

from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.cells import Run, as_row
from carev_sat.model.rows.configuration import Configuration, from_runs
from carev_sat.results.report import counted


class Cored(NamedTuple):
    """Cell j of `automaton` is cell `cells[j]` of `n`."""

    automaton: Automaton
    cells: Sequence[int]
    n: int

    @property
    def title(self) -> str:
        return f"the {counted(len(self.cells), 'cell')} that can lose information"

    def lifted(self, row: Configuration) -> Configuration:
        """The row with its cells in their places, and zeros between them."""
        states = self.automaton.states
        runs: list[Run] = []
        done = 0
        for cell, state in sorted(zip(self.cells, row.cells(), strict=True)):
            runs += [(as_row([0], states), cell - done), (as_row([state], states), 1)]
            done = cell + 1
        return from_runs([*runs, (as_row([0], states), self.n - done)])

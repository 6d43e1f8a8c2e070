"""The inverse of an affine map, from the predecessors of a few rows."""

from collections.abc import Iterable
from typing import NamedTuple

from carev_sat.engines.algebra.elimination import System
from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.cells import Row, as_row
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import FaultError


class InverseAtUnits(NamedTuple):
    """The predecessors of some unit rows, which have a single 1, and that of the row of zeros."""

    of_units: list[Row]
    of_zero: Row
    states: int

    def weights(self, cell: int) -> dict[int, int]:
        """Returns what each unit, by its place in the list, adds to this cell. Those that add 0 are left out."""
        constant = self.of_zero[cell]
        added = ((row[cell] - constant) % self.states for row in self.of_units)
        return {unit: weight for unit, weight in enumerate(added) if weight}


def inverse_at_units(automaton: Automaton, cells: Iterable[int], deadline: Deadline) -> InverseAtUnits | None:
    """Solves for the unit row of each of these cells. Returns None if the map is irreversible."""
    n, states = automaton.n, automaton.states
    images = []
    for cell in cells:
        unit = [0] * n
        unit[cell] = 1
        images.append(as_row(unit, states))
    images.append(as_row([0] * n, states))
    system = System(automaton, images, deadline)
    if system.kernel_size > 1:
        return None
    rows = [next(system.solutions(index)) for index in range(len(images))]
    if [automaton.step(row, deadline) for row in rows] != images:
        raise FaultError("a row that elimination found does not replay")
    return InverseAtUnits(rows[:-1], rows[-1], states)

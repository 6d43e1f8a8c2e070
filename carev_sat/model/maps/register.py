"""A shift register: the cells move left, and a formula of the old row gives the last."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from carev_sat.circuits.affine import Affine, affine_of_circuit
from carev_sat.circuits.circuit import Circuit
from carev_sat.circuits.evaluation import on_lists
from carev_sat.circuits.nodes import Cell, Node
from carev_sat.model.lattice import Lattice
from carev_sat.model.maps.base import Map, Setting
from carev_sat.model.maps.equations import EquationsMap
from carev_sat.model.maps.formula import FormulaMap
from carev_sat.model.maps.views import Choices, ClosedForms, Core, Fit
from carev_sat.model.rows.cells import Row, as_row, joined
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.display import size_text
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.messages import option

MAX_REGISTER = 10**6
_MOST_STATES_TRIED = 2**16


@dataclass(eq=False)
class RegisterMap(FormulaMap):
    """The circuit is the feedback, whose places are the register's cells. `length` is set if its text tells it.

    An inverse is a formula too, and so needs its texts. `undoing` is the reader's way to make it, for n cells.
    """

    length: int | None
    undoing: Callable[[RegisterMap, int], Map | None]

    def __post_init__(self) -> None:
        self.fit = Fit(own_size=self.length, sees_the_boundary=False)

    def on(self, lattice: Lattice) -> Setting:
        n = lattice.n
        if self.length not in (None, n):
            cause = f"the feedback's head has {self.length} cells, but n is {size_text(n)}"
            raise InputError(cause, mend="leave " + option("-n") + " out")
        last_read = max(self.circuit.places, default=0)
        if n <= last_read:
            cause = f"the feedback reads x{last_read}, but the last of {n} cells is x{n - 1}"
            raise InputError(cause, mend="count from x0")
        if n > MAX_REGISTER:
            cause = f"a register has a limit of {MAX_REGISTER:,} cells"
            raise InputError(cause, mend="its verdict is the same at every size")
        return Setting(self, lattice)

    def step(self, lattice: Lattice, cells: Row, deadline: Deadline) -> Row:
        (new,) = on_lists(self.circuit, lambda place: cells[place : place + 1], 1, self.states)
        return joined([cells[1:], as_row(new, self.states)])

    def outputs(self, lattice: Lattice, input_at: Callable[[int], Node]) -> Iterator[Node]:
        yield from map(input_at, range(1, lattice.n))
        yield from self.circuit.applied_to(input_at)

    def circuit_size(self, lattice: Lattice) -> int:
        return lattice.n + self.circuit.size

    def affine_rules(self, lattice: Lattice) -> tuple[Affine, ...]:
        last = affine_of_circuit(self.circuit, self.states)
        if last is None:
            return ()
        moved_left = [Affine(0, {cell: 1}) for cell in range(1, lattice.n)]
        return (*moved_left, last)

    def closed_forms(self, lattice: Lattice) -> ClosedForms:
        choices_before = self._choices_before if self.states <= _MOST_STATES_TRIED else None
        return ClosedForms(self._core(), partial(self.undoing, self, lattice.n), choices_before)

    def _core(self) -> Core:
        """Only x0 can be lost, so it is enough to replace x0 by the feedback, among the cells that this reads."""
        cells = sorted(self.circuit.places | {0})
        (new,) = self.circuit.renumbered(cells.index).outputs
        circuit = Circuit([new, *map(Cell, range(1, len(cells)))])
        return Core(EquationsMap("", "", self.states, circuit), cells)

    def _choices_before(self, image: Row, deadline: Deadline) -> Choices:
        """The image shows every old cell but x0. So try each state of x0, and keep those that give its last cell."""
        states = self.states

        def column(place: int) -> Sequence[int]:
            if place == 0:
                return range(states)
            return [image[place - 1]] * states

        (feedback,) = on_lists(self.circuit, column, states, states)
        first_cells = [as_row([state], states) for state in range(states) if feedback[state] == image[-1]]
        return Choices([first_cells, [image[:-1]]])

"""A shift register: the cells move left, and a formula of the old row gives the last."""

from __future__ import annotations

from collections.abc import Callable, Iterator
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
        last, n = max(self.circuit.places, default=0), lattice.n
        if self.fit.own_size not in (None, n):
            raise InputError(
                f"the feedback's head has {self.fit.own_size} cells, but n is {size_text(n)}; leave -n out"
            )
        if n <= last:
            raise InputError(f"the feedback reads x{last}, but the last of {n} cells is x{n - 1}; count from x0")
        if n > MAX_REGISTER:
            raise InputError(f"a register has a limit of {MAX_REGISTER:,} cells; its verdict is the same at every size")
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
        return (*(Affine(0, {cell: 1}) for cell in range(1, lattice.n)), last) if last else ()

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
        states = self.states
        (new,) = on_lists(
            self.circuit,
            lambda place: [image[place - 1]] * states if place else range(states),
            states,
            states,
        )
        return Choices([[as_row([left], states) for left in range(states) if new[left] == image[-1]], [image[:-1]]])

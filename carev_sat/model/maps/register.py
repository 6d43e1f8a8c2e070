"""A shift register: the cells move left, and a formula of the old row gives the last."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import Any

from carev_sat.circuits.affine import Affine, affine_of_circuit
from carev_sat.circuits.circuit import Circuit
from carev_sat.circuits.evaluation import on_lists
from carev_sat.circuits.nodes import Cell, Node
from carev_sat.model.lattice import Lattice
from carev_sat.model.maps.base import Choices, Core, HeldMap, Map
from carev_sat.model.maps.equations import EquationsMap
from carev_sat.model.rows.cells import Row, as_row, joined
from carev_sat.notation.expressions import Equations, Feedback
from carev_sat.notation.formula import equations
from carev_sat.rules.formula import formula_of
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.display import shortened, size_text
from carev_sat.runtime.errors import InputError

MAX_REGISTER = 10**6
_MOST_STATES_TRIED = 2**16


class RegisterMap(Map):
    sees_the_boundary = False

    def __init__(self, feedback: Feedback) -> None:
        self.rule, self._feedback = HeldMap(self), feedback
        self.states, self.own_size = feedback.states, feedback.length

    def on(self, lattice: Lattice) -> tuple[Map, Lattice]:
        last, n = max(self._feedback.circuit.places, default=0), lattice.n
        if self.own_size not in (None, n):
            raise InputError(f"the feedback's head has {self.own_size} cells, but n is {size_text(n)}; leave -n out")
        if n <= last:
            raise InputError(f"the feedback reads x{last}, but the last of {n} cells is x{n - 1}; count from x0")
        if n > MAX_REGISTER:
            raise InputError(f"a register has a limit of {MAX_REGISTER:,} cells; its verdict is the same at every size")
        return self, lattice

    def step(self, lattice: Lattice, cells: Row, deadline: Deadline) -> Row:
        (new,) = on_lists(self._feedback.circuit, lambda place: cells[place : place + 1], 1, self.states)
        return joined([cells[1:], as_row(new, self.states)])

    def outputs(self, lattice: Lattice, input_at: Callable[[int], Node]) -> Iterator[Node]:
        yield from map(input_at, range(1, lattice.n))
        yield from self._feedback.circuit.applied_to(input_at)

    def circuit_size(self, lattice: Lattice) -> int:
        return lattice.n + self._feedback.circuit.size

    def affine_rules(self, lattice: Lattice) -> tuple[Affine, ...]:
        last = affine_of_circuit(self._feedback.circuit, self.states)
        return (*(Affine(0, {cell: 1}) for cell in range(1, lattice.n)), last) if last else ()

    def core(self, lattice: Lattice) -> Core:
        """Only x0 can be lost, so it is enough to replace x0 by the feedback, among the cells that this reads."""
        cells = sorted(self._feedback.circuit.places | {0})
        (new,) = self._feedback.circuit.renumbered(cells.index).outputs
        circuit = Circuit([new, *map(Cell, range(1, len(cells)))])
        return Core(EquationsMap(self.rule, Equations("", "", self.states, circuit)), cells)

    def inverse(self, lattice: Lattice) -> Map | None:
        """With two states the feedback is x0 + g(the rest), so the same formula gives x0 back from the new cell."""
        n = lattice.n
        if self.states > 2 or n > equations.MAX_EQUATIONS:
            return None
        first = re.sub(r"x([0-9]+)", lambda cell: f"x{(int(cell[1]) - 1) % n}", self._feedback.written)
        found = equations.expression_of(equations.write([first, *(f"x{cell}" for cell in range(n - 1))]), 2)
        return EquationsMap(formula_of(found), found)

    def lists_its_predecessors(self, lattice: Lattice) -> bool:
        return self.states <= _MOST_STATES_TRIED

    def choices_before(self, lattice: Lattice, image: Row, deadline: Deadline) -> Choices:
        states = self.states
        (new,) = on_lists(
            self._feedback.circuit,
            lambda place: [image[place - 1]] * states if place else range(states),
            states,
            states,
        )
        return Choices([[as_row([left], states) for left in range(states) if new[left] == image[-1]], [image[:-1]]])

    def text(self) -> str:
        head = "" if self.own_size is None else f"x{self.own_size} = "
        return f"feedback: {head}{self._feedback.written}"

    def formula_text(self) -> str:
        return self.text()

    def description(self) -> str:
        return f"register with the feedback {shortened(self._feedback.written, 80)} ({self.states} states)"

    def own_json(self) -> dict[str, Any]:
        return {"feedback": self._feedback.written}

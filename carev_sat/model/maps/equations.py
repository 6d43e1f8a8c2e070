"""A formula of its own for each cell."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from carev_sat.circuits.evaluation import on_lists
from carev_sat.circuits.nodes import Node
from carev_sat.model.lattice import Lattice
from carev_sat.model.maps.base import AnyRule, Map, shape_text
from carev_sat.model.rows.cells import Row, as_row
from carev_sat.notation.expressions import Equations
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.display import shortened, size_text
from carev_sat.runtime.errors import InputError


class EquationsMap(Map):
    sees_the_boundary = False

    def __init__(self, rule: AnyRule, equations: Equations) -> None:
        self.rule, self.states, self._equations = rule, equations.states, equations
        self.own_size = len(equations.circuit.outputs)

    def on(self, lattice: Lattice) -> tuple[Map, Lattice]:
        if not lattice.boundary.is_ring:
            raise InputError("shifts and equations say what the end cells read, so they take no --boundary")
        if lattice.n != self.own_size:
            raise InputError(f"there are {self.own_size:,} equations, but n is {size_text(lattice.n)}; leave -n out")
        return self, lattice

    def step(self, lattice: Lattice, cells: Row, deadline: Deadline) -> Row:
        columns = on_lists(self._equations.circuit, lambda cell: cells[cell : cell + 1], 1, self.states)
        return as_row((state for (state,) in columns), self.states)

    def outputs(self, lattice: Lattice, input_at: Callable[[int], Node]) -> Iterator[Node]:
        return self._equations.circuit.applied_to(input_at)

    def circuit_size(self, lattice: Lattice) -> int:
        return self._equations.circuit.size

    def text(self) -> str:
        return self._equations.written

    def standalone_text(self) -> str:
        return self.text() if self.own_size != 1 else f"equations: {self.text()}"

    def description(self) -> str:
        return f"{self.own_size:,} equations {shortened(self.text(), 80)} ({shape_text(self.states)})"

    def formula_text(self) -> str:
        return self.text()

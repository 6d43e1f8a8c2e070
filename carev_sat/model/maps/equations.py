"""A formula of its own for each cell."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from carev_sat.circuits.evaluation import on_lists
from carev_sat.circuits.nodes import Node
from carev_sat.model.lattice import Lattice
from carev_sat.model.maps.base import Setting
from carev_sat.model.maps.formula import FormulaMap
from carev_sat.model.maps.views import Fit
from carev_sat.model.rows.cells import Row, as_row
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.display import size_text
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.messages import option


@dataclass(eq=False)
class EquationsMap(FormulaMap):
    """The circuit has an output for each cell, and its places are counted from the left end."""

    def __post_init__(self) -> None:
        self.fit = Fit(own_size=len(self.circuit.outputs), sees_the_boundary=False)

    def on(self, lattice: Lattice) -> Setting:
        if not lattice.boundary.is_ring:
            raise InputError(
                "shifts and equations say what the end cells read, so they take no " + option("--boundary")
            )
        if lattice.n != self.fit.own_size:
            cause = f"there are {self.fit.own_size:,} equations, but n is {size_text(lattice.n)}"
            raise InputError(cause, mend="leave " + option("-n") + " out")
        return Setting(self, lattice)

    def step(self, lattice: Lattice, cells: Row, deadline: Deadline) -> Row:
        columns = on_lists(self.circuit, lambda cell: cells[cell : cell + 1], 1, self.states)
        return as_row((state for (state,) in columns), self.states)

    def outputs(self, lattice: Lattice, input_at: Callable[[int], Node]) -> Iterator[Node]:
        return self.circuit.applied_to(input_at)

    def circuit_size(self, lattice: Lattice) -> int:
        return self.circuit.size

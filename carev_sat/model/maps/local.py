"""What the maps share whose cells each read a neighbourhood."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import TYPE_CHECKING

from carev_sat.model.lattice import Lattice, Neighbourhood
from carev_sat.model.maps.base import Map, Setting
from carev_sat.model.maps.views import LocalRule
from carev_sat.model.rows.cells import Row, joined
from carev_sat.model.wiring import Wiring
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.messages import option

if TYPE_CHECKING:
    from carev_sat.circuits.circuit import Circuit
    from carev_sat.circuits.nodes import Node

# A long row is stepped in stretches, so that a time limit holds and little memory is needed.
_CELLS_AT_ONCE = 2**16


class LocalMap(Map):
    reach: Neighbourhood

    def on(self, lattice: Lattice) -> Setting:
        refuse_open_ends(self.fit.rotation, lattice)
        # This refuses a neighbourhood that the boundary does not allow.
        Wiring.of(self.states, self.reach, lattice)
        return Setting(self, lattice)

    def step(self, lattice: Lattice, cells: Row, deadline: Deadline) -> Row:
        padded = Wiring.of(self.states, self.reach, lattice).padded(cells)
        stretches = []
        for first in range(0, len(cells), _CELLS_AT_ONCE):
            deadline.check()
            stretches.append(self.step_stretch(padded[first : first + _CELLS_AT_ONCE + self.reach.width - 1], first))
        return stretches[0] if len(stretches) == 1 else joined(stretches)

    @abstractmethod
    def step_stretch(self, seen: Row, first_cell: int) -> Row:
        """The outputs of the cells from `first_cell` on, whose neighbourhoods together are `seen`."""

    @abstractmethod
    def local_circuit(self) -> Circuit:
        """An output for each cell of a period, over offsets."""

    def local_rule(self, lattice: Lattice) -> LocalRule:
        return LocalRule(self.states, self.reach, self.local_circuit)

    def outputs(self, lattice: Lattice, input_at: Callable[[int], Node]) -> Iterator[Node]:
        return outputs_of_cells(self.local_circuit(), lattice, input_at, range(lattice.n))

    def circuit_size(self, lattice: Lattice) -> int:
        return self.local_circuit().size * lattice.n // self.period


def refuse_open_ends(rotation: str | None, lattice: Lattice) -> None:
    if rotation and not lattice.boundary.is_ring:
        cause = f"{rotation} turns a ring, so it takes no " + option("--boundary")
        raise InputError(cause, mend="write offsets, as x[i+1]")


def outputs_of_cells(
    local: Circuit, lattice: Lattice, input_at: Callable[[int], Node], cells: Iterable[int]
) -> Iterator[Node]:
    """A local circuit at each of these cells, with what the boundary shows past the ends."""
    from carev_sat.circuits.circuit import Circuit
    from carev_sat.circuits.nodes import Constant

    n, boundary = lattice.n, lattice.boundary
    rules = [local] if len(local.outputs) == 1 else [Circuit([output]) for output in local.outputs]

    def seen(cell: int, offset: int) -> Node:
        source = boundary.source(cell + offset, n)
        if source is None:
            return Constant(boundary.constant(cell + offset))
        return input_at(source)

    for cell in cells:
        yield from rules[cell % len(rules)].applied_to(partial(seen, cell))

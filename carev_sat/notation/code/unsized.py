"""Code that declares no types, and so has a meaning only once n gives the bits of a word."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from carev_sat.circuits.nodes import Node
from carev_sat.model.lattice import Lattice
from carev_sat.model.maps.base import Map, Setting
from carev_sat.model.maps.views import Fit
from carev_sat.model.rows.cells import Row
from carev_sat.notation.notes import warn
from carev_sat.notation.values import Parsed
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.messages import Message


class UnsizedProgram(Map):
    """It has no views. On a lattice it becomes the program that `read_for` gives for that size."""

    states = 2
    fit = Fit(sees_the_boundary=False)

    def __init__(self, text: str, read_for: Callable[[int], Parsed], why_it_needs_a_size: Message) -> None:
        self.text = text
        self.why_it_needs_a_size = why_it_needs_a_size
        self._read_for = read_for
        self._by_size: dict[int, Map] = {}

    def on(self, lattice: Lattice) -> Setting:
        if lattice.size not in self._by_size:
            parsed = self._read_for(lattice.size)
            warn(parsed.notes)
            self._by_size[lattice.size] = parsed.map
        return self._by_size[lattice.size].on(lattice)

    def step(self, lattice: Lattice, cells: Row, deadline: Deadline) -> Row:
        return self.on(lattice).map.step(lattice, cells, deadline)

    def outputs(self, lattice: Lattice, input_at: Callable[[int], Node]) -> Iterator[Node]:
        return self.on(lattice).map.outputs(lattice, input_at)

    def circuit_size(self, lattice: Lattice) -> int:
        return self.on(lattice).map.circuit_size(lattice)

"""A map on a lattice: the question that every engine answers. It offers the map's views, and keeps the dear ones."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from enum import Flag, auto
from functools import cached_property
from typing import TYPE_CHECKING, Any

from carev_sat.circuits.affine import Affine
from carev_sat.model.lattice import Lattice
from carev_sat.model.maps.base import Map, Setting
from carev_sat.model.maps.local import outputs_of_cells
from carev_sat.model.maps.views import ClosedForms, LocalRule, Parts
from carev_sat.model.rows.cells import Row
from carev_sat.model.wiring import Wiring, affine_at
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.limits import MAX_TABLE, MAX_WIDTH

if TYPE_CHECKING:
    from carev_sat.circuits.circuit import Circuit
    from carev_sat.circuits.nodes import Node
    from carev_sat.circuits.stencil import Weights

_NO_LIMIT = Deadline()
# Listing takes a program a word at a time, and each operation costs as much as so many wires.
_WIRES_OF_AN_OPERATION = 4
_MACHINE_WORD = 64


class View(Flag):
    """The views that an engine can name as its needs. Every automaton has a circuit."""

    CIRCUIT = 0
    TABLES = auto()
    AFFINE = auto()
    STENCIL = auto()
    PROGRAM = auto()


class Automaton:
    def __init__(self, found: Map, lattice: Lattice) -> None:
        """For a pair that `Map.on` has given."""
        self.map = found
        self.states = found.states
        self.period = found.period
        self.stencil = found.stencil
        self.program = found.program
        self.lattice = lattice
        self.n = lattice.n
        self.boundary = lattice.boundary
        self.setting = Setting(found, lattice)

    def offers(self, views: View) -> bool:
        """Whether it has all of these. The dearer tests come last."""
        return bool(
            (View.PROGRAM not in views or self.program)
            and (View.STENCIL not in views or self.stencil)
            and (View.TABLES not in views or self.has_tables(MAX_TABLE))
            and (View.AFFINE not in views or self.affine_rules)
        )

    @property
    def place(self) -> str:
        """Words such as "on a ring of 5 cells"."""
        return str(self.lattice)

    def resized(self, n: int) -> Automaton:
        if n == self.n:
            return self
        return Automaton(self.map, self.lattice.resized(n))

    def __getstate__(self) -> dict[str, Any]:
        """A circuit may be too deep to pickle, and a child process can build its own."""
        return {
            name: value for name, value in vars(self).items() if name not in ("circuit", "local_rule", "closed_forms")
        }

    def step(self, cells: Row, deadline: Deadline = _NO_LIMIT) -> Row:
        return self.map.step(self.lattice, cells, deadline)

    # Local rules and their tables.

    @cached_property
    def local_rule(self) -> LocalRule | None:
        return self.map.local_rule(self.lattice)

    @property
    def is_local(self) -> bool:
        """Whether each cell reads its neighbourhood on the lattice, unlike in equations and with nested shifts."""
        return self.local_rule is not None

    @property
    def is_tabulated(self) -> bool:
        """Whether its tables are at hand, and cost nothing."""
        return self.local_rule is not None and self.local_rule.tables_are_at_hand

    @property
    def is_uniform_ring(self) -> bool:
        """Whether a rotated collision is again a collision."""
        return self.boundary.is_ring and self.period == 1 and self.is_local

    @cached_property
    def wiring(self) -> Wiring:
        """Only if it `is_local`."""
        assert self.local_rule
        return Wiring.of(self.states, self.local_rule.neighbourhood, self.lattice)

    def has_tables(self, most_vertices: int) -> bool:
        """Whether it has them, with a de Bruijn graph no larger than this. No table is built to find out."""
        if self.local_rule is None or self.wiring.width > MAX_WIDTH:
            return False
        return self.states ** (self.wiring.width - 1) <= most_vertices and self.local_rule.has_tables

    @cached_property
    def tables(self) -> tuple[bytes, ...]:
        """Cell i follows `tables[i % period]`."""
        assert self.local_rule
        return self.local_rule.tables

    def table_at(self, cell: int) -> bytes:
        return self.tables[cell % self.period]

    def outputs_by_window(self, first_cell: int, entries: list[list[int]]) -> list[tuple[int, ...]]:
        """For each window, the outputs of the cells from `first_cell` on, given the entries that each reads."""
        columns = ([self.table_at(cell)[entry] for entry in each] for cell, each in enumerate(entries, first_cell))
        return list(zip(*columns, strict=True))

    # Circuits.

    @property
    def local_circuit(self) -> Circuit | None:
        return self.local_rule.circuit if self.local_rule else None

    @cached_property
    def circuit_size(self) -> int:
        return self.map.circuit_size(self.lattice)

    def whole_circuit(self, deadline: Deadline) -> Circuit:
        """An output for each cell, over the cells counted from the left end."""
        from carev_sat.circuits.circuit import Circuit
        from carev_sat.circuits.nodes import Cell

        if "circuit" not in vars(self):
            inputs = list(map(Cell, range(self.n)))
            self.circuit = Circuit(deadline.watched(self.map.outputs(self.lattice, inputs.__getitem__)))
        return self.circuit

    def nodes_at(self, cells: Iterable[int], deadline: Deadline) -> Iterator[Node]:
        """The outputs of these cells. For a local map the others are never built, so n may be huge."""
        from carev_sat.circuits.nodes import Cell

        if self.local_circuit:
            return outputs_of_cells(self.local_circuit, self.lattice, Cell, cells)
        return map(self.whole_circuit(deadline).outputs.__getitem__, cells)

    # The affine form.

    @cached_property
    def affine_rules(self) -> Sequence[Affine]:
        """Empty unless it is affine. If it `is_local`, a period's rules over offsets; else each cell's formula."""
        return self.map.affine_rules(self.lattice)

    def affine_at(self, cell: int) -> Affine:
        """The affine formula of one cell, over the cells counted from the left end."""
        if self.is_local:
            return affine_at(self.affine_rules, cell, self.lattice, self.states)
        return self.affine_rules[cell]

    # Its stencil, if it has one.

    @property
    def stencil_weights(self) -> Weights | None:
        """None unless it has a stencil that is affine."""
        affine = self.stencil.affine if self.stencil else None
        return affine.weights if affine else None

    def as_tracks(self) -> Automaton:
        """The same map along its last axis alone, with each line of the grid as a track."""
        from carev_sat.model.maps.stencil import as_tracks

        assert self.stencil
        return Automaton(*as_tracks(self.stencil, self.lattice))

    # Its structure.

    @cached_property
    def closed_forms(self) -> ClosedForms:
        return self.map.closed_forms(self.lattice)

    @cached_property
    def parts(self) -> Parts:
        """A single map has no steps."""
        return self.map.parts(self.lattice) or Parts(())

    @property
    def rounds(self) -> int:
        return self.parts.rounds

    @cached_property
    def steps(self) -> tuple[Automaton, ...]:
        """Those of one round, or none if it is a single map. Equal steps are one object, so each is decided once."""
        made: dict[Map, Automaton] = {}
        for part in self.parts.steps:
            made.setdefault(part.map, Automaton(part.map, part.lattice))
        return tuple(made[part.map] for part in self.parts.steps)

    @cached_property
    def listing_size(self) -> int:
        """The wires that listing all images goes through. A step's images serve every round."""
        if self.program and self.program.widest <= _MACHINE_WORD:
            return _WIRES_OF_AN_OPERATION * (len(self.program.operations) + self.lattice.layers)
        if self.steps:
            return sum(step.listing_size for step in set(self.steps))
        return self.circuit_size

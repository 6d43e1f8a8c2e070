"""A local rule that updates only the even cells, or only the odd ones. A staggered update is one after the other."""

from __future__ import annotations

from functools import partial
from math import lcm
from typing import Any

from carev_sat.circuits.affine import Affine
from carev_sat.circuits.circuit import Circuit
from carev_sat.circuits.nodes import Cell
from carev_sat.model.lattice import Lattice
from carev_sat.model.maps.base import Map, Setting
from carev_sat.model.maps.local import LocalMap
from carev_sat.model.maps.tables import TablesMap
from carev_sat.model.maps.views import ClosedForms, LocalRule, TabulatedRule
from carev_sat.model.rows.cells import Row, as_row
from carev_sat.model.tables.strategies import lines
from carev_sat.runtime.display import size_text
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.messages import option


class HalfUpdate(LocalMap):
    def __init__(self, whole: LocalMap, parity: int) -> None:
        """Cells count from 0, and those with this `parity` follow `whole`."""
        if whole.reach.left not in range(whole.reach.width):
            raise InputError(f"with a staggered update, left must be from 0 to {whole.reach.width - 1}")
        self.whole = whole
        self.parity = parity
        self.states = whole.states
        self.reach = whole.reach
        self.period = lcm(2, whole.period)
        self.fit = whole.fit
        if not whole.fit.own_size:
            self.fit = whole.fit._replace(multiple_on_a_ring=2)

    def on(self, lattice: Lattice) -> Setting:
        if lattice.boundary.is_ring and lattice.n % 2:
            raise InputError(
                f"a staggered update needs an even ring, as on {size_text(lattice.n)} cells "
                "two even ones are neighbours",
                mend="give an even n, or another " + option("--boundary"),
            )
        return super().on(lattice)

    def step_stretch(self, seen: Row, first_cell: int) -> Row:
        updated = self.whole.step_stretch(seen, first_cell)
        first = (self.parity - first_cell) % 2
        cells = list(seen[self.reach.left : self.reach.left + len(updated)])
        cells[first::2] = updated[first::2]
        return as_row(cells, self.states)

    def _by_cell(self, updated: tuple[Any, ...], unchanged: Any) -> tuple[Any, ...]:
        """A view for each cell of a period, from those of the whole rule."""
        by_cell = [unchanged] * self.period
        for cell in range(self.parity, self.period, 2):
            by_cell[cell] = updated[cell % len(updated)]
        return tuple(by_cell)

    def local_rule(self, lattice: Lattice) -> LocalRule:
        rule = self.whole.local_rule(lattice)
        if not rule.tables_are_at_hand:
            return super().local_rule(lattice)
        width, left = self.reach
        own_place = self.states ** (width - 1 - left)
        identity = b"".join(bytes([state]) * own_place for state in range(self.states)) * self.states**left
        return TabulatedRule(self.states, self.reach, self.local_circuit, self._by_cell(rule.tables, identity))

    def local_circuit(self) -> Circuit:
        return Circuit(self._by_cell(self.whole.local_circuit().outputs, Cell(0)))

    def affine_rules(self, lattice: Lattice) -> tuple[Affine, ...]:
        rules = tuple(self.whole.affine_rules(lattice))
        if not rules:
            return ()
        return self._by_cell(rules, Affine(0, {0: 1}))

    def closed_forms(self, lattice: Lattice) -> ClosedForms:
        return ClosedForms(inverse=partial(self._inverse, lattice))

    def _inverse(self, lattice: Lattice) -> Map | None:
        """Where the neighbours are all of the other parity, they stand still, and each cell is undone alone."""
        width, left = self.reach
        rule = self.whole.local_rule(lattice)
        is_one_table = rule.tables_are_at_hand and not self.fit.own_size
        reads_only_next_cells = max(left, width - 1 - left) <= 1
        if not (is_one_table and reads_only_next_cells):
            return None
        # These boundaries can show a cell its own state as a neighbour's.
        if lattice.boundary.kind == "adiabatic" or (lattice.boundary.kind == "reflective" and lattice.n == 1):
            return None
        (table,) = rule.tables
        undone = bytearray(len(table))
        for line in lines(self.states, width, left):
            outputs = table[line.start : line.stop : line.step]
            if len(set(outputs)) < self.states:
                return None
            undone[line.start : line.stop : line.step] = map(outputs.index, range(self.states))
        whole = TablesMap([bytes(undone)], self.states, self.reach)
        return HalfUpdate(whole, self.parity)

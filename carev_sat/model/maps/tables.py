"""A table for each cell. One rule for all cells is a list of one, and a longer list repeats along the lattice."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, cached_property
from itertools import cycle, islice
from typing import TYPE_CHECKING

from carev_sat.circuits.affine import Affine, affine_of_table
from carev_sat.mathematics.digits import index_of
from carev_sat.model.lattice import Lattice, Neighbourhood
from carev_sat.model.maps.base import AnyRule, Map, shape_text
from carev_sat.model.maps.local import LocalMap
from carev_sat.model.rows.cells import Row, spell
from carev_sat.model.wiring import entries_along
from carev_sat.notation.text.spreadsheets import list_entry
from carev_sat.runtime.display import shortened

if TYPE_CHECKING:
    from carev_sat.circuits.circuit import Circuit

_RULES_NAMED, _LONGEST_NUMBERED_TABLE = 12, 32


class TablesMap(LocalMap):
    is_tabulated = True

    def __init__(
        self,
        rule: AnyRule,
        tables: Sequence[bytes],
        states: int,
        reach: Neighbourhood,
        *,
        is_a_list: bool = False,
        formula: Map | None = None,
    ) -> None:
        """A list sets the number of cells, even if its rules are alike. A small `formula` stays beside its table."""
        self.rule, self.states, self.reach, self._listed, self._formula = rule, states, reach, tuple(tables), formula
        self._tables = self._listed[:1] if len(set(tables)) == 1 else self._listed
        self.period, self.own_size = len(self._tables), len(tables) if is_a_list else None
        self.rotation = formula.rotation if formula else None

    def on(self, lattice: Lattice) -> tuple[Map, Lattice]:
        if lattice.n < self.period:
            return TablesMap(self.rule, self._tables[: lattice.n], self.states, self.reach, is_a_list=True).on(lattice)
        return super().on(lattice)

    def step_stretch(self, seen: Row, first_cell: int) -> Row:
        tables = islice(cycle(self._tables), first_cell % self.period, None)
        return bytes(map(bytes.__getitem__, tables, entries_along(seen, self.states, self.reach.width)))

    def can_tabulate(self, lattice: Lattice) -> bool:
        return True

    def tables(self, lattice: Lattice) -> tuple[bytes, ...]:
        return self._tables

    def local_circuit(self, lattice: Lattice) -> Circuit:
        return (self._formula and self._formula.local_circuit(lattice)) or self._lookups

    @cached_property
    def _lookups(self) -> Circuit:
        from carev_sat.circuits.circuit import Circuit
        from carev_sat.circuits.nodes import Cell, Lookup

        width, left = self.reach
        cells = tuple(map(Cell, range(-left, width - left)))
        return Circuit(Lookup(table, cells) for table in self._tables)

    def affine_rules(self, lattice: Lattice) -> tuple[Affine, ...]:
        affine, found = cache(lambda table: affine_of_table(table, self.states, *self.reach)), []
        for table in self._tables:
            if (rule := affine(table)) is None:
                return ()
            found.append(rule)
        return tuple(found)

    def text(self) -> str:
        if self.own_size is None:
            return list_entry(self._tables[0], self.states)
        return "cells: " + ",".join(spell(table[::-1]) for table in self._listed)

    def standalone_text(self) -> str:
        from carev_sat.notation.sequence import with_options

        if self._formula:
            return self._formula.standalone_text()
        (width, left), is_elementary = self.reach, (self.states, self.reach.width) == (2, 3)
        options = [] if is_elementary else [f"states {self.states}", f"width {width}"]
        return with_options(self.text(), *options, *([] if left == (width - 1) // 2 else [f"left {left}"]))

    def description(self) -> str:
        shape, first = shape_text(self.states, self.reach), self._listed[0]
        is_short = len(first) <= _LONGEST_NUMBERED_TABLE
        if self.own_size is None:
            return f"rule {shortened(spell(first[::-1]))} ({shape}{f', {self._number(first)}' if is_short else ''})"
        named = self._listed[:_RULES_NAMED]
        names = [self._number(table) if is_short else f"{spell(table[::-1])[:12]}..." for table in named]
        return f"{self.own_size:,} cell rules {','.join(names)}{',...' * (self.own_size > _RULES_NAMED)} ({shape})"

    def description_as_a_step(self) -> str:
        """A long table says less than the formula that it came from."""
        is_long = len(self._listed[0]) > _LONGEST_NUMBERED_TABLE
        return self._formula.description() if self._formula and is_long else self.description()

    def _number(self, table: bytes) -> str:
        return f"W{index_of(reversed(table), self.states)}"

    def formula_text(self) -> str | None:
        return self._formula.formula_text() if self._formula else None

    def how_it_was_read(self, title: str) -> str:
        """The description shows the table, so the formula is shown here."""
        if self._formula is None:
            return title
        return f"{self._formula.how_it_was_read(title)}: {shortened(self._formula.text(), 80)}"

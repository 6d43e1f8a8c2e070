"""A table for each cell. One rule for all cells is a list of one, and a longer list repeats along the lattice."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, cached_property, lru_cache
from itertools import cycle, islice
from typing import TYPE_CHECKING

from carev_sat.circuits.affine import Affine, affine_of_table
from carev_sat.circuits.tables import Table
from carev_sat.model.lattice import Lattice, Neighbourhood
from carev_sat.model.maps.base import Setting, all_affine
from carev_sat.model.maps.local import LocalMap
from carev_sat.model.maps.views import Fit, LocalRule, TabulatedRule
from carev_sat.model.rows.cells import Row
from carev_sat.model.wiring import entries_along
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_SHIFT, MAX_STATES, table_length, whole_number

if TYPE_CHECKING:
    from carev_sat.circuits.circuit import Circuit
    from carev_sat.model.maps.local_formula import LocalFormulaMap

_ANY_SIZE = Fit().at_multiples_of(1)
_ALPHABETS = [bytes(range(states)) for states in range(MAX_STATES + 1)]


class TablesMap(LocalMap):
    def __init__(
        self,
        tables: Sequence[bytes],
        states: int,
        reach: Neighbourhood,
        *,
        is_a_list: bool = False,
        formula: LocalFormulaMap | None = None,
    ) -> None:
        """A list sets the number of cells, even if its rules are alike. A small `formula` stays beside its table."""
        self.states = states
        self.reach = reach
        self.listed = tuple(tables)
        self.formula = formula
        # A list of equal rules is one rule to the engines.
        self._tables = self.listed[:1] if len(set(tables)) == 1 else self.listed
        self.period = len(self._tables)
        if is_a_list:
            self.fit = Fit(own_size=len(tables))
        elif formula:
            self.fit = formula.fit
        else:
            self.fit = _ANY_SIZE

    def on(self, lattice: Lattice) -> Setting:
        if lattice.n < self.period:
            # The rules past the last cell play no part.
            return TablesMap(self._tables[: lattice.n], self.states, self.reach, is_a_list=True).on(lattice)
        return super().on(lattice)

    def step_stretch(self, seen: Row, first_cell: int) -> Row:
        tables = islice(cycle(self._tables), first_cell % self.period, None)
        return bytes(map(bytes.__getitem__, tables, entries_along(seen, self.states, self.reach.width)))

    def local_rule(self, lattice: Lattice) -> LocalRule:
        return TabulatedRule(self.states, self.reach, self.local_circuit, self._tables)

    def local_circuit(self) -> Circuit:
        return self.formula.circuit if self.formula else self._lookups

    def affine_rules(self, lattice: Lattice) -> tuple[Affine, ...]:
        affine = cache(lambda table: affine_of_table(table, self.states, *self.reach))
        return all_affine(map(affine, self._tables))

    @cached_property
    def _lookups(self) -> Circuit:
        from carev_sat.circuits.circuit import Circuit
        from carev_sat.circuits.nodes import Cell, Lookup

        width, left = self.reach
        cells = tuple(map(Cell, range(-left, width - left)))
        return Circuit(Lookup(table, cells) for table in self._tables)


def table_map(table: Table, formula: LocalFormulaMap | None = None) -> TablesMap:
    """The map of one rule, if its table fits its shape."""
    length, states, reach = checked_shape(table.states, table.width, table.left)
    check_outputs(table.outputs, length, states, reach.width)
    return TablesMap([table.outputs], states, reach, formula=formula)


@lru_cache(maxsize=64, typed=True)
def checked_shape(states: int, width: int, left: int | None) -> tuple[int, int, Neighbourhood]:
    """The length of a table, its states and its neighbourhood, as plain integers. By default that is centred."""
    length = int(table_length(states, width))
    if left is None:
        left = (width - 1) // 2
    whole_number(left, f"left, at width {width},", -MAX_SHIFT, width - 1 + MAX_SHIFT)
    return length, int(states), Neighbourhood(int(width), int(left))


def check_outputs(outputs: bytes, length: int, states: int, width: int) -> None:
    if len(outputs) != length:
        raise InputError(f"a table of {states} states and width {width} has {length} entries, not {len(outputs)}")
    # Stripping every valid state from both ends leaves something only if an invalid one stops it.
    if outputs.strip(_ALPHABETS[states]):
        raise InputError(f"the table entry {max(outputs)} is too large for {states} states")

"""One formula over the cells around each cell."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from carev_sat.circuits.affine import Affine, affine_of_circuit
from carev_sat.circuits.circuit import Circuit
from carev_sat.circuits.evaluation import can_tabulate, on_bits, on_lists, packed, tabulated, unpacked
from carev_sat.circuits.tables import Table
from carev_sat.model.lattice import Lattice, Neighbourhood
from carev_sat.model.maps.formula import FormulaMap
from carev_sat.model.maps.local import LocalMap
from carev_sat.model.maps.views import Fit
from carev_sat.model.rows.cells import Row, as_row

# A parsed formula is often asked about many sizes, and expanding it costs more than small algebra does.
_affine_rule = lru_cache(maxsize=16)(affine_of_circuit)


@dataclass(eq=False)
class LocalFormulaMap(FormulaMap, LocalMap):
    """The circuit has one output. Its places are offsets from the cell, from -`left` to `width` - 1 - `left`."""

    width: int
    left: int

    def __post_init__(self) -> None:
        self.reach = Neighbourhood(self.width, self.left)
        self.fit = Fit(rotation=self.rotation).at_multiples_of(1)

    @property
    def has_table(self) -> bool:
        return can_tabulate(self.circuit, self.states, self.width)

    def table(self) -> Table:
        return Table(tabulated(self.circuit, self.states, self.width, self.left), self.states, self.width, self.left)

    def step_stretch(self, seen: Row, first_cell: int) -> Row:
        count = len(seen) - self.width + 1
        if self.states > 2:

            def column_at(offset: int) -> Row:
                return seen[self.left + offset : self.left + offset + count]

            (column,) = on_lists(self.circuit, column_at, count, self.states)
            return as_row(column, self.states)
        bits, ones, last_offset = packed(seen), (1 << count) - 1, self.width - 1 - self.left
        (word,) = on_bits(self.circuit, lambda offset: (bits >> (last_offset - offset)) & ones, count)
        return unpacked(word, count)

    def local_circuit(self) -> Circuit:
        return self.circuit

    def affine_rules(self, lattice: Lattice) -> Sequence[Affine]:
        rule = _affine_rule(self.circuit, self.states)
        return (rule,) if rule else ()

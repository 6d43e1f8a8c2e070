"""One formula over the cells around each cell."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

from carev_sat.circuits.affine import Affine, affine_of_circuit
from carev_sat.circuits.circuit import Circuit
from carev_sat.circuits.evaluation import on_bits, on_lists, packed, unpacked
from carev_sat.model.lattice import Lattice, Neighbourhood
from carev_sat.model.maps.base import AnyRule, shape_text
from carev_sat.model.maps.local import LocalMap
from carev_sat.model.rows.cells import Row, as_row
from carev_sat.notation.expressions import LocalFormula
from carev_sat.runtime.display import shortened

# A parsed formula is often asked about many sizes, and expanding it costs more than small algebra does.
_affine_rule = lru_cache(maxsize=16)(affine_of_circuit)


class LocalFormulaMap(LocalMap):
    def __init__(self, rule: AnyRule, formula: LocalFormula) -> None:
        self.rule, self.states, self.rotation, self._formula = rule, formula.states, formula.rotation, formula
        self.reach = Neighbourhood(formula.width, formula.left)

    def step_stretch(self, seen: Row, first_cell: int) -> Row:
        (width, left), circuit = self.reach, self._formula.circuit
        count = len(seen) - width + 1
        if self.states > 2:
            (column,) = on_lists(circuit, lambda at: seen[left + at : left + at + count], count, self.states)
            return as_row(column, self.states)
        bits, ones, last_offset = packed(seen), (1 << count) - 1, width - 1 - left
        (word,) = on_bits(circuit, lambda offset: bits >> (last_offset - offset) & ones, count)
        return unpacked(word, count)

    def can_tabulate(self, lattice: Lattice) -> bool:
        return self._formula.has_table

    def tables(self, lattice: Lattice) -> tuple[bytes, ...]:
        return (self._formula.table().outputs,) if self._formula.has_table else ()

    def local_circuit(self, lattice: Lattice) -> Circuit:
        return self._formula.circuit

    def affine_rules(self, lattice: Lattice) -> Sequence[Affine]:
        rule = _affine_rule(self._formula.circuit, self.states)
        return (rule,) if rule else ()

    def text(self) -> str:
        return self._formula.written

    def description(self) -> str:
        return f"formula {shortened(self.text(), 80)} ({shape_text(self.states, self.reach)})"

    def formula_text(self) -> str:
        return self.text()

    def how_it_was_read(self, title: str) -> str:
        return f"{title} in which {'x is a word' if self.rotation else 'each x[i] is a cell'}"

"""Writing a local formula, a word formula and equations."""

from __future__ import annotations

from typing import Any, TypeVar

from carev_sat.model.maps.formula import FormulaMap
from carev_sat.model.maps.local_formula import LocalFormulaMap
from carev_sat.model.rows.cells import spell
from carev_sat.notation.writers.base import Writer, states_and_width
from carev_sat.runtime.display import shortened
from carev_sat.runtime.limits import MAX_STATES

_MAX_ENTRIES_IN_JSON = 2**16
Kind = TypeVar("Kind", bound=FormulaMap)


class _FormulaWriter(Writer[Kind]):
    def text(self) -> str:
        return self.map.written

    def formula_text(self) -> str:
        return self.map.written

    def json(self) -> dict[str, Any]:
        return {"rule": None, "states": self.map.states, "width": None, "left": None, "formula": self.map.text}


class LocalFormulaWriter(_FormulaWriter[LocalFormulaMap]):
    def description(self) -> str:
        return f"formula {shortened(self.text(), 80)} ({states_and_width(self.map.states, self.map.reach)})"

    def how_it_was_read(self, title: str) -> str:
        if self.map.rotation:
            return f"{title} in which x is a word"
        return f"{title} in which each x[i] is a cell"

    def json(self) -> dict[str, Any]:
        found = self.map
        fields = super().json() | {"width": found.width, "left": found.left}
        if found.states <= MAX_STATES and found.has_table and found.states**found.width <= _MAX_ENTRIES_IN_JSON:
            fields["rule"] = spell(found.table().outputs[::-1])
        return fields


class WordWriter(_FormulaWriter[FormulaMap]):
    def description(self) -> str:
        return f"formula {shortened(self.text(), 80)} (2 states)"

    def how_it_was_read(self, title: str) -> str:
        return f"{title} in which x is a word"


class EquationsWriter(_FormulaWriter[FormulaMap]):
    def standalone_text(self) -> str:
        # One equation alone would be read as a formula.
        return f"equations: {self.text()}" if self.map.fit.own_size == 1 else self.text()

    def description(self) -> str:
        return f"{self.map.fit.own_size:,} equations {shortened(self.text(), 80)} ({self.map.states} states)"

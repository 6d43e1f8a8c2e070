"""Writing one table, or a list of them with one for each cell."""

from __future__ import annotations

from typing import Any

from carev_sat.mathematics.digits import index_of
from carev_sat.model.maps.tables import TablesMap
from carev_sat.model.rows.cells import spell
from carev_sat.notation.text.spreadsheets import list_entry
from carev_sat.notation.writers.base import Writer, states_and_width
from carev_sat.runtime.display import shortened

_RULES_NAMED, _LONGEST_NUMBERED_TABLE = 12, 32


class TablesWriter(Writer[TablesMap]):
    def text(self) -> str:
        if self.map.fit.own_size is None:
            return list_entry(self.map.listed[0], self.map.states)
        return "cells: " + ",".join(map(_digits, self.map.listed))

    def standalone_text(self) -> str:
        from carev_sat.notation.sequence import with_options

        if self.map.formula:
            return self.writer_for(self.map.formula).standalone_text()
        width, left = self.map.reach
        options = []
        if (self.map.states, width) != (2, 3):
            options += [f"states {self.map.states}", f"width {width}"]
        if left != (width - 1) // 2:
            options.append(f"left {left}")
        return with_options(self.text(), *options)

    def formula_text(self) -> str | None:
        return self.map.formula.written if self.map.formula else None

    def description(self) -> str:
        tables, shape = self.map.listed, states_and_width(self.map.states, self.map.reach)
        if self.map.fit.own_size is None:
            if self._is_short:
                shape += f", {self._name(tables[0])}"
            return f"rule {shortened(_digits(tables[0]))} ({shape})"
        names = [self._name(table) for table in tables[:_RULES_NAMED]]
        if len(tables) > _RULES_NAMED:
            names.append("...")
        return f"{len(tables):,} cell rules {','.join(names)} ({shape})"

    def description_as_a_step(self) -> str:
        """A long table says less than the formula that it came from."""
        if self.map.formula and not self._is_short:
            return self.writer_for(self.map.formula).description()
        return self.description()

    def how_it_was_read(self, title: str) -> str:
        """The description shows the table, so the formula is shown here."""
        if self.map.formula is None:
            return title
        formula = self.writer_for(self.map.formula)
        return f"{formula.how_it_was_read(title)}: {shortened(formula.text(), 80)}"

    def json(self) -> dict[str, Any]:
        shape = {"states": self.map.states, "width": self.map.reach.width, "left": self.map.reach.left}
        if self.map.fit.own_size is None:
            return {"rule": _digits(self.map.listed[0]), **shape}
        return {"rule": None, **shape, "cells": list(map(_digits, self.map.listed))}

    @property
    def _is_short(self) -> bool:
        return len(self.map.listed[0]) <= _LONGEST_NUMBERED_TABLE

    def _name(self, table: bytes) -> str:
        """Its Wolfram number, or the start of a long table."""
        if self._is_short:
            return f"W{index_of(reversed(table), self.map.states)}"
        return f"{_digits(table)[:12]}..."


def _digits(table: bytes) -> str:
    """As the paper writes a table, with f[0] last."""
    return spell(table[::-1])

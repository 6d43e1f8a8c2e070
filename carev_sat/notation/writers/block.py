"""Writing a lookup on blocks of cells."""

from typing import Any

from carev_sat.circuits.polynomials import normal_form
from carev_sat.circuits.tables import Table
from carev_sat.mathematics.primes import is_small_prime
from carev_sat.model.maps.block import BlockMap
from carev_sat.notation.formula import equations
from carev_sat.notation.formula.writing import terms_of, with_modulus
from carev_sat.notation.sequence import with_options
from carev_sat.notation.writers.base import Writer
from carev_sat.runtime.display import shortened

_MOST_ENTRIES_IN_HEX = 16


class BlockWriter(Writer[BlockMap]):
    def text(self) -> str:
        options = []
        if self.map.states > 2:
            options.append(f"states {self.map.states}")
        if self.map.offset:
            options.append(f"offset {self.map.offset}")
        return with_options(f"block: {self._entries()}", *options)

    def formula_text(self) -> str | None:
        """One block's equations, in algebraic normal form."""
        _, states, cells = self.map.block
        if self.map.offset or not is_small_prime(states):
            return None
        forms = (normal_form(Table(table, states, cells, 0)) for table in self.map.cell_tables)
        sides = [" + ".join(terms_of(form, "x{}".format)) or "0" for form in forms]
        return with_modulus(equations.write(sides), states)

    def description(self) -> str:
        shape = f"{self.map.states} states, {self.map.block.cells} cells a block"
        if self.map.offset:
            shape += f", from cell {self.map.offset}"
        return f"block {shortened(self._entries())} ({shape})"

    def json(self) -> dict[str, Any]:
        return super().json() | {"block": list(self.map.block.entries), "offset": self.map.offset}

    def _entries(self) -> str:
        entries = self.map.block.entries
        if len(entries) <= _MOST_ENTRIES_IN_HEX:
            return "".join(f"{entry:X}" for entry in entries)
        return ",".join(map(str, entries))

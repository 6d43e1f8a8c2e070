"""A formula that shifts one word, and may rotate it too."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from carev_sat.circuits.evaluation import on_bits, packed, unpacked
from carev_sat.circuits.nodes import ONE, ZERO, Node
from carev_sat.model.boundary import Boundary
from carev_sat.model.lattice import Lattice
from carev_sat.model.maps.base import AnyRule, Map, shape_text
from carev_sat.model.maps.local import refuse_open_ends
from carev_sat.model.maps.local_formula import LocalFormulaMap
from carev_sat.model.rows.cells import Row
from carev_sat.notation.expressions import LocalFormula, WordFormula
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.display import shortened
from carev_sat.runtime.errors import InputError

MAX_WORD = 2**16


class WordMap(Map):
    states = 2

    def __init__(self, rule: AnyRule, formula: WordFormula) -> None:
        self.rule, self.rotation, self._formula = rule, formula.rotation, formula

    def on(self, lattice: Lattice) -> tuple[Map, Lattice]:
        refuse_open_ends(self.rotation, lattice)
        if lattice.boundary.kind not in ("periodic", "null"):
            raise InputError("shifts and equations say what the end cells read, so they take no --boundary")
        if local := self._as_local_rule():
            return LocalFormulaMap(self.rule, local), lattice._replace(boundary=Boundary("null"))
        if lattice.n > MAX_WORD:
            raise InputError(
                f"a word with both rotations and shifts, or nested ones, has a limit of {MAX_WORD:,} cells"
            )
        return self, lattice

    def size_multiple(self, boundary: Boundary) -> int | None:
        return 1 if self._as_local_rule() else None

    def _as_local_rule(self) -> LocalFormula | None:
        """Shifts of the word itself make a local rule with a null boundary."""
        formula = self._formula
        if self.rotation or not all(tap.of_the_word and len(tap.moves) <= 1 for tap in formula.taps):
            return None
        offsets = [sum(move.offset for move in tap.moves) for tap in formula.taps]
        before, after = max(0, -min(offsets)), max(0, *offsets)
        circuit = formula.circuit.renumbered(offsets.__getitem__)
        return LocalFormula(formula.text, formula.written, 2, circuit, max(before + after + 1, 2), before)

    def step(self, lattice: Lattice, cells: Row, deadline: Deadline) -> Row:
        n, ones, word = lattice.n, (1 << lattice.n) - 1, packed(cells)

        def tapped(place: int) -> int:
            moves, of_the_word = self._formula.taps[place]
            bits = word if of_the_word else ones
            for offset, wraps in reversed(moves):
                if wraps:
                    bits = bits << offset % n | bits >> (n - offset % n)
                else:
                    bits = bits << offset if offset >= 0 else bits >> -offset
                bits &= ones
            return bits

        return unpacked(next(on_bits(self._formula.circuit, tapped, n)), n)

    def outputs(self, lattice: Lattice, input_at: Callable[[int], Node]) -> Iterator[Node]:
        n = lattice.n

        def tapped(cell: int, place: int) -> Node:
            moves, of_the_word = self._formula.taps[place]
            for offset, wraps in moves:
                cell += offset
                if not (wraps or 0 <= cell < n):
                    return ZERO
                cell %= n
            return input_at(cell) if of_the_word else ONE

        for cell in range(n):
            yield from self._formula.circuit.applied_to(partial(tapped, cell))

    def circuit_size(self, lattice: Lattice) -> int:
        return self._formula.circuit.size * lattice.n

    def text(self) -> str:
        return self._formula.written

    def description(self) -> str:
        return f"formula {shortened(self.text(), 80)} ({shape_text(2)})"

    def formula_text(self) -> str:
        return self.text()

    def how_it_was_read(self, title: str) -> str:
        return f"{title} in which x is a word"

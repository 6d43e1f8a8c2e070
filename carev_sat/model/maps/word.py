"""A formula that shifts one word, and may rotate it too."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

from carev_sat.circuits.evaluation import on_bits, packed, unpacked
from carev_sat.circuits.nodes import ONE, ZERO, Node
from carev_sat.model.boundary import Boundary
from carev_sat.model.lattice import Lattice
from carev_sat.model.maps.base import Setting
from carev_sat.model.maps.formula import FormulaMap
from carev_sat.model.maps.local import refuse_open_ends
from carev_sat.model.maps.local_formula import LocalFormulaMap
from carev_sat.model.maps.views import Fit, LocalRule
from carev_sat.model.rows.cells import Row
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.messages import option

MAX_WORD = 2**16


class Move(NamedTuple):
    """Each bit shows the bit `offset` cells to its right. Past an end, a shift shows 0 and a rotation wraps."""

    offset: int
    wraps: bool


class Tap(NamedTuple):
    """The word, or else a word of ones, after these moves. The outermost move is listed first."""

    moves: tuple[Move, ...]
    of_the_word: bool

    @property
    def offset(self) -> int:
        """How far to its right each bit reads, where no move passes an end."""
        return sum(move.offset for move in self.moves)


@dataclass(eq=False)
class WordMap(FormulaMap):
    """The circuit's one output gives every bit of the word. Its place k is that bit of `taps[k]`."""

    taps: tuple[Tap, ...]

    def __post_init__(self) -> None:
        self.fit = Fit(rotation=self.rotation)
        if self._as_local_rule:
            self.fit = self.fit.at_multiples_of(1)

    def on(self, lattice: Lattice) -> Setting:
        refuse_open_ends(self.rotation, lattice)
        if lattice.boundary.kind not in ("periodic", "null"):
            raise InputError(
                "shifts and equations say what the end cells read, so they take no " + option("--boundary")
            )
        if self._as_local_rule:
            return Setting(self, lattice._replace(boundary=Boundary("null")))
        if lattice.n > MAX_WORD:
            raise InputError(
                f"a word with both rotations and shifts, or nested ones, has a limit of {MAX_WORD:,} cells"
            )
        return Setting(self, lattice)

    def local_rule(self, lattice: Lattice) -> LocalRule | None:
        if self._as_local_rule and lattice.boundary.kind == "null":
            return self._as_local_rule.local_rule(lattice)
        return None

    @cached_property
    def _as_local_rule(self) -> LocalFormulaMap | None:
        """The same map as a local rule with a null boundary, if it only shifts the word itself. Otherwise None."""
        if self.rotation or not all(tap.of_the_word and len(tap.moves) <= 1 for tap in self.taps):
            return None
        offsets = [tap.offset for tap in self.taps]
        before = max(0, -min(offsets))
        after = max(0, *offsets)
        circuit = self.circuit.renumbered(offsets.__getitem__)
        return LocalFormulaMap(self.text, self.written, 2, circuit, max(before + after + 1, 2), before)

    def step(self, lattice: Lattice, cells: Row, deadline: Deadline) -> Row:
        n = lattice.n
        ones = (1 << n) - 1
        word = packed(cells)

        def tapped(place: int) -> int:
            moves, of_the_word = self.taps[place]
            bits = word if of_the_word else ones
            for offset, wraps in reversed(moves):
                if wraps:
                    turn = offset % n
                    bits = (bits << turn) | (bits >> (n - turn))
                elif offset >= 0:
                    bits <<= offset
                else:
                    bits >>= -offset
                bits &= ones
            return bits

        return unpacked(next(on_bits(self.circuit, tapped, n)), n)

    def outputs(self, lattice: Lattice, input_at: Callable[[int], Node]) -> Iterator[Node]:
        n = lattice.n

        def tapped(cell: int, place: int) -> Node:
            moves, of_the_word = self.taps[place]
            for offset, wraps in moves:
                cell += offset
                if not (wraps or 0 <= cell < n):
                    return ZERO
                cell %= n
            return input_at(cell) if of_the_word else ONE

        for cell in range(n):
            yield from self.circuit.applied_to(partial(tapped, cell))

    def circuit_size(self, lattice: Lattice) -> int:
        return self.circuit.size * lattice.n

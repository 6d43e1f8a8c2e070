"""The plain values that a formula's text stands for. A table needs none of them, so they load late."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from carev_sat.circuits.circuit import Circuit
from carev_sat.circuits.evaluation import can_tabulate, tabulated
from carev_sat.circuits.tables import Table
from carev_sat.runtime.errors import InputError


@dataclass(frozen=True)
class Expression:
    """A map given by formulas. `text` is as its writer gave it; `written` is written out from what was parsed.

    `rotation` is the function that a word turns by, if it does, which ties the map to a ring.
    """

    text: str
    written: str
    states: int
    circuit: Circuit = field(compare=False)
    rotation: str | None = field(default=None, kw_only=True)

    @property
    def neighbourhood(self) -> tuple[int, int] | None:
        """The width and left, if it is one local rule."""
        return None

    @property
    def n(self) -> int | None:
        """The number of cells, if it sets one."""
        return None

    @property
    def has_table(self) -> bool:
        return False

    def table(self) -> Table:
        raise InputError("shifts and equations make no local rule; read them with Formula(...)")


@dataclass(frozen=True)
class LocalFormula(Expression):
    """One output, whose places are offsets from its cell, from -`left` to `width` - 1 - `left`."""

    width: int
    left: int

    @property
    def neighbourhood(self) -> tuple[int, int]:
        return self.width, self.left

    @property
    def has_table(self) -> bool:
        return can_tabulate(self.circuit, self.states, self.width)

    def table(self) -> Table:
        return Table(tabulated(self.circuit, self.states, self.width, self.left), self.states, self.width, self.left)


class Move(NamedTuple):
    """Each bit shows the bit `offset` cells to its right. Past an end, a shift shows 0 and a rotation wraps."""

    offset: int
    wraps: bool


class Tap(NamedTuple):
    """The word, or else a word of ones, after these moves. The outermost move is listed first."""

    moves: tuple[Move, ...]
    of_the_word: bool


@dataclass(frozen=True)
class WordFormula(Expression):
    """One output, which gives every bit of a word. Its place k is that bit of `taps[k]`."""

    taps: tuple[Tap, ...]


@dataclass(frozen=True)
class Equations(Expression):
    """An output for each cell, whose places are counted from the left end."""

    @property
    def n(self) -> int:
        return len(self.circuit.outputs)


@dataclass(frozen=True)
class Feedback(Expression):
    """One output, whose places are the cells of a register. `length` is set if the text tells it."""

    length: int | None

"""A local rule as the list of its outputs."""

from __future__ import annotations

from typing import NamedTuple


class Table(NamedTuple):
    """`outputs[r]` is f[r]. `left` is None for the usual one."""

    outputs: bytes
    states: int
    width: int
    left: int | None

    @property
    def own_cell(self) -> int:
        return (self.width - 1) // 2 if self.left is None else self.left

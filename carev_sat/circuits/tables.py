"""A local rule as the list of its outputs."""

from __future__ import annotations

from typing import NamedTuple


class Table(NamedTuple):
    """`outputs[r]` is the output for the neighbourhood whose states are the digits of r, with the first cell on top.

    `left` is the number of neighbours to the left of the cell. None stands for half of them, rounded down.
    """

    outputs: bytes
    states: int
    width: int
    left: int | None

    @property
    def own_cell(self) -> int:
        """The place of the updated cell in its neighbourhood, from 0."""
        if self.left is None:
            return (self.width - 1) // 2
        return self.left

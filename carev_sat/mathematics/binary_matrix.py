"""Square matrices mod 2, with each row as the bits of an integer."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from operator import xor

from carev_sat.runtime.bits import members
from carev_sat.runtime.deadline import Deadline

_ROWS_BETWEEN_CHECKS = 64


class Echelon:
    def __init__(self, rows: Iterable[int], deadline: Deadline) -> None:
        # By its top bit, each row that is left, with the set of the given rows that add up to it.
        self._pivots: dict[int, tuple[int, int]] = {}
        self._deadline = deadline
        for index, row in enumerate(rows):
            sources = 1 << index
            while (top := row.bit_length() - 1) in self._pivots:
                row, sources = row ^ self._pivots[top][0], sources ^ self._pivots[top][1]
            if row:
                self._pivots[top] = row, sources
            if index % _ROWS_BETWEEN_CHECKS == 0:
                deadline.check()
        self.rank = len(self._pivots)

    def kernel_vector(self) -> int:
        """For a singular matrix."""
        vector = 1 << min(set(range(self.rank + 1)).difference(self._pivots))
        for top in sorted(self._pivots):
            vector |= (self._pivots[top][0] & vector).bit_count() % 2 << top
        return vector

    def inverse(self) -> list[int]:
        """For a regular matrix."""
        rows: list[int] = []
        for top, (row, sources) in self._deadline.watched(sorted(self._pivots.items())):
            rows.append(reduce(xor, map(rows.__getitem__, members(row ^ 1 << top)), sources))
        return rows

"""Square matrices mod 2. A row or a vector is an integer, whose bit k is its entry in column k."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import xor

from carev_sat.mathematics.elimination import BinaryEchelon
from carev_sat.runtime.bits import members
from carev_sat.runtime.deadline import Deadline

_ROWS_BETWEEN_CHECKS = 64


class BinaryMatrix:
    def __init__(self, rows: Sequence[int], deadline: Deadline) -> None:
        self._deadline = deadline
        self._echelon = BinaryEchelon(len(rows))
        # The sides are the identity, so those of a pivot tell which of the given rows add up to it.
        for index, row in enumerate(rows):
            self._echelon.add_bits(row, 0, 1 << index)
            if index % _ROWS_BETWEEN_CHECKS == 0:
                deadline.check()
        self.rank = self._echelon.rank

    def kernel_vector(self) -> int:
        """For a singular matrix: a vector that it takes to zero. Of the columns with no pivot, it has the lowest."""
        pivots = {row.bit_length() - 1: row for row, _ in self._echelon.pivots()}
        vector = 1 << min(column for column in range(self.rank + 1) if column not in pivots)
        for column, row in pivots.items():
            parity = (row & vector).bit_count() % 2
            vector |= parity << column
        return vector

    def inverse(self) -> list[int]:
        """For a regular matrix: the rows of its inverse."""
        inverse: list[int] = []
        for column, (row, sources) in self._deadline.watched(enumerate(self._echelon.pivots())):
            lower_columns = members(row ^ (1 << column))
            inverse.append(reduce(xor, map(inverse.__getitem__, lower_columns), sources))
        return inverse

"""The echelon form of a wide band mod a small prime, by a kernel. It offers what those of `elimination.py` do."""

from __future__ import annotations

from functools import cached_property
from itertools import accumulate
from typing import Any

import numpy as np

from carev_sat.kernels import banded
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError
from carev_sat.runtime.threads import interruptibly

# The second keeps the unreduced sums within 32 bits.
_MOST_BYTES, _WIDEST_BAND = 10**9, 30_000
_STEPS_AT_ONCE = 10**8


class CompiledEchelon:
    stored = 0

    def __init__(self, prime: int, unknowns: int, deadline: Deadline) -> None:
        self._prime, self._unknowns, self._deadline = prime, unknowns, deadline
        self._equations: list[list[tuple[int, int]]] = []
        self._sides: list[list[int]] = []

    def add(self, weights: dict[int, int], sides: list[int]) -> None:
        self._equations.append(sorted(weights.items()))
        self._sides.append(sides)

    @cached_property
    def _solved(self) -> tuple[Any, int, bool]:
        """The pivots, the band, and whether the equations are consistent."""
        equations, sides = self._equations, np.array(self._sides, np.int32)
        # A row that is being reduced reaches as far as any before it does.
        lasts = accumulate((terms[-1][0] if terms else 0 for terms in equations), max)
        band = max((last - terms[0][0] + 1 for terms, last in zip(equations, lasts, strict=True) if terms), default=1)
        if band > _WIDEST_BAND or self._unknowns * band > _MOST_BYTES:
            raise UndecidedError("the equations did not fit the memory allowed")
        starts = np.array([0, *accumulate(map(len, equations))])
        places, weights = np.array([term for terms in equations for term in terms] or [(0, 0)]).T.copy()
        pivots = np.zeros((self._unknowns, band + sides.shape[1]), np.uint8)
        inverses = np.array([pow(each, self._prime - 2, self._prime) for each in range(self._prime)], np.int32)

        def in_pieces(deadline: Deadline) -> bool:
            step, total = _STEPS_AT_ONCE // band**2 + 1, len(equations)
            is_consistent = True
            for first in deadline.watched(range(0, total, step)):
                stop = min(first + step, total)
                is_consistent &= banded.eliminate(starts, places, weights, sides, pivots, inverses, first, stop)
            return is_consistent

        return pivots, band, interruptibly(in_pieces, self._deadline)

    @property
    def consistent(self) -> bool:
        return self._solved[2]

    def choices(self, place: int) -> int:
        return 1 if self._solved[0][place, 0] else self._prime

    def solution(self, which: int, picks: list[int]) -> list[int]:
        pivots, band, _ = self._solved
        values = np.array(picks + [0] * band, np.int64)
        banded.substitute(pivots, band, which, self._prime, values)
        return list(values[: len(picks)].tolist())

"""The echelon form of a wide band mod a small prime, by a kernel. See `Echelon` in `mathematics/elimination.py`."""

from __future__ import annotations

from functools import cached_property
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from carev_sat.kernels import banded
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError
from carev_sat.runtime.threads import interruptibly

_MOST_BYTES = 10**9
# This keeps the kernel's unreduced sums within 32 bits.
_WIDEST_BAND = 30_000
# The kernel cannot be interrupted, so it is called for about so many steps at a time.
_STEPS_AT_ONCE = 10**8


class _Solved(NamedTuple):
    # A row for each unknown, laid out as `kernels/banded.py` says.
    pivots: Any
    band: int
    is_consistent: bool


class CompiledEchelon:
    """It only collects the equations, and eliminates them all when it is first asked something."""

    # It has a limit of its own on memory.
    stored = 0

    def __init__(self, prime: int, unknowns: int, deadline: Deadline) -> None:
        self._prime = prime
        self._unknowns = unknowns
        self._deadline = deadline
        # Each is a list of its terms (place, weight), in order.
        self._equations: list[list[tuple[int, int]]] = []
        self._sides: list[list[int]] = []

    def add(self, weights: dict[int, int], sides: list[int]) -> None:
        self._equations.append(sorted(weights.items()))
        self._sides.append(sides)

    @property
    def consistent(self) -> bool:
        return self._solved.is_consistent

    def choices(self, place: int) -> int:
        has_a_pivot = self._solved.pivots[place, 0]
        return 1 if has_a_pivot else self._prime

    def solution(self, which: int, picks: list[int]) -> list[int]:
        pivots, band, _ = self._solved
        values = np.array(picks + [0] * band, np.int64)
        banded.substitute(pivots, band, which, self._prime, values)
        return list(values[: len(picks)].tolist())

    def _band(self) -> int:
        """The most unknowns that a row spans while it is reduced. It then reaches as far as any row before it."""
        band = 1
        furthest = 0
        for terms in filter(None, self._equations):
            (first, _), (last, _) = terms[0], terms[-1]
            furthest = max(furthest, last)
            band = max(band, furthest - first + 1)
        return band

    @cached_property
    def _solved(self) -> _Solved:
        equations, prime = self._equations, self._prime
        band = self._band()
        if band > _WIDEST_BAND or self._unknowns * band > _MOST_BYTES:
            raise UndecidedError("the equations did not fit the memory allowed")
        sides = np.array(self._sides, np.int32)
        starts = np.array([0, *accumulate(map(len, equations))])
        # With no term at all, one that is never read gives the arrays their type.
        all_terms = [term for terms in equations for term in terms] or [(0, 0)]
        places, weights = np.array(all_terms).T.copy()
        pivots = np.zeros((self._unknowns, band + sides.shape[1]), np.uint8)
        inverses = np.array([pow(each, prime - 2, prime) for each in range(prime)], np.int32)

        def in_pieces(deadline: Deadline) -> bool:
            at_once = _STEPS_AT_ONCE // band**2 + 1
            is_consistent = True
            for first in deadline.watched(range(0, len(equations), at_once)):
                stop = min(first + at_once, len(equations))
                is_consistent &= banded.eliminate(starts, places, weights, sides, pivots, inverses, first, stop)
            return is_consistent

        return _Solved(pivots, band, interruptibly(in_pieces, self._deadline))

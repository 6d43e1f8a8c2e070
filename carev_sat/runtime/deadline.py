"""The time that a search has left."""

import copy
import math
import numbers
import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

from carev_sat.runtime.errors import InputError, UndecidedError, quoted

Item = TypeVar("Item")
# System calls that wait take no more than about 24 days.
_LONGEST_WAIT = 2 * 10**6
# An integer beyond this may not fit a float.
_MOST_SECONDS = 1e300
# Public functions refuse a timeout of 0.
_LEAST_TIMEOUT = 1e-9


class Deadline:
    """The moment at which work must stop, `seconds` from now or never. Long loops call `check`."""

    def __init__(self, seconds: float | None = None) -> None:
        if seconds is not None and not (isinstance(seconds, numbers.Real) and seconds > 0):
            raise InputError(f"the timeout must be a positive number of seconds, not {quoted(seconds)}")
        self._seconds = math.inf
        if seconds is not None:
            self._seconds = float(min(seconds, _MOST_SECONDS))
        self._end = time.monotonic() + self._seconds
        # Kernels cannot read the clock, so they watch this byte.
        self.stop_flag = bytearray(1)

    @property
    def passed(self) -> bool:
        return time.monotonic() >= self._end

    @property
    def seconds_left(self) -> float | None:
        """None if there is no limit that a system call could wait for."""
        left = self._end - time.monotonic()
        if left > _LONGEST_WAIT:
            return None
        return max(left, 0.0)

    @property
    def timeout(self) -> float | None:
        """What is left, as the argument of a public function."""
        left = self.seconds_left
        if left is None:
            return None
        return max(left, _LEAST_TIMEOUT)

    def within(self, seconds: float = math.inf) -> "Deadline":
        """A deadline that can be cancelled alone, and that comes no later than in `seconds`."""
        end = time.monotonic() + seconds
        sooner = copy.copy(self)
        sooner.stop_flag = bytearray(1)
        if end < self._end:
            sooner._seconds = seconds
            sooner._end = end
        return sooner

    def cancel(self) -> None:
        self._end = -math.inf
        self.stop_flag[0] = 1

    def watched(self, items: Iterable[Item]) -> Iterator[Item]:
        """The items, with a check before each."""
        for item in items:
            self.check()
            yield item

    def check(self) -> None:
        if time.monotonic() >= self._end:
            raise UndecidedError(f"out of time after {self._seconds:g} s")

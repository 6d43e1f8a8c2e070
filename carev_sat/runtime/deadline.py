"""The time that a search has left."""

import math
import numbers
import time

from carev_sat.runtime.errors import InputError, UndecidedError, quoted


class Deadline:
    def __init__(self, seconds: float | None = None) -> None:
        if seconds is not None and not (isinstance(seconds, numbers.Real) and seconds > 0):
            raise InputError(f"the timeout must be a positive number of seconds, not {quoted(seconds)}")
        self._seconds = seconds
        self._end = math.inf if seconds is None else time.monotonic() + seconds

    @property
    def passed(self) -> bool:
        return time.monotonic() >= self._end

    def check(self) -> None:
        if time.monotonic() >= self._end:
            raise UndecidedError(f"out of time after {self._seconds:g} s")

"""What a child process tells its parent in the middle of a call."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from carev_sat.runtime.messages import Text


class Phase(NamedTuple):
    """What a child tells its parent of a phase that has a time limit of its own. No `activity` ends the phase."""

    activity: str | None
    seconds: float | None = None
    mend: Text = ""


# In a child process, this holds the function that sends a message to the parent.
to_parent: list[Callable[[Phase], None]] = []


def is_isolated() -> bool:
    return bool(to_parent)


@contextmanager
def announced(activity: str, seconds: float | None, mend: Text = "") -> Iterator[None]:
    """Only in a child: the parent gives up after `seconds`, and then names the `activity` and the `mend`."""
    (tell,) = to_parent
    tell(Phase(activity, seconds, mend))
    try:
        yield
    finally:
        tell(Phase(None))

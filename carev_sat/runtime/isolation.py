"""Running long calls into a C library where they can be stopped.

python-flint holds the GIL, ignores signals, and aborts the process when memory runs out. So a large job runs in a
child process, which a timeout or Ctrl-C kills. A small one runs here, as starting a child takes a tenth of a second.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple, TypeVar, TypeVarTuple, cast

from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError

Arguments = TypeVarTuple("Arguments")
Result = TypeVar("Result")


class Step(NamedTuple):
    """What a child tells its parent of a step that has a time limit of its own. No `activity` ends the step."""

    activity: str | None
    seconds: float | None = None


# In a child process, this holds the function that sends a message to the parent.
to_parent: list[Callable[[Step], None]] = []


def is_isolated() -> bool:
    return bool(to_parent)


def isolated(
    is_large: bool, function: Callable[[*Arguments, Deadline], Result], *arguments: *Arguments, deadline: Deadline
) -> Result:
    """`function(*arguments, deadline)`, in a child if it `is_large`. The function must be at a module's top level."""
    if not is_large or is_isolated():
        return function(*arguments, deadline)
    from carev_sat.runtime import child

    try:
        return cast(Result, child.call(f"{function.__module__}:{function.__name__}", (*arguments, deadline), deadline))
    except child.Died as error:
        raise UndecidedError(str(error)) from None


@contextmanager
def announced(activity: str, seconds: float | None) -> Iterator[None]:
    """Within `isolated` and `is_large`: the parent gives up after `seconds`, and then names the `activity`."""
    (tell,) = to_parent
    tell(Step(activity, seconds))
    try:
        yield
    finally:
        tell(Step(None))

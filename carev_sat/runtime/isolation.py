"""Running long calls into a C library where they can be stopped.

python-flint holds the GIL, ignores signals, and aborts the process when memory runs out. So a large job runs in a
child process, which a timeout or Ctrl-C kills. A small one runs here, as starting a child takes a tenth of a second.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar, TypeVarTuple, cast

from carev_sat.runtime.announcements import is_isolated
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError

Arguments = TypeVarTuple("Arguments")
Result = TypeVar("Result")


def isolated(
    is_large: bool, function: Callable[[*Arguments, Deadline], Result], *arguments: *Arguments, deadline: Deadline
) -> Result:
    """`function(*arguments, deadline)`, in a child if it `is_large`. The function must be at a module's top level."""
    if not is_large or is_isolated():
        return function(*arguments, deadline)
    from carev_sat.runtime import child

    name = f"{function.__module__}:{function.__name__}"
    try:
        return cast(Result, child.call(name, (*arguments, deadline), deadline))
    except child.Died as error:
        # An abort is how the library gives up, so it is no fault of ours.
        raise UndecidedError(error.cause, mend=error.mend, place=error.place, advice=error.advice) from None

"""The child process: it reads pickled calls from its parent, and writes back their results."""

import ctypes
import faulthandler
import os
import pickle
import pkgutil
import signal
import sys

from carev_sat.runtime import announcements
from carev_sat.runtime.errors import CarevError, FaultError

_PR_SET_PDEATHSIG = 1
# The parent reports the timeout, so its clock must run out first.
_GRACE_SECONDS = 0.5


def serve(parent: int) -> None:
    """Answers calls until the input ends. With a `parent` other than 0, Linux kills this process when that one ends."""
    if parent and sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        # The parent may have ended before that took effect.
        if os.getppid() != parent:
            return
    # Some solvers print, so the replies get a descriptor of their own.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    if sys.platform != "win32":
        import resource

        # A library that aborts must leave no core file.
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

    def send(message: object) -> None:
        pickle.dump(message, replies)
        replies.flush()

    announcements.to_parent.append(send)
    while True:
        try:
            function, arguments, seconds = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        if seconds is not None:
            # This timer runs without the GIL.
            faulthandler.dump_traceback_later(seconds + _GRACE_SECONDS, exit=True)
        reply = _result_or_error(function, arguments)
        faulthandler.cancel_dump_traceback_later()
        send(reply)


def _result_or_error(function: str, arguments: tuple[object, ...]) -> object:
    """Our own errors are pickled with their kind, parts and options. A library's may not survive pickling."""
    try:
        return pkgutil.resolve_name(function)(*arguments)
    except (CarevError, MemoryError) as error:
        return error
    except Exception as error:
        return FaultError(f"the solver's process failed with {type(error).__name__}: {error}")

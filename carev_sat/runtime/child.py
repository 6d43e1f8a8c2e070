"""Calling a function in a process of its own. A library may ignore Ctrl-C, but a process can be killed."""

import atexit
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import wait
from contextlib import suppress
from typing import Any

from carev_sat.runtime.announcements import Phase
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import CarevError, FaultError, UndecidedError
from carev_sat.runtime.threads import POLL_SECONDS, in_background

# The child takes our import path, so that it runs this same copy of the package.
_START = "import sys; sys.path[:] = sys.argv[2:]; from carev_sat.runtime.serving import serve; serve(int(sys.argv[1]))"
# A guard is a process that kills the child once its own input ends, which happens when the parent ends.
# A thread of the child could not watch for that, as a solver keeps the GIL.
_GUARD = "import os, sys; os.read(0, 1); os.kill(int(sys.argv[1]), 9)"
_SIGNS_OF_NO_MEMORY = ("bad_alloc", "outofmemory", "memoryerror", "allocate memory", "out of memory")
# The status after SIGKILL, which is how the system ends a process when memory runs out.
_KILLED = -9
# How much is kept of the end of the child's standard error.
_KEPT_BYTES = 2000
_LONG_CALL_SECONDS = 2
# FLINT's quadratic sieve works in a file of this name whatever TMPDIR says, and only removes it when it finishes.
_SCRATCH_PREFIX = "/tmp/siqs"


class Died(FaultError):
    """The child's process ended in the middle of a call, and not for want of memory."""


class _Child:
    """A process that answers one call after another. `serving.py` is its side of the exchange."""

    def __init__(self) -> None:
        # After a fork, the copy of this object must leave the process to its owner.
        self.owner = os.getpid()
        self._last_words = b""
        # The phase that the child has announced, with the time allowed for it.
        self._phase: tuple[Phase, Deadline] | None = None
        self._scratch_files: set[str] = set()
        # Linux can tie a child's life to the thread that started it, which serves only for the main thread.
        is_tied = sys.platform == "linux" and threading.current_thread() is threading.main_thread()
        self.process = _start_server(parent=self.owner if is_tied else 0)
        self._processes = [self.process]
        self._listening = in_background(self._listen)
        if not is_tied:
            # The guard is stopped first, so that it never kills a process number that has been given out again.
            self._processes.insert(0, _start_guard(self.process.pid))

    def reply_to(self, request: object, deadline: Deadline) -> Any:
        """Returns the child's reply, which may be an error. This thread only waits, so Ctrl-C reaches it."""
        exchange = in_background(lambda: self._exchange(request))
        while not wait([exchange], POLL_SECONDS).done:
            self._note_scratch_files()
            self._check_the_time(deadline)
        return exchange.result()

    def _exchange(self, request: object) -> Any:
        assert self.process.stdin and self.process.stdout
        try:
            pickle.dump(request, self.process.stdin)
            self.process.stdin.flush()
            while isinstance(reply := pickle.load(self.process.stdout), Phase):
                if reply.activity:
                    self._phase = reply, Deadline(reply.seconds)
                else:
                    self._phase = None
            return reply
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            return self._cause_of_death()

    def _check_the_time(self, deadline: Deadline) -> None:
        """During a phase its own limit holds too, and a timeout says what the child was doing."""
        # Read once, as another thread sets it.
        announced = self._phase
        if announced is None:
            deadline.check()
            return
        phase, phase_deadline = announced
        try:
            deadline.check()
            phase_deadline.check()
        except UndecidedError as error:
            raise error.changed(cause=error.cause + f", {phase.activity}", mend=phase.mend) from None

    def stop(self) -> None:
        if sys.platform == "linux":
            # Stopped, it opens no file between our look and its end.
            self.process.send_signal(signal.SIGSTOP)
            self._note_scratch_files()
        for process in self._processes:
            process.kill()
            process.wait()
            for pipe in filter(None, (process.stdin, process.stdout)):
                with suppress(OSError):
                    pipe.close()
        for path in self._scratch_files:
            with suppress(OSError):
                os.remove(path)

    def _note_scratch_files(self) -> None:
        """The sieve closes its file for its last stage, so a look at the end is not enough. Only Linux can look."""
        with suppress(OSError):
            for entry in os.scandir(f"/proc/{self.process.pid}/fd"):
                path = os.readlink(entry.path)
                if path.startswith(_SCRATCH_PREFIX):
                    self._scratch_files.add(path)

    def _listen(self) -> None:
        assert self.process.stderr
        with self.process.stderr as errors:
            while words := os.read(errors.fileno(), _KEPT_BYTES):
                self._last_words = (self._last_words + words)[-_KEPT_BYTES:]

    def _cause_of_death(self) -> CarevError:
        status = self.process.wait()
        self._listening.result()
        words = self._last_words.decode(errors="replace").strip()
        if status == _KILLED or any(sign in words.lower() for sign in _SIGNS_OF_NO_MEMORY):
            return UndecidedError("the solver's process was killed, or ran out of memory")
        last_line = words.split("\n")[-1]
        return Died(f"the solver's process ended with status {status}: {last_line}")


def _start_server(parent: int) -> subprocess.Popen[bytes]:
    """With a session of its own, it does not get the terminal's Ctrl-C."""
    command = [sys.executable, "-c", _START, str(parent), *map(str, sys.path)]
    pipe = subprocess.PIPE
    return subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, start_new_session=True)


def _start_guard(child: int) -> subprocess.Popen[bytes]:
    command = [sys.executable, "-S", "-c", _GUARD, str(child)]
    nowhere = subprocess.DEVNULL
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=nowhere, stderr=nowhere, start_new_session=True)


# Starting a process costs far more than a small formula, so one waits for the next question.
_idle: list[_Child] = []


def call(function: str, arguments: tuple[object, ...], deadline: Deadline, reuse: bool = True) -> Any:
    """Returns what the function, named as `module:name`, returns in a child. Its errors are raised here, whole.

    Without `reuse`, or after a long call, the process ends and frees its memory.
    """
    child = _take()
    keep = False
    try:
        deadline.check()
        started = time.monotonic()
        reply = child.reply_to((function, arguments, deadline.seconds_left), deadline)
        if isinstance(reply, Exception):
            # A child that is out of time ends itself, which is a timeout and no fault.
            deadline.check()
            raise reply
        keep = reuse and time.monotonic() - started < _LONG_CALL_SECONDS
        return reply
    finally:
        if keep:
            _idle.append(child)
        else:
            child.stop()


def _take() -> _Child:
    """Returns an idle child of this process that is still alive, or else a new one."""
    while True:
        # Another thread may take the last one between a test for emptiness and the pop.
        try:
            child = _idle.pop()
        except IndexError:
            break
        if child.owner == os.getpid() and child.process.poll() is None:
            return child
    return _Child()


@atexit.register
def _stop_idle() -> None:
    for child in _idle:
        if child.owner == os.getpid():
            child.stop()

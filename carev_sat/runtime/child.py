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

_START = "import sys; sys.path[:] = sys.argv[2:]; from carev_sat.runtime.serving import serve; serve(int(sys.argv[1]))"
# Its input ends when the parent does. A thread of the child could not watch for that, as a solver keeps the GIL.
_GUARD = "import os, sys; os.read(0, 1); os.kill(int(sys.argv[1]), 9)"
_SIGNS_OF_NO_MEMORY = ("bad_alloc", "outofmemory", "memoryerror", "allocate memory", "out of memory")
_KILLED = -9
_KEPT_BYTES = 2000
_LONG_CALL_SECONDS = 2
# FLINT's quadratic sieve works in a file of this name whatever TMPDIR says, and only removes it when it finishes.
_SCRATCH_PREFIX = "/tmp/siqs"


class Died(FaultError):
    """The child's process ended in the middle of a call, and not for want of memory."""


class _Child:
    def __init__(self) -> None:
        # Linux can tie a child's life to the thread that started it, which serves only for the main thread.
        tied = sys.platform == "linux" and threading.current_thread() is threading.main_thread()
        self.owner, self._last_words = os.getpid(), b""
        # The phase that the child has announced, with the time allowed for it.
        self._phase: tuple[Phase, Deadline] | None = None
        self._scratch_files: set[str] = set()
        pipe, nowhere = subprocess.PIPE, subprocess.DEVNULL
        command = [sys.executable, "-c", _START, str(self.owner * tied), *map(str, sys.path)]
        self.process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, start_new_session=True)
        self._processes = [self.process]
        self._listening = in_background(self._listen)
        if not tied:
            command = [sys.executable, "-S", "-c", _GUARD, str(self.process.pid)]
            guard = subprocess.Popen(command, stdin=pipe, stdout=nowhere, stderr=nowhere, start_new_session=True)
            self._processes.insert(0, guard)

    def exchange(self, request: object) -> Any:
        assert self.process.stdin and self.process.stdout
        try:
            pickle.dump(request, self.process.stdin)
            self.process.stdin.flush()
            while isinstance(reply := pickle.load(self.process.stdout), Phase):
                self._phase = (reply, Deadline(reply.seconds)) if reply.activity else None
            return reply
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            return self._cause_of_death()

    def reply_to(self, request: object, deadline: Deadline) -> Any:
        exchange = in_background(lambda: self.exchange(request))
        while not wait([exchange], POLL_SECONDS).done:
            self._note_scratch_files()
            phase = self._phase
            try:
                deadline.check()
                if phase:
                    phase[1].check()
            except UndecidedError as error:
                raise UndecidedError(f"{error}, {phase[0].activity}" if phase else str(error)) from None
        return exchange.result()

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
                if (path := os.readlink(entry.path)).startswith(_SCRATCH_PREFIX):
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
        return Died(f"the solver's process ended with status {status}: {words.rpartition(chr(10))[2]}")


# Starting a process costs far more than a small formula, so one waits for the next question.
_idle: list[_Child] = []


def call(function: str, arguments: tuple[object, ...], deadline: Deadline, reuse: bool = True) -> Any:
    """`function` is `module:name`. Without `reuse`, or after a long call, the process ends and frees its memory."""
    child, keep = _take(), False
    try:
        deadline.check()
        started = time.monotonic()
        reply = child.reply_to((function, arguments, deadline.seconds_left), deadline)
        if isinstance(reply, Exception):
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
    with suppress(IndexError):
        while child := _idle.pop():
            if child.owner == os.getpid() and child.process.poll() is None:
                return child
    return _Child()


@atexit.register
def _stop_idle() -> None:
    for child in _idle:
        if child.owner == os.getpid():
            child.stop()

"""Running the solver where it can be stopped. Most solvers cannot be interrupted, but a process can be killed."""

import atexit
import os
import pickle
import queue
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Any

from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError

_START = (
    "import sys; sys.path[:] = sys.argv[2:]; "
    "from carev_sat.engines.sat.worker import serve; serve(sys.argv[1] == 'True')"
)
_POLL_SECONDS = 0.05


class _Worker:
    def __init__(self) -> None:
        # Linux ties a child's life to the thread that started it, so only the main thread asks for that.
        tied = threading.current_thread() is threading.main_thread()
        self.owner = os.getpid()
        self.process = subprocess.Popen(
            [sys.executable, "-c", _START, str(tied), *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )

    def ask(self, request: object, deadline: Deadline) -> Any:
        replies: queue.SimpleQueue[Any] = queue.SimpleQueue()
        threading.Thread(target=self._exchange, args=(request, replies), daemon=True).start()
        while True:
            deadline.check()
            with suppress(queue.Empty):
                return replies.get(timeout=_POLL_SECONDS)

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        for pipe in (self.process.stdin, self.process.stdout):
            with suppress(OSError):
                assert pipe
                pipe.close()

    def _exchange(self, request: object, replies: queue.SimpleQueue[Any]) -> None:
        assert self.process.stdin and self.process.stdout
        try:
            pickle.dump(request, self.process.stdin)
            self.process.stdin.flush()
            replies.put(pickle.load(self.process.stdout))
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            replies.put(UndecidedError("the solver's process ended without an answer, perhaps out of memory"))


# Starting a process costs far more than a small formula, so one waits for the next question.
_idle: list[_Worker] = []


def ask(request: object, deadline: Deadline, reuse: bool) -> Any:
    worker, keep = _take(), False
    try:
        reply = worker.ask(request, deadline)
        if isinstance(reply, Exception):
            raise reply
        keep = reuse
        return reply
    finally:
        if keep:
            _idle.append(worker)
        else:
            worker.stop()


def _take() -> _Worker:
    with suppress(IndexError):
        while worker := _idle.pop():
            if worker.owner == os.getpid() and worker.process.poll() is None:
                return worker
    return _Worker()


@atexit.register
def _stop_idle() -> None:
    for worker in _idle:
        if worker.owner == os.getpid():
            worker.stop()

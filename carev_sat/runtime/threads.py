"""Running pieces of work side by side, and taking their results in order."""

import os
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future
from itertools import islice
from typing import TypeVar

from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.limits import whole_number

Piece = TypeVar("Piece")
Result = TypeVar("Result")

MAX_JOBS = 1024
POLL_SECONDS = 0.1


def job_count(jobs: int | None) -> int:
    """Returns the number given, or else that of the cores which this process may use."""
    if jobs is not None:
        return whole_number(jobs, "jobs", 1, MAX_JOBS)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def in_background(work: Callable[[], Result]) -> Future[Result]:
    """Starts the work in a thread that does not hold up the program's exit."""
    future: Future[Result] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


def interruptibly(work: Callable[[Deadline], Result], deadline: Deadline) -> Result:
    """The caller's thread only waits, so Ctrl-C and the deadline reach it even while a kernel compiles or runs.

    `work` gets a deadline of its own, which is then cancelled.
    """
    own = deadline.within()
    try:
        return awaited(in_background(lambda: work(own)), deadline)
    finally:
        own.cancel()


def in_threads(
    work: Callable[[Piece], Result], pieces: Iterable[Piece], jobs: int, deadline: Deadline, ahead: int = 8
) -> Generator[Result, None, None]:
    """The results in order, with at most `ahead` in hand for each thread, which bounds memory.

    `pieces` is asked again after each result, so a result may add to it.
    """
    # Imported late, as it cannot be once the main thread has ended.
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(jobs)
    pending: deque[Future[Result]] = deque()
    pieces = iter(pieces)
    try:
        while True:
            room = ahead * jobs - len(pending)
            pending.extend(pool.submit(work, piece) for piece in islice(pieces, room))
            if not pending:
                return
            yield awaited(pending.popleft(), deadline)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def awaited(future: Future[Result], deadline: Deadline) -> Result:
    """Returns the future's result, and looks at the deadline while it waits."""
    while True:
        deadline.check()
        try:
            return future.result(POLL_SECONDS)
        except TimeoutError:
            # The work may have ended just now, or have raised a `TimeoutError` of its own.
            if future.done():
                return future.result()

"""Running pieces of work side by side, and taking their results in order."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.limits import whole_number

Piece = TypeVar("Piece")
Result = TypeVar("Result")

MAX_JOBS = 1024
_POLL_SECONDS = 0.1


def job_count(jobs: int | None) -> int:
    if jobs is not None:
        return whole_number(jobs, "jobs", 1, MAX_JOBS)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_threads(
    work: Callable[[Piece], Result], pieces: Iterable[Piece], jobs: int, deadline: Deadline
) -> Generator[Result, None, None]:
    """The caller's thread only waits, so Ctrl-C and the deadline reach it even while a kernel compiles."""
    pool = ThreadPoolExecutor(jobs)
    try:
        yield from in_order(lambda piece: pool.submit(work, piece), pieces, 8 * jobs, deadline)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def in_order(
    submit: Callable[[Piece], Any], pieces: Iterable[Piece], ahead: int, deadline: Deadline
) -> Generator[Any, None, None]:
    """The results of the futures that `submit` makes, with at most `ahead` in hand, which bounds memory."""
    pending: deque[Any] = deque()
    for piece in pieces:
        pending.append(submit(piece))
        if len(pending) >= ahead:
            yield awaited(pending.popleft(), deadline)
    while pending:
        yield awaited(pending.popleft(), deadline)


def awaited(future: Any, deadline: Deadline) -> Any:
    while True:
        deadline.check()
        try:
            return future.result(_POLL_SECONDS)
        except TimeoutError:
            continue

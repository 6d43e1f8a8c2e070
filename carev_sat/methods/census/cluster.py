"""Running the pieces on a Dask cluster."""

import logging
import pickle
import pkgutil
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import closing, contextmanager, suppress
from itertools import islice
from typing import Any, TypeVar

from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError, UndecidedError, quoted
from carev_sat.runtime.messages import option
from carev_sat.runtime.notices import tell
from carev_sat.runtime.threads import awaited, in_background

# Raise this with any change to what a piece means.
PIECES_FORMAT = 3
# How long to wait for the scheduler, and without a timeout for a first worker.
_CONNECT_SECONDS = 10
_WORKERLESS_SECONDS = 30
# How often to ask for results, and for the list of workers.
_POLL_SECONDS = 0.02
_LOOK_SECONDS = 1
# So many pieces are sent ahead of the first that is not done, and so many more for each thread of the cluster.
_AHEAD = 256
_AHEAD_FOR_A_THREAD = 8
_CLIENT_LOGGERS = ("distributed.client", "distributed.utils", "distributed.batched", "tornado.application")
_VERSION = "carev_sat:__version__"
Result = TypeVar("Result")


def release() -> str:
    return f"carev-sat {pkgutil.resolve_name(_VERSION)} with pieces of format {PIECES_FORMAT}"


def run_checked(expected: str, call: bytes) -> Any:
    """On a worker. Dask compares only its own versions, and a worker may join at any time."""
    if release() != expected:
        raise _mismatch("a worker", f"has {release()}", expected)
    work, piece = pickle.loads(call)
    return work(piece)


class _Call:
    """Unpickling this runs the piece. So the scheduler sees only bytes, and needs no carev-sat."""

    def __init__(self, work: Callable[[Any], Any], piece: Any) -> None:
        self._arguments = release(), pickle.dumps((work, piece))

    def __reduce__(self) -> tuple[Any, ...]:
        return run_checked, self._arguments


def on_cluster(
    address: str, work: Callable[[Any], Any], pieces: Iterable[Any], deadline: Deadline
) -> Generator[Any, None, None]:
    """The results in order, as `in_threads` gives them. The scheduler runs a lost worker's pieces again."""
    with _without_dasks_tracebacks(), closing(_Cluster(address, deadline)) as cluster:
        pending: deque[Any] = deque()
        pieces = iter(pieces)
        while True:
            room = max(0, _AHEAD + _AHEAD_FOR_A_THREAD * cluster.look() - len(pending))
            batch = [pickle.dumps(_Call(work, each)) for each in islice(pieces, room)]
            if batch:
                pending += cluster.ask(cluster.client.map, pickle.loads, batch, pure=False)
            if not pending:
                return
            # Waiting with Dask's own timeout would cancel a transfer that is merely slow.
            done = []
            while pending and pending[0].done():
                done.append(pending.popleft())
            if done:
                yield from cluster.results(done)
            time.sleep(_POLL_SECONDS)


@contextmanager
def _without_dasks_tracebacks() -> Iterator[None]:
    """Dask's client logs a traceback for each failure that it also raises, and we report those in one line."""

    def has_no_traceback(record: logging.LogRecord) -> bool:
        return not record.exc_info

    loggers = [logging.getLogger(name) for name in _CLIENT_LOGGERS]
    for logger in loggers:
        logger.addFilter(has_no_traceback)
    try:
        yield
    finally:
        for logger in loggers:
            logger.removeFilter(has_no_traceback)


class _Cluster:
    def __init__(self, address: str, deadline: Deadline) -> None:
        try:
            from distributed import Client, KilledWorker
        except ImportError:
            raise InputError(
                option("--scheduler") + ' needs Dask: pip install ".[cluster]" in the carev-sat checkout'
            ) from None
        self._deadline = deadline
        self._failures = (CancelledError, KilledWorker, OSError)
        # The threads of each worker, when it last looked.
        self._threads: dict[str, int] = {}
        self._looked_at = -float("inf")
        self._workerless_since: float | None = None
        seconds = max(deadline.seconds_left or _CONNECT_SECONDS, 0.1)
        try:
            connecting = in_background(
                lambda: Client(address, timeout=min(seconds, _CONNECT_SECONDS), set_as_default=False)
            )
            self.client = awaited(connecting, deadline)
        except (OSError, ValueError, RuntimeError, UndecidedError) as error:
            reason = error.message if isinstance(error, UndecidedError) else str(error)
            raise InputError(f"cannot reach a Dask scheduler at {quoted(address, 200)}: " + reason) from None

    def ask(self, function: Callable[..., Result], *arguments: Any, **options: Any) -> Result:
        """Calls the client in the background, so that the deadline and an interrupt can end the wait."""
        try:
            return awaited(in_background(lambda: function(*arguments, **options)), self._deadline)
        except self._failures as error:
            raise UndecidedError(f"the cluster failed: {' '.join(str(error).split())}") from None

    def look(self) -> int:
        """Check any new workers, now and then, and count the threads of all."""
        try:
            self._deadline.check()
            if time.monotonic() > self._looked_at + _LOOK_SECONDS:
                if self.client.status != "running":
                    raise UndecidedError("the connection to the Dask scheduler was lost")
                known = self._threads
                self._threads = self.ask(self.client.nthreads)
                self._check_releases([worker for worker in self._threads if worker not in known])
                self._note_absence()
                self._looked_at = time.monotonic()
        except UndecidedError as error:
            if self._workerless_since is None:
                raise
            raise UndecidedError(error.message + ", and the Dask scheduler has no workers", mend="start one") from None
        return sum(self._threads.values())

    def results(self, futures: list[Any]) -> list[Any]:
        try:
            return list(self.ask(self.client.gather, futures))
        except (ImportError, AttributeError) as error:
            self._check_releases(list(self.ask(self.client.nthreads)))
            raise _mismatch("a worker", f"cannot run the pieces ({error})", release()) from None

    def close(self) -> None:
        with suppress(Exception):
            in_background(lambda: self.client.close(timeout=1)).result(1.5)

    def _check_releases(self, workers: list[str]) -> None:
        """Refuses a worker with another release, or with another format of pieces."""
        if not workers:
            return
        for what, name in (("carev-sat", _VERSION), ("pieces of format", f"{__name__}:PIECES_FORMAT")):
            ours = pkgutil.resolve_name(name)
            found = self.ask(self.client.run, pkgutil.resolve_name, name, workers=workers, on_error="return")
            for worker, theirs in found.items():
                if isinstance(theirs, ImportError | AttributeError):
                    raise _mismatch(f"the worker {worker}", f"lacks this release of carev-sat ({theirs})", release())
                # Any other error is that of a worker that has just left.
                if theirs != ours and not isinstance(theirs, Exception):
                    raise _mismatch(f"the worker {worker}", f"has {what} {theirs}", release())

    def _note_absence(self) -> None:
        if self._threads:
            self._workerless_since = None
        elif self._workerless_since is None:
            self._workerless_since = time.monotonic()
            tell("waiting, as the Dask scheduler has no workers")
        elif self._deadline.seconds_left is None and time.monotonic() > self._workerless_since + _WORKERLESS_SECONDS:
            raise UndecidedError(f"gave up after {_WORKERLESS_SECONDS} s without a " + option("--timeout"))


def _mismatch(who: str, finding: str, expected: str) -> InputError:
    return InputError(f"{who} {finding}, and this is {expected}", mend="install the same release on every worker")

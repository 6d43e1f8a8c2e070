"""Choosing the search for a census, and running its pieces."""

import math
from collections import deque
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

from carev_sat.engines.batch import ALL_SIZES
from carev_sat.methods.census import branches, pieces, sizing
from carev_sat.methods.census.backtracking import checks_whole_ring
from carev_sat.methods.census.checkpoint import Progress
from carev_sat.methods.census.cluster import on_cluster
from carev_sat.methods.census.job import BACKTRACKING, PROPAGATING, Job, Outcome
from carev_sat.methods.searches.propagating import setup as propagating
from carev_sat.runtime import costs
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.notices import tell
from carev_sat.runtime.threads import in_threads

_QUICK_SECONDS = 2
_SMALL_ENTRIES, _SMALL_SPACE = 27, 10**9
_HOPELESS_LOG10 = 15
# It names the meaning of a pending table: its outputs, and the order in which symmetries are compared.
_FINGERPRINT = "least of each orbit, words of short period first"


@dataclass(frozen=True)
class Plan:
    """`run(stop, piece)` does one of `pieces`. The whole job is about `work` and `seconds` on one core."""

    job: Job
    start: Progress
    run: Callable[[bytearray, Any], Outcome]
    pieces: Iterable[Any]
    work: float
    seconds: float

    def total_work(self, state: Progress) -> int:
        finished = state.method == PROPAGATING and not state.pending
        return state.work if finished else max(int(self.work), state.work + len(state.pending))

    def announce(self, threads: int | None) -> None:
        seconds = self.seconds * (1 - self.start.work / max(self.total_work(self.start), 1))
        # In a large space, even a short estimate is news.
        is_a_large_search = self.start.method == PROPAGATING and self.job.space() > _SMALL_SPACE
        if seconds > _QUICK_SECONDS or (seconds and is_a_large_search):
            cores = f"{threads} cores" if (threads or 1) > 1 else "one core"
            tell(f"estimated time: {sizing.duration(seconds / (threads or 1))} on {cores}")

    def outcomes(self, threads: int, scheduler: str | None, deadline: Deadline) -> Generator[Outcome, None, None]:
        """In the order of the pieces, where those that a piece leaves come last."""
        waiting, stop = _Queue(self.pieces), bytearray(1)
        run = partial(self.run, stop)
        results = (
            in_threads(run, waiting, threads, deadline)
            if scheduler is None
            else on_cluster(scheduler, run, waiting, deadline)
        )
        try:
            for outcome in results:
                waiting.added.extend(outcome.rest)
                yield outcome
        finally:
            stop[0] = 1
            results.close()


class _Queue:
    """An iterator that goes on after its end, once more is added."""

    def __init__(self, first: Iterable[Any]) -> None:
        self._first, self.added = iter(first), deque[Any]()

    def __iter__(self) -> "_Queue":
        return self

    def __next__(self) -> Any:
        with suppress(StopIteration):
            return next(self._first)
        if not self.added:
            raise StopIteration
        return self.added.popleft()


def plan_for(job: Job, method: str, start: Progress | None, deadline: Deadline) -> Plan:
    suits = job.sample is None and (job.number_conserving or propagating.suits(job.wiring, job.strategy))
    if start:
        return _propagating(job, start, deadline) if start.method == PROPAGATING and suits else _fixed(job, start)
    if method == PROPAGATING and not suits:
        raise InputError(
            "the propagating search has a limit of 64 entries, and takes neither Strategy III nor a ring or "
            "reflecting lattice of no more cells than the width; leave --method out"
        )
    wiring = job.wiring
    on_one_ring = wiring.boundary.is_ring and wiring.n != ALL_SIZES and not job.number_conserving
    meets_permutive_rules = not suits or method == BACKTRACKING or (on_one_ring and method == "auto")
    if job.sample is None and meets_permutive_rules and _is_hopeless(job):
        raise sizing.too_large("months or years")
    # A short list takes about as long with either search, so it keeps the order that it has always had.
    keeps_its_order = method == "auto" and on_one_ring and job.listing and wiring.states**wiring.width <= _SMALL_ENTRIES
    if not suits or method == BACKTRACKING or keeps_its_order:
        if job.first_failure == 1 and job.sample is None and job.strategy != "III":
            raise InputError(
                "backtracking needs a ring on which the rules are reversible; give --first-failure 2 or more"
            )
        return _fixed(job, None)
    if method == "auto" and on_one_ring and checks_whole_ring(wiring):
        with suppress(InputError):
            return _fixed(job, None)
    found = branches.estimate(job, deadline)
    sizing.refuse_if_too_long(found.work * costs.A_UNIT_OF_PROPAGATION, found.rules * job.listing)
    first = branches.Branches(0, (branches.search_of(job).empty,))
    return _propagating(
        job, Progress(1, _FINGERPRINT, method=PROPAGATING, symmetric=job.symmetric, pending=(first,)), deadline, found
    )


def _is_hopeless(job: Job) -> bool:
    """Whether the permutive rules alone are too many to go through, which needs no search to tell."""
    states = job.wiring.states
    free_lines = states ** (1 if job.strategy == "III" else job.wiring.width - 1)
    return bool(math.log10(math.factorial(states)) * (free_lines - 2) > _HOPELESS_LOG10)


def _fixed(job: Job, start: Progress | None) -> Plan:
    split = pieces.split(job, start.cut if start else None)
    fresh = Progress(split.cut, split.fingerprint(), symmetric=job.symmetric)
    start = start if start and start.fingerprint == fresh.fingerprint else fresh
    return Plan(
        job,
        start,
        partial(pieces.run_piece, job, split.cut),
        split.pieces[start.done :],
        len(split.pieces),
        split.seconds,
    )


def _propagating(job: Job, start: Progress, deadline: Deadline, found: branches.Estimate | None = None) -> Plan:
    found = found or branches.estimate(job, deadline)
    if start.fingerprint != _FINGERPRINT:
        start = Progress(1, _FINGERPRINT)
    return Plan(job, start, partial(branches.run_piece, job), start.pending, found.work, found.seconds)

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
from carev_sat.runtime.messages import option
from carev_sat.runtime.notices import tell
from carev_sat.runtime.threads import in_threads

_QUICK_SECONDS = 2
_SMALL_ENTRIES = 27
_SMALL_SPACE = 10**9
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
        """What to show as the whole of the work. The estimate gives way once it is passed, or the job is done."""
        if state.method == PROPAGATING and not state.pending:
            return state.work
        return max(int(self.work), state.work + len(state.pending))

    def announce(self, threads: int | None) -> None:
        """Tells how long the rest will take. On a cluster the threads are not known, so it speaks of one core."""
        share_done = self.start.work / max(self.total_work(self.start), 1)
        seconds = self.seconds * (1 - share_done)
        # In a large space, even a short estimate is news.
        is_a_large_search = self.start.method == PROPAGATING and self.job.space() > _SMALL_SPACE
        if seconds > _QUICK_SECONDS or (seconds and is_a_large_search):
            threads = threads or 1
            cores = f"{threads} cores" if threads > 1 else "one core"
            tell(f"estimated time: {sizing.duration(seconds / threads)} on {cores}")

    def outcomes(self, threads: int, scheduler: str | None, deadline: Deadline) -> Generator[Outcome, None, None]:
        """The outcomes in the order of the pieces, where those that a piece leaves come last."""
        waiting = _Queue(self.pieces)
        stop = bytearray(1)
        run = partial(self.run, stop)
        if scheduler is None:
            results = in_threads(run, waiting, threads, deadline)
        else:
            results = on_cluster(scheduler, run, waiting, deadline)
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
        self._first = iter(first)
        self.added: deque[Any] = deque()

    def __iter__(self) -> "_Queue":
        return self

    def __next__(self) -> Any:
        with suppress(StopIteration):
            return next(self._first)
        if not self.added:
            raise StopIteration
        return self.added.popleft()


def plan_for(job: Job, method: str, start: Progress | None, deadline: Deadline) -> Plan:
    """The plan that goes on from `start`, or else the best new one. A census that is too large is refused."""
    can_propagate = job.sample is None and (job.number_conserving or propagating.suits(job.wiring, job.strategy))
    if start:
        if start.method == PROPAGATING and can_propagate:
            return _propagating(job, start, branches.estimate(job, deadline))
        return _fixed(job, start)
    if method == PROPAGATING and not can_propagate:
        raise InputError(
            "the propagating search has a limit of 64 entries, and takes neither Strategy III nor a ring or "
            "reflecting lattice of no more cells than the width",
            mend="leave " + option("--method") + " out",
        )
    wiring = job.wiring
    on_one_ring = wiring.boundary.is_ring and wiring.n != ALL_SIZES and not job.number_conserving
    must_backtrack = method == BACKTRACKING or not can_propagate
    may_backtrack = method == "auto" and on_one_ring
    if job.sample is None and (must_backtrack or may_backtrack) and _is_hopeless(job):
        raise sizing.too_large("months or years")
    # A short list takes about as long with either search, so it keeps the order that it has always had.
    keeps_its_order = may_backtrack and job.listing and wiring.states**wiring.width <= _SMALL_ENTRIES
    if must_backtrack or keeps_its_order:
        if job.first_failure == 1 and job.sample is None and job.strategy != "III":
            raise InputError(
                "backtracking needs a ring on which the rules are reversible",
                mend="give " + option("--first-failure", 2) + " or more",
            )
        return _fixed(job, None)
    if may_backtrack and checks_whole_ring(wiring):
        # If backtracking is refused as too long, the other search may still do.
        with suppress(InputError):
            return _fixed(job, None)
    return _new_propagating(job, deadline)


def _is_hopeless(job: Job) -> bool:
    """Whether the permutive rules alone are too many to go through, which needs no search to tell."""
    states = job.wiring.states
    lines = states if job.strategy == "III" else states ** (job.wiring.width - 1)
    # Each line of entries is a permutation, and symmetry saves about two of them.
    return bool(math.log10(math.factorial(states)) * (lines - 2) > _HOPELESS_LOG10)


def _fixed(job: Job, start: Progress | None) -> Plan:
    """The plan whose pieces are known beforehand. If `start` has other pieces, the plan's own start shows that."""
    split = pieces.split(job, start.cut if start else None)
    fingerprint = split.fingerprint()
    if start is None or start.fingerprint != fingerprint:
        start = Progress(split.cut, fingerprint, symmetric=job.symmetric)
    run = partial(pieces.run_piece, job, split.cut)
    return Plan(job, start, run, split.pieces[start.done :], work=len(split.pieces), seconds=split.seconds)


def _new_propagating(job: Job, deadline: Deadline) -> Plan:
    estimate = branches.estimate(job, deadline)
    listed = estimate.rules if job.listing else 0
    sizing.refuse_if_too_long(estimate.work * costs.A_UNIT_OF_PROPAGATION, listed)
    whole_search = branches.Branches(0, (branches.search_of(job).empty,))
    start = Progress(1, _FINGERPRINT, method=PROPAGATING, symmetric=job.symmetric, pending=(whole_search,))
    return _propagating(job, start, estimate)


def _propagating(job: Job, start: Progress, estimate: branches.Estimate) -> Plan:
    """The plan whose pieces leave further pieces. If `start` has other pieces, the plan's own start shows that."""
    if start.fingerprint != _FINGERPRINT:
        start = Progress(1, _FINGERPRINT)
    return Plan(job, start, partial(branches.run_piece, job), start.pending, estimate.work, estimate.seconds)

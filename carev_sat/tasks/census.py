"""Running a census from start, or from its checkpoint, to finish."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from functools import partial
from typing import IO

from carev_sat.methods.census import checkpoint as stored
from carev_sat.methods.census import sizing
from carev_sat.methods.census.job import METHODS, SPACES, Job, Outcome, Tally
from carev_sat.methods.census.plans import Plan, plan_for
from carev_sat.model.tables.strategies import check_strategy_width
from carev_sat.notation.boundaries import is_open
from carev_sat.results.census import Census
from carev_sat.rules.placing import wiring_for
from carev_sat.rules.rule import Rule
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import FaultError, InputError
from carev_sat.runtime.limits import one_of, whole_number
from carev_sat.runtime.output import Abandon, FilePath, Write, file_errors, is_stream, write_all, writing
from carev_sat.runtime.seeds import chosen_seed
from carev_sat.runtime.threads import interruptibly, job_count
from carev_sat.tasks.verify import verify
from carev_sat.tasks.verify_many import size_or_all

MAX_SAMPLES = 10**15
# The least and the most seconds between two saves. Within those, saving takes a fiftieth of the time.
_SAVE_SECONDS, _LONGEST_UNSAVED, _WORK_FOR_A_SAVE = 0.5, 20, 50


def census(
    states: int = 2,
    n: int | str | None = None,
    *,
    all_sizes: bool = False,
    strategy: str = "any",
    width: int = 3,
    left: int | None = None,
    boundary: str = "periodic",
    inequivalent: bool = False,
    by_spectrum: bool = False,
    sample: int | None = None,
    seed: int | None = None,
    output: FilePath | None = None,
    checkpoint: FilePath | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    timeout: float | None = None,
    progress: Callable[[int, int], None] | None = None,
    method: str = "auto",
    symmetry: bool = True,
    first_failure: int | None = None,
    number_conserving: bool = False,
) -> Census:
    """Count the reversible rules of one shape.

    Args:
        states: The states of a cell.
        n: The number of cells.
        all_sizes: Asks for every size, in place of `n`.
        strategy: `"I"`, `"II"` or `"III"` as in `generate`, `"balanced"` or `"any"`.
        width: The cells in a neighbourhood.
        left: How many of those lie to the left of the cell. By default they are centred.
        boundary: `"periodic"`, `"null"`, `"fixed:A,B"`, `"reflective"` or `"adiabatic"`.
        inequivalent: Counts families under relabelling and mirroring.
        by_spectrum: Also counts the rules of each spectrum.
        sample: Draws so many random rules, in place of all.
        seed: Makes the random choices repeat.
        output: A path for the rules, one a line.
        checkpoint: A path from which the same call resumes.
        jobs: The number of threads. By default, one for each core.
        scheduler: The address of a Dask scheduler.
        timeout: The most seconds to spend.
        progress: Called with `(done, total)` as the work goes on.
        method: `"auto"`, or for a second opinion `"propagating"` or `"backtracking"`.
        symmetry: If false, the search meets every rule itself.
        first_failure: Counts where those rules first fail that are reversible on every smaller ring.
        number_conserving: Only rules that keep the sum of the states on every ring.

    Returns:
        The counts.

    Raises:
        InputError: The input is malformed or past a limit.
        UndecidedError: Time ran out. The checkpoint is saved.

    Examples:
        >>> from carev_sat import census
        >>> census(3, all_sizes=True).reversible
        1800
    """
    if first_failure is not None:
        first_failure, all_sizes = whole_number(first_failure, "--first-failure", 1), True
        if n is not None or is_open(boundary):
            raise InputError("--first-failure goes through every size of a ring; leave -n and --boundary out")
    wiring = wiring_for(size_or_all(n, all_sizes), states, width, left, boundary)
    strategy = one_of(strategy, "strategy", SPACES)
    check_strategy_width(strategy, width)
    threads, deadline = job_count(jobs), Deadline(timeout)
    _check_combination(sample, seed, inequivalent, jobs, scheduler, output, checkpoint)
    job = Job(wiring, strategy, None, None, bool(inequivalent), bool(by_spectrum), output is not None, bool(symmetry))
    job = replace(job, first_failure=first_failure, number_conserving=bool(number_conserving))
    method = one_of(method, "method", ("auto", *METHODS))
    if number_conserving and (sample is not None or method != "auto"):
        raise InputError("--number-conserving has a search of its own; leave --sample and --method out")
    if sample is not None and (method != "auto" or not symmetry):
        raise InputError("--method and --no-symmetry are for a full census; a sample searches nothing")
    with stored.held(checkpoint):
        stored_job, start = (stored.load(checkpoint) if checkpoint is not None else None) or ({}, None)
        if sample is not None:
            seed = chosen_seed(stored_job.get("seed") if seed is None else seed)
            job = replace(job, sample=whole_number(sample, "the sample size", 1, MAX_SAMPLES), seed=seed)
        if checkpoint is not None and start:
            stored.check_same_job(checkpoint, stored_job, job)
            if start.symmetric != job.symmetric or method not in ("auto", start.method):
                raise stored.refusal(
                    checkpoint, f"is of the {start.method} search, {'with' if start.symmetric else 'without'} symmetry"
                )
        if method == "auto" and (count := job.count_by_formula()) is not None:
            return _result(job, Tally(count))
        plan = interruptibly(lambda own: plan_for(job, method, start, own), deadline)
        if checkpoint is not None and start and start.fingerprint != plan.start.fingerprint:
            raise stored.refusal(checkpoint, "splits the work in another way")
        plan.announce(None if scheduler else threads)
        with (
            _listing(output, checkpoint, plan.start) as listing,
            closing(plan.outcomes(threads, scheduler, deadline)) as outcomes,
        ):
            tally = _commit(job, plan, outcomes, listing, checkpoint, progress)
    return _result(job, tally)


@contextmanager
def _listing(output: FilePath | None, checkpoint: FilePath | None, start: stored.Progress) -> Iterator[Write | None]:
    """Where rules are written as they come. They reach `output` only when the census is complete."""
    if output is None:
        yield None
    elif checkpoint is None:
        with writing(output) as write:
            yield write
    else:
        # A bad path should fail now, and not after hours.
        if not is_stream(output):
            with writing(output):
                raise Abandon
        with stored.open_listing(checkpoint, start) as kept:
            with file_errors(checkpoint, "write the rules of"):
                yield partial(_append, kept)
            kept.seek(0)
            with writing(output) as write:
                while block := kept.read(2**20):
                    write(block)


def _append(kept: IO[bytes], text: bytes) -> None:
    """No text means that all so far must reach the disk."""
    write_all(kept.fileno(), text) if text else os.fsync(kept.fileno())


def _check_combination(
    sample: int | None,
    seed: int | None,
    inequivalent: bool,
    jobs: int | None,
    scheduler: str | None,
    output: FilePath | None,
    checkpoint: FilePath | None,
) -> None:
    if sample is None and seed is not None:
        raise InputError("--seed needs --sample; a full census draws nothing at random")
    if sample is not None and inequivalent:
        raise InputError("--inequivalent needs a full census; a sample does not tell the number of families")
    if scheduler is not None and (jobs is not None or not scheduler.strip()):
        raise InputError("--scheduler takes an address such as tcp://127.0.0.1:8786, and no --jobs")
    if output is not None and checkpoint is not None:
        own_files = {os.path.realpath(checkpoint), os.path.realpath(f"{os.fspath(checkpoint)}.rules")}
        if os.path.realpath(output) in own_files:
            raise InputError("the list of rules would overwrite the checkpoint; give them different names")


def _commit(
    job: Job,
    plan: Plan,
    outcomes: Iterator[Outcome],
    listing: Write | None,
    checkpoint: FilePath | None,
    progress: Callable[[int, int], None] | None,
) -> Tally:
    """Add up the results. `state` changes in one step, after a piece's rules are written."""

    state = plan.start

    def save() -> float:
        """Gives the time for the next save, which a long list of pending pieces puts off."""
        started = time.monotonic()
        if checkpoint is not None:
            if listing:
                listing(b"")
            stored.save(checkpoint, job, state)
        return time.monotonic() + min(
            max(_SAVE_SECONDS, _WORK_FOR_A_SAVE * (time.monotonic() - started)), _LONGEST_UNSAVED
        )

    due = save()
    try:
        for outcome in outcomes:
            following = state.after(outcome)
            if listing and outcome.listing:
                sizing.refuse_if_list_too_long(following.tally.families if job.inequivalent else following.tally.rules)
                listing(outcome.listing)
            state = following
            if progress:
                progress(state.work, plan.total_work(state))
            if time.monotonic() > due:
                due = save()
    except BaseException:
        # On a full disk this fails too, and the last checkpoint stands.
        with suppress(InputError, OSError):
            save()
        raise
    save()
    return state.tally


def _result(job: Job, tally: Tally) -> Census:
    wiring = job.wiring
    examples = tuple(_confirmed(job, *each) for each in sorted(tally.examples.items()))
    return Census(
        states=wiring.states,
        width=wiring.width,
        left=wiring.rule_left,
        boundary=str(wiring.boundary),
        n=wiring.n or None,
        strategy=job.strategy,
        total=job.sample or job.space(),
        rules=tally.rules,
        exact=job.sample is None,
        seed=job.seed,
        families=tally.families if job.inequivalent else None,
        spectra=tuple(sorted(tally.spectra.items(), key=lambda each: (-each[1], each[0]))) if job.by_spectrum else None,
        first_failure=job.first_failure,
        first_failures=tuple(sorted(tally.first_failures.items())) if job.first_failure else None,
        examples=examples if job.first_failure else None,
        number_conserving=job.number_conserving,
    )


def _confirmed(job: Job, size: int, table: str) -> tuple[int, str]:
    """By the tree, which shares nothing with the search. Where it outgrows its budget, the pair graph stands in."""
    rule = Rule.parse(table, form="table", states=job.wiring.states, width=job.wiring.width)
    for n in range(1, size + 1):
        verdict = verify(rule, n, engine="tree", witness=False)
        if bool(verify(rule, n, engine="pair") if verdict.reversible is None else verdict) != (n < size):
            raise FaultError(f"the rule {table} was counted as failing first at {size}, but not by its verdict at {n}")
    return size, table

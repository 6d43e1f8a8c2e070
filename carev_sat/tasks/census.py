"""Running a census from start, or from its checkpoint, to finish."""

import os
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from typing import Any

from carev_sat.methods.census import checkpoint as stored
from carev_sat.methods.census.committing import commit, listing_for
from carev_sat.methods.census.job import METHODS, SPACES, Job, Tally
from carev_sat.methods.census.plans import plan_for
from carev_sat.model.tables.strategies import check_strategy_width
from carev_sat.notation.boundaries import is_open
from carev_sat.results.census import Census
from carev_sat.rules.placing import wiring_for
from carev_sat.rules.rule import Rule
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import FaultError, InputError
from carev_sat.runtime.limits import one_of, whole_number
from carev_sat.runtime.messages import option
from carev_sat.runtime.output import FilePath
from carev_sat.runtime.seeds import chosen_seed
from carev_sat.runtime.threads import interruptibly, job_count
from carev_sat.tasks.verify import verify
from carev_sat.tasks.verify_many import size_or_all

MAX_SAMPLES = 10**15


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
        first_failure = _read_first_failure(first_failure, n, boundary)
        all_sizes = True
    wiring = wiring_for(size_or_all(n, all_sizes), states, width, left, boundary)
    strategy = one_of(strategy, "strategy", SPACES)
    check_strategy_width(strategy, width)
    threads = job_count(jobs)
    deadline = Deadline(timeout)
    _check_sample(sample, seed, inequivalent)
    _check_scheduler(scheduler, jobs)
    _check_paths(output, checkpoint)
    job = Job(
        wiring,
        strategy,
        inequivalent=bool(inequivalent),
        by_spectrum=bool(by_spectrum),
        listing=output is not None,
        symmetric=bool(symmetry),
        first_failure=first_failure,
        number_conserving=bool(number_conserving),
    )
    method = one_of(method, "method", ("auto", *METHODS))
    _check_method(job, method, sample)

    with stored.held(checkpoint):
        stored_job, start = _saved_in(checkpoint)
        if sample is not None:
            seed = chosen_seed(stored_job.get("seed") if seed is None else seed)
            job = replace(job, sample=whole_number(sample, "the sample size", 1, MAX_SAMPLES), seed=seed)
        if checkpoint is not None and start:
            stored.check_same_job(checkpoint, stored_job, job)
            stored.check_same_search(checkpoint, start, job, method)
        if method == "auto" and (count := job.count_by_formula()) is not None:
            return _result(job, Tally(count))
        plan = interruptibly(lambda own: plan_for(job, method, start, own), deadline)
        if checkpoint is not None and start and start.fingerprint != plan.start.fingerprint:
            raise stored.refusal(checkpoint, "splits the work in another way")
        plan.announce(None if scheduler else threads)
        with (
            listing_for(output, checkpoint, plan.start) as listing,
            closing(plan.outcomes(threads, scheduler, deadline)) as outcomes,
        ):
            tally = commit(plan, outcomes, listing, checkpoint, progress)
    return _result(job, tally)


def _read_first_failure(first_failure: int, n: int | str | None, boundary: str) -> int:
    name = option("--first-failure")
    first_failure = whole_number(first_failure, name, 1)
    if n is not None or is_open(boundary):
        raise InputError(
            name + " goes through every size of a ring",
            mend="leave " + option("-n") + " and " + option("--boundary") + " out",
        )
    return first_failure


def _check_sample(sample: int | None, seed: int | None, inequivalent: bool) -> None:
    if sample is None and seed is not None:
        raise InputError(
            option("--seed") + " needs " + option("--sample"), mend="a full census draws nothing at random"
        )
    if sample is not None and inequivalent:
        raise InputError(
            option("--inequivalent") + " needs a full census", mend="a sample does not tell the number of families"
        )


def _check_scheduler(scheduler: str | None, jobs: int | None) -> None:
    if scheduler is not None and (jobs is not None or not scheduler.strip()):
        raise InputError(
            option("--scheduler") + " takes an address such as tcp://127.0.0.1:8786, and no " + option("--jobs")
        )


def _check_paths(output: FilePath | None, checkpoint: FilePath | None) -> None:
    if output is None or checkpoint is None:
        return
    own_files = {os.path.realpath(checkpoint), os.path.realpath(stored.listing_path(checkpoint))}
    if os.path.realpath(output) in own_files:
        raise InputError("the list of rules would overwrite the checkpoint", mend="give them different names")


def _check_method(job: Job, method: str, sample: int | None) -> None:
    if job.number_conserving and (sample is not None or method != "auto"):
        raise InputError(
            option("--number-conserving") + " has a search of its own",
            mend="leave " + option("--sample") + " and " + option("--method") + " out",
        )
    if sample is not None and (method != "auto" or not job.symmetric):
        raise InputError(
            option("--method") + " and " + option("--no-symmetry") + " are for a full census",
            mend="a sample searches nothing",
        )


def _saved_in(checkpoint: FilePath | None) -> tuple[dict[str, Any], stored.Progress | None]:
    """The job and the progress of an earlier run. With no such run, the job has no fields."""
    if checkpoint is None:
        return {}, None
    return stored.load(checkpoint) or ({}, None)


def _result(job: Job, tally: Tally) -> Census:
    spectra = None
    if job.by_spectrum:
        # The commonest come first.
        spectra = tuple(sorted(tally.spectra.items(), key=lambda each: (-each[1], each[0])))
    first_failures = examples = None
    if job.first_failure:
        first_failures = tuple(sorted(tally.first_failures.items()))
        examples = tuple(sorted(tally.examples.items()))
        for size, table in examples:
            _confirm_first_failure(job, size, table)
    wiring = job.wiring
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
        spectra=spectra,
        first_failure=job.first_failure,
        first_failures=first_failures,
        examples=examples,
        number_conserving=job.number_conserving,
    )


def _confirm_first_failure(job: Job, size: int, table: str) -> None:
    """By the tree, which shares nothing with the search. Where it outgrows its budget, the pair graph stands in."""
    rule = Rule.parse(table, form="table", states=job.wiring.states, width=job.wiring.width)
    for n in range(1, size + 1):
        verdict = verify(rule, n, engine="tree", witness=False)
        if verdict.reversible is None:
            verdict = verify(rule, n, engine="pair")
        if bool(verdict) != (n < size):
            raise FaultError(f"the rule {table} was counted as failing first at {size}, but not by its verdict at {n}")

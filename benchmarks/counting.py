"""The census: the 3-state rules at n = 25, and the jobs that need propagation."""

import re
from collections.abc import Iterator
from functools import partial

from benchmarks.measure import Result, best_seconds, usage, within
from carev_sat import census

_JOBS = (
    ("all of Strategy I", "--strategy I", 5),
    ("all 3^27 rules", "", 30),
    ("10^8 Strategy I samples", "--strategy I --sample 1e8 --seed 1", 30),
)
_PROPAGATED = (
    ("--width 6 --all-sizes", 600),
    ("--states 4 --strategy I --all-sizes", 300),
    ("--states 6 --width 2 --all-sizes", 30),
    *((f"--states 3 -n 25 --boundary {boundary}", 30) for boundary in ("null", "fixed:1,2", "reflective", "adiabatic")),
    ("--width 5 -n 10 --boundary null", 60),
)


_QUESTIONS = (
    ("--width 5 --first-failure 7", 5),
    ("--states 3 --first-failure 5", 5),
    ("--states 5 --width 2 --first-failure 4", 5),
    ("--states 6 --width 2 --first-failure 5", 60),
    *((f"--states {states} --all-sizes --number-conserving", budget) for states, budget in ((5, 5), (6, 5), (7, 30))),
)
_LONG = (("--width 6 --first-failure 31", 3 * 3600), ("--states 8 --all-sizes --number-conserving", 1800))
_POWER_MAPS = ("--width 7 -n 7 --max-differential 2", "--width 8 -n 8 --max-differential 4 --min-nonlinearity 112")


def question_results() -> Iterator[Result]:
    """First failures, conserving rules and power maps, as whole processes."""
    for options, budget in _QUESTIONS:
        yield within(f"`{options}`", min(usage("census", *options.split()).seconds for _ in range(2)), budget)
    for options in _POWER_MAPS:
        seconds = [usage("generate", *options.split(), "--count", 3, "--seed", seed).seconds for seed in (0, 0, 1, 2)]
        yield within(f"`generate {options}`, the slowest of three seeds", max(seconds[1:]), 10)
    conserving = ("generate", "--states", 5, "--all-sizes", "--number-conserving", "--all")
    yield within("`generate --all` of the conserving rules of 5 states", usage(*conserving).seconds, 5)


def long_results() -> Iterator[Result]:
    for options, budget in _LONG:
        yield within(f"`{options}`", usage("census", *options.split()).seconds, budget)


def results() -> Iterator[Result]:
    peak = usage("census", "--states", 3, "-n", 25, "-o", "list", "--by-spectrum").megabytes
    for work, options, budget in _JOBS:
        used = usage("census", "--states", 3, "-n", 25, "--jobs", 2, *options.split())
        peak = max(peak, used.megabytes)
        yield within(work, used.seconds, budget)
    for options, budget in _PROPAGATED:
        used = usage("census", *options.split(), "--jobs", 2)
        peak = max(peak, used.megabytes)
        yield within(f"`{options}`", used.seconds, budget)
        if (estimate := re.search(r"estimated time: ([\d.]+) s", used.messages)) and used.seconds > 2:
            yield Result("its estimate, against its time", float(estimate[1]), used.seconds, at_most=3, at_least=1 / 3)
    both = (partial(census, 3, 25, method=method) for method in ("auto", "backtracking"))
    yield Result("3^27 rules, against the backtracking search", *best_seconds(*both, repeats=2), at_most=1)
    yield within("memory, the largest of these and of a listing", peak, 500, "MB")
    for work, options in (
        ("4 states, Strategy I, all sizes", {"states": 4, "all_sizes": True, "strategy": "I"}),
        ("10^7 samples", {"states": 3, "n": 25, "strategy": "I", "sample": 10**7, "seed": 1}),
    ):
        one, two = best_seconds(*(partial(census, jobs=jobs, **options) for jobs in (1, 2)), repeats=2)
        yield Result(f"{work}, one core against two", one, two, at_least=1.7)

"""The census of 3-state rules at n = 25."""

from collections.abc import Iterator
from functools import partial

from benchmarks.measure import Result, best_seconds, usage, within
from carev_sat import census

_JOBS = (
    ("all of Strategy I", "--strategy I", 5),
    ("all 3^27 rules", "", 30),
    ("10^8 Strategy I samples", "--strategy I --sample 1e8 --seed 1", 30),
)


def results() -> Iterator[Result]:
    peak = usage("census", "--states", 3, "-n", 25, "-o", "list", "--by-spectrum").megabytes
    for work, options, budget in _JOBS:
        used = usage("census", "--states", 3, "-n", 25, "--jobs", 2, *options.split())
        peak = max(peak, used.megabytes)
        yield within(work, used.seconds, budget)
    yield within("memory, the largest of these and of a listing", peak, 500, "MB")
    for work, options in (("3^27 rules", {}), ("10^7 samples", {"strategy": "I", "sample": 10**7, "seed": 1})):
        one, two = best_seconds(*(partial(census, 3, 25, jobs=jobs, **options) for jobs in (1, 2)), repeats=3)
        yield Result(f"{work}, one core against two", one, two, at_least=1.7)

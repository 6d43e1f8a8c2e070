"""`generate`, for requests that a known construction satisfies, and beside the paper's random sampling."""

import random
import time
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from benchmarks.measure import Result, best_seconds, usage, within
from carev_sat import Rule, generate, verify_many
from carev_sat.methods.census.job import Job
from carev_sat.methods.census.pieces import samples
from carev_sat.model.tables.strategies import linear_form
from carev_sat.rules.placing import wiring_for
from tests.methods.generate.requests import LARGE_SHAPES, SHAPES, request_and_rule

# The options, and the seconds allowed.
_REQUESTS = (
    *((f"--states 3 --strategy {name} --count 100", 2) for name in ("I", "II")),
    *((f"--states 3 --strategy {name} --all", 10) for name in ("I", "II")),
    *((f"--states {states} --strategy I --min-sensitivity 0.8", 20) for states in (7, 10, 16)),
    ("--states 8 --all-sizes --min-sensitivity 0.5", 20),
    ("--states 10 --strategy I --boundary null", 20),
    *((f"--states 6 --boundary {boundary}", 20) for boundary in ("reflective", "adiabatic")),
    *((f"--width {width}", 20) for width in (6, 7, 9)),
    ("--states 4 -n 7 --min-cycle 0.9", 20),
    ("--width 5 -n 5 --max-differential 2", 20),
    *((f"--cells-from 90,150 -n {n} --boundary null --maximal", 5) for n in (64, 128)),
    *((f"--cells-from all -n 128 --boundary {boundary}", 5) for boundary in ("periodic", "null")),
    ("--states 10 --strategy I --count 10", 20),
    ("--states 5 --strategy I --irreversible-at 24", 20),
)
_SWEPT_REQUESTS = 150
_ENTRIES_AT_ONCE = 10**7


def results() -> Iterator[Result]:
    peak = 0.0
    for request, budget in _REQUESTS:
        words = request.split()
        words += ["-n", "25"] * ("-n" not in words and "--all-sizes" not in words)
        words += ["--count", "3"] * ("--count" not in words and "--all" not in words)
        words += ["--nonlinear", "--uses-all-cells"] * ("90,150" not in words)
        runs = [usage("generate", *words, "--seed", seed) for seed in range(1 if "--all" in words else 5)]
        peak = max(peak, *(used.megabytes for used in runs))
        yield within(f"`{request}`", max(used.seconds for used in runs), budget)
        if request == "--states 3 --strategy I --all":
            found = len(Path("out").read_text().split())
            yield Result(
                "the rules that it gives, against guessing in that time",
                found,
                _guessed(runs[0].seconds),
                "rules",
                at_least=0.5,
            )
    yield within("memory, the largest of these", peak, 2000, "MB")
    rng = random.Random(0)
    requests = [request_and_rule(rng, SHAPES + LARGE_SHAPES)[0] for _ in range(_SWEPT_REQUESTS)]
    seconds = best_seconds(
        *(lambda each=each: next(generate(**each, seed=0, timeout=60)) for each in requests), repeats=1
    )
    yield within(f"the slowest of {_SWEPT_REQUESTS} requests made from known rules", max(seconds), 20)


def _guessed(seconds: float) -> int:
    """How many different rules random tables of Strategy I give in this time, for the same request."""
    job = Job(wiring_for(25, 3, 3, None, "periodic"), "I", sample=1, seed=1)
    end, batch, found = time.perf_counter() + seconds, _ENTRIES_AT_ONCE // 27, set[bytes]()
    for drawn in count(0, batch):
        if time.perf_counter() > end:
            break
        tables = samples(job, drawn, batch)
        found.update(map(bytes, tables[verify_many(tables, 25, states=3)]))
    return sum(min(Rule(table, 3).sensitivities) > 0 and linear_form(table, 3, 3) is None for table in found)

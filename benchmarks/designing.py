"""`generate`, beside the paper's random sampling for the same time."""

import time
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from benchmarks.measure import Result, usage, within
from carev_sat import Rule, verify_many
from carev_sat.model.lattice import lattice_for
from carev_sat.model.strategies import linear_form
from carev_sat.search.census.job import Job
from carev_sat.search.census.pieces import samples

# States, rules, seconds allowed, the size at which they are irreversible, the least sensitivity.
_ORDERS = (
    (3, 100, 20, None, 0),
    *((states, 10, 20, None, 0) for states in (4, 5, 6)),
    (10, 10, 120, None, 0),
    *((states, 3, 60, 24, 0) for states in (4, 5)),
    (4, 3, 60, None, 0.5),
)
_ENTRIES_AT_ONCE = 10**7


def results() -> Iterator[Result]:
    peak = 0.0
    for states, rules, budget, bad_size, sensitivity in _ORDERS:
        options = {"--irreversible-at": bad_size, "--min-sensitivity": sensitivity}
        extra = "".join(f" {name} {value}" for name, value in options.items() if value)
        for strategy in ("I", "II"):
            order = f"--states {states} --strategy {strategy} --count {rules}{extra}"
            used = usage("generate", *order.split(), "-n", 25, "--uses-all-cells", "--nonlinear", "--seed", 1)
            if len(set(Path("out").read_text().split())) != rules:
                raise RuntimeError(f"generate {order} gave too few rules")
            peak = max(peak, used.megabytes)
            drawn, found = _sampled(states, strategy, used.seconds, bad_size, sensitivity)
            yield within(f"`{order}`; sampling finds {found:,} in {drawn / 1e6:.1f} M", used.seconds, budget)
    yield within("memory, the largest of these", peak, 2000, "MB")


def _sampled(states: int, strategy: str, seconds: float, bad_size: int | None, sensitivity: float) -> tuple[int, int]:
    """How many random rules of the strategy are tried in this time, and how many meet the same order."""
    job = Job(lattice_for(25, states, 3, None, "periodic"), strategy, sample=1, seed=1)
    end, batch, found = time.perf_counter() + seconds, _ENTRIES_AT_ONCE // states**3, set[bytes]()
    for drawn in count(0, batch):
        if time.perf_counter() > end:
            break
        tables = samples(job, drawn, batch)
        tables = tables[verify_many(tables, 25, states=states)]
        found.update(map(bytes, tables[~verify_many(tables, bad_size, states=states)] if bad_size else tables))
    mixed = (table for table in found if min(Rule(table, states).sensitivities) >= max(sensitivity, 1e-9))
    return drawn, sum(linear_form(table, states, 3) is None for table in mixed)

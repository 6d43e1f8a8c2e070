"""The encodings, and the solvers that python-sat ships. Times include building the formula."""

import random
from collections.abc import Iterator
from functools import partial
from typing import Any

from benchmarks.measure import PAPER_RULE, Result, best_seconds, usage, within
from carev_sat import Cells, Rule, verify
from carev_sat.engines.sat.options import SOLVERS

_SOLVER_TIMEOUT = 10


def results() -> Iterator[Result]:
    solve = partial(_solve, PAPER_RULE)
    (plain,) = best_seconds(partial(solve, 1001, encoding="plain"), repeats=1)
    short, long = best_seconds(partial(solve, 1001), partial(solve, 10_001), repeats=3)
    yield Result("n = 1,001, the plain encoding against the default", plain, short, at_least=5)
    yield Result("n = 10,001, against n = 1,001", long, short, at_most=15)
    yield within(
        "n = 10,001, memory", usage("verify", PAPER_RULE, "-n", 10_001, "--engine", "sat").megabytes, 2000, "MB"
    )
    for states, budget in ((5, 1), (7, 3)):
        (seconds,) = best_seconds(partial(_solve, Rule.from_formula("x+y+z", states=states), 25), repeats=3)
        yield within(f"x+y+z mod {states}, n = 25", seconds, budget)


def solver_results() -> Iterator[Result]:
    """Each solver's total time, against the default's. A case that runs out of time counts as its timeout."""
    mod_5, mod_7 = (Rule.from_formula("x+y+z", states=states) for states in (5, 7))
    linear, one_sided = (Cells(random.Random(0).choices(rules, k=2000)) for rules in ([90, 150], [60, 204, 195, 51]))
    rings = [(PAPER_RULE, 1000), (PAPER_RULE, 1001), (PAPER_RULE, 10_001), (mod_5, 25), (mod_7, 25)]
    others = [(90, 2000, "null"), (mod_5, 51, "null"), (PAPER_RULE, 1001, "reflective")]
    suites = {
        "rings": [(rule, n, "periodic") for rule, n in rings],
        "other lattices": [*others, (linear, 1000, "periodic"), (one_sided, 2000, "null")],
    }
    for name, cases in suites.items():
        totals = {}
        for solver in ("auto", *SOLVERS):
            ask = partial(verify, engine="sat", solver=solver, timeout=_SOLVER_TIMEOUT)
            totals[solver] = sum(best_seconds(*(partial(ask, rule, n, boundary=b) for rule, n, b in cases), repeats=1))
        default = totals.pop("auto")
        for solver in sorted(totals, key=totals.__getitem__):
            yield Result(f"{name}: `{solver}`, against the default", totals[solver], default)


def _solve(rule: Rule | str, n: int, **options: Any) -> None:
    if not verify(rule, n, engine="sat", **options):
        raise RuntimeError(f"SAT calls {rule} irreversible at {n}")

"""Maps that are made of steps, as whole processes."""

import json
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.measure import PAPER_RULE, Result, best_seconds, usage, within


def results() -> Iterator[Result]:
    readme = partial(usage, "verify", PAPER_RULE, "-n", 25)
    cipher = partial(usage, "verify", "x_i + x_{i+3} + x_{i+8} then *01", "-n", 257, "--rounds", 8)
    yield Result("θ and then χ at n = 257, 8 rounds, against one table", *best_seconds(cipher, readme), at_most=3)
    tables = partial(usage, "verify", "210 then 150 then 45", "-n", "10^18+1")
    many, one = best_seconds(partial(tables, "--rounds", 10**6), tables)
    yield Result("three tables at n = 10^18+1, a million rounds against one", many, one, at_most=2)
    steps = " then ".join(["150", "x[i] + x[i+3] + x[i+8]", "105", "0*10", "170"] * 2 + ["110"])
    used = usage("verify", steps, "-n", 10**5, statuses=(1,))
    yield within("the collision of a last step after ten reversible ones, n = 10^5", used.seconds, 5)
    used = usage("measure", 30, "--from", "0" * 39 + "1", "--json")
    found = json.loads(Path("out").read_text())
    rate = (found["period"] + found["transient"]) / used.seconds
    yield Result(
        "a row of rule 30 at n = 40: its period and transient, over the time", rate, 10**7, "a second", at_least=1
    )

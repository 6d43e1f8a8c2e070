"""Writing and checking certificates, as whole processes."""

from collections.abc import Iterator

import numpy as np

from benchmarks.measure import PAPER_RULE, Result, usage, within
from benchmarks.wide_tables import hard_rules
from carev_sat import generate


def results() -> Iterator[Result]:
    commands = (("verify", PAPER_RULE, "-n", 25), ("spectrum", PAPER_RULE, "--certificate", "c"), ("check", "c"))
    turns = [[usage(*command).seconds for command in commands] for _ in range(10)]
    plain, writing, checking = map(min, zip(*turns, strict=True))
    yield Result("the paper's rule: `spectrum` with a certificate, against `verify`", writing, plain, at_most=2)
    yield Result("`check` of that, against `verify`", checking, plain, at_most=2)
    (six_states,) = generate(6, 25, irreversible_at=24, nonlinear=True, uses_all_cells=True, seed=0)
    for name, rule, states, budget in (
        ("the paper's rule", PAPER_RULE, 3, 10),
        ("a rule of 6 states", six_states, 6, 60),
    ):
        usage("spectrum", rule, "--states", states, "--certificate", "Rule.v")
        yield within(f"`coqc` on {name}", usage("Rule.v", program=("coqc",)).seconds, budget)
    times = []
    for shape in ((16, 3), (3, 6), (2, 9)):
        for place, rule in enumerate(hard_rules(*shape, np.random.default_rng(shape))):
            options = (
                "--states",
                rule.states,
                "--boundary",
                "null" if place == 1 else "periodic",
                "--certificate",
                "c",
            )
            times.append((usage("spectrum", rule, *options).seconds, usage("check", "c").seconds))
    for work, seconds in zip(("writing", "checking"), zip(*times, strict=True), strict=True):
        yield within(f"{work} a spectrum, the slowest of {len(times)} of the largest tables", max(seconds), 20)

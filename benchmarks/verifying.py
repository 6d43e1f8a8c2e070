"""One rule, many rules, and every size at once."""

import json
import random
import sys
from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from benchmarks import plain_tree
from benchmarks.measure import PAPER_RULE, Result, best_seconds, usage, within
from carev_sat import Rule, census, generate, spectrum, verify, verify_many

_BASELINE_RULES = 10_000
_SIZES = (7, 24, 25, 10**18, 10**18 + 1)
_LINEAR = ("x+y+z", "x+3*y+2*z", "2*x+y+3*z", "x+z")


def results() -> Iterator[Result]:
    yield _start_up()
    at_101, odd, even = best_seconds(*(partial(verify, PAPER_RULE, n) for n in (101, 10**18 + 1, 10**18)), repeats=30)
    yield Result("n = 10^18+1, against n = 101", odd, at_101, at_most=1.5)
    yield Result("n = 10^18 with its collision, against n = 101", even, at_101, at_most=1.5)
    yield from _many()
    yield from _many_reversible()
    yield _three_state_spectra()
    yield from _many_states()


def strategy_one(count: int) -> NDArray[np.uint8]:
    columns = np.tile(np.arange(3, dtype=np.uint8)[None, :, None], (count, 1, 9))
    return np.random.default_rng(0).permuted(columns, axis=1).reshape(count, 27)


def _start_up() -> Result:
    bare = partial(usage, "-c", "import click", program=(sys.executable,))
    turns = [(usage("verify", PAPER_RULE, "-n", 25).seconds, bare().seconds) for _ in range(20)]
    ours, theirs = map(min, zip(*turns, strict=True))
    return Result("`verify` as a process, against `import click`", ours, theirs, at_most=2)


def _many() -> Iterator[Result]:
    tables = strategy_one(10**6)
    one, two = best_seconds(*(partial(verify_many, tables, 25, jobs=jobs) for jobs in (1, 2)), repeats=10)
    sample, found = tables[:_BASELINE_RULES].tolist(), list[bool]()
    (plain,) = best_seconds(lambda: found.extend(plain_tree.is_reversible(each, 3, 25) for each in sample), repeats=1)
    if found != verify_many(tables[:_BASELINE_RULES], 25).tolist():
        raise RuntimeError("the plain tree and verify_many disagree")
    rates = len(tables) / one, len(sample) / plain
    yield Result("`verify_many` on one core, against a plain tree", *rates, "rules/s", at_least=1000)
    yield Result("`verify_many`, 10^6 rules, one core against two", one, two, at_least=1.7)


def _many_reversible() -> Iterator[Result]:
    census(3, 25, output="rules")
    with open("rules") as listed:
        tables = np.array([list(Rule.parse(line.strip()).table) for line in listed], np.uint8)
    for n in ("25", "10^18+1"):
        (seconds,) = best_seconds(partial(verify_many, tables, n, jobs=1), repeats=30)
        work = f"`verify_many` on one core, {len(tables):,} reversible rules at n = {n}"
        yield Result(work, len(tables) / seconds, 1_500_000, "rules/s", at_least=1)


def _three_state_spectra() -> Result:
    rng = random.Random(0)
    census(3, 7, output="rules")
    with open("rules") as listed:
        rules = [Rule.parse(line.strip()) for line in rng.sample(list(listed), 1000)]
    rules += [Rule(table, 3) for table in strategy_one(1000)]
    rules += [Rule(rng.choices(range(3), k=27), 3) for _ in range(1000)]
    slowest = max(rules, key=lambda rule: best_seconds(partial(spectrum, rule), repeats=2))
    times = best_seconds(partial(spectrum, slowest), partial(verify, PAPER_RULE, 25), repeats=30)
    return Result(f"`spectrum`, slowest of {len(rules):,} 3-state rules, against one `verify`", *times, at_most=2)


def _many_states() -> Iterator[Result]:
    rng, rules = random.Random(0), list[Rule]()
    for states in (5, 7, 9, 10):
        rules += [Rule.from_formula(formula, states=states) for formula in _LINEAR]
        columns = [rng.sample(range(states), states) for _ in range(states**2)]
        rules.append(Rule([output for column in columns for output in column], states))
        rules.append(Rule(rng.choices(range(states), k=states**3), states))
        rules += generate(states, 25, uses_all_cells=True, nonlinear=True, seed=0)
    cases = [(rule, n) for rule in rules for n in _SIZES]
    rule, n = max(cases, key=lambda case: best_seconds(partial(verify, *case), repeats=1))
    used = usage("verify", rule, "--states", rule.states, "-n", n, statuses=(0, 1))
    yield within(f"`verify`, slowest of {len(cases)} cases of 5 to 10 states", used.seconds, 2)
    with open("cases.jsonl", "w") as file:
        file.writelines(json.dumps(rule.to_json() | {"n": n}) + "\n" for rule, n in cases)
    yield within("memory for all those cases", usage("verify", "--file", "cases.jsonl").megabytes, 500, "MB")
    slowest = max(best_seconds(*(partial(spectrum, rule) for rule in rules), repeats=1))
    yield within(f"`spectrum`, slowest of those {len(rules)} rules", slowest, 2)

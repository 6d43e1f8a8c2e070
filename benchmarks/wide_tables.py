"""A hunt for the slowest table of up to 256 de Bruijn vertices, among the kinds that are hard for some engine."""

import random
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

import numpy as np

from benchmarks.measure import Result, best_seconds, usage, within
from carev_sat import Rule, spectrum, verify

_SHAPES = ((16, 3), (13, 3), (11, 3), (6, 4), (5, 4), (4, 5), (3, 6), (2, 9))
_BOUNDARIES = ("null", "reflective", "adiabatic")


def results() -> Iterator[Result]:
    rng, cases = random.Random(0), list[tuple[Rule, str, int | None]]()
    for rule in (rule for shape in _SHAPES for rule in hard_rules(*shape, np.random.default_rng(shape))):
        sizes = None, rng.choice([5, 7, 11, 25]), 10**18 + 9
        cases += [(rule, *each) for each in product(["periodic", rng.choice(_BOUNDARIES)], sizes)]
    for name in ("verify", "spectrum"):
        own = [case for case in cases if (case[2] is None) == (name == "spectrum")]
        seconds = best_seconds(*(_call(*case) for case in own), repeats=1)
        rule, boundary, n = own[seconds.index(max(seconds))]
        yield within(
            f"`{name}`, the slowest of {len(own)} cases: {rule.states} states, width {rule.width}, {boundary}",
            max(seconds),
            1,
        )
        options = ("--states", rule.states, "--boundary", boundary, *(("-n", n) if n else ()))
        yield within("the same, as a process", usage(name, rule, *options, statuses=(0, 1)).seconds, 1)


def _call(rule: Rule, boundary: str, n: int | None) -> Callable[[], object]:
    return partial(spectrum, rule, boundary=boundary) if n is None else partial(verify, rule, n, boundary=boundary)


def hard_rules(states: int, width: int, rng: np.random.Generator) -> list[Rule]:
    """Linear; relabelled; that with two entries swapped; permutive in the first or the middle cell; balanced."""
    cells, weights = np.indices((states,) * width).reshape(width, -1), rng.integers(1, states, width)
    weights[0] = 1
    relabelled = rng.permutation(states)[weights @ rng.permutation(states)[cells] % states]
    swapped, other = relabelled.copy(), np.flatnonzero(relabelled != relabelled[5])[7]
    swapped[[5, other]] = swapped[[other, 5]]
    permutive = [rng.permuted(cells[cell].reshape((states,) * width), axis=cell).ravel() for cell in (0, width // 2)]
    tables = (weights @ cells % states, relabelled, swapped, *permutive, rng.permutation(cells[0]))
    return [Rule(table.astype(np.uint8).tobytes(), states, width) for table in tables]

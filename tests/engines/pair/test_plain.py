"""The tests' own pair graph, against brute force and a separate program."""

import random

from tests import oracle
from tests.engines.pair import cases, plain


def test_it_agrees_with_brute_force():
    rng, verdicts = random.Random(0), []
    for subject in cases.small_rules() + cases.lists_of_rules():
        n, boundary = rng.randint(3, 7 if plain.rules_of(subject)[0].states == 2 else 4), rng.choice(oracle.BOUNDARIES)
        verdicts.append(oracle.reversible(subject, n, boundary))
        assert (n in plain.reversible_sizes(subject, boundary)) == verdicts[-1]
    assert min(verdicts.count(True), verdicts.count(False)) >= 10


def test_it_gives_the_awkward_sizes():
    for rule, row in zip(cases.awkward_rules(), oracle.AWKWARD_ROWS, strict=True):
        sizes = [str(n) for n in plain.reversible_sizes(rule) if n <= 30]
        assert sizes == row["reversible_sizes_up_to_30"].split()

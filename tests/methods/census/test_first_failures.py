"""Where rules first fail, and the rules that conserve the number."""

import json
from collections import Counter
from itertools import product

import numpy as np
import pytest

from carev_sat import InputError, Rule, UndecidedError, census, generate, measure, spectrum, verify, verify_many
from tests import oracle


def by_the_batch(states, width, strategy="any", up_to=12):
    """Each table's first failure, size by size, or None."""
    tables = np.array(list(product(range(states), repeat=states**width)), np.uint8)
    if strategy != "any":
        tables = tables[[strategy in Rule(table, states, width).strategies for table in tables.tolist()]]
    first = np.zeros(len(tables), int)
    for n in range(up_to, 0, -1):
        first[~verify_many(tables, n, states=states, width=width)] = n
    return Counter(first.tolist())


def test_wolframs_counts_for_elementary_rules():
    found = census(first_failure=1)
    assert (found.first_failures, found.reversible) == (((1, 128), (2, 64), (3, 44), (4, 14)), 6)
    for size, example in found.examples:
        assert [oracle.reversible(example, n) for n in range(1, size + 1)] == [True] * (size - 1) + [False]


@pytest.mark.parametrize(
    ("states", "width", "strategy", "largest"), [(2, 4, "any", 7), (2, 4, "I", 7), (3, 2, "any", 3)]
)
def test_against_every_table(states, width, strategy, largest):
    expected = by_the_batch(states, width, strategy)
    assert max(expected) == largest
    for start, symmetry in product(range(1, largest + 2), (True, False)):
        found = census(states, width=width, strategy=strategy, first_failure=start, symmetry=symmetry)
        assert dict(found.first_failures) == {n: count for n, count in expected.items() if n >= start}
        assert found.reversible == expected[0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("states", "width", "start", "strategy"), [(2, 5, 6, "I"), (3, 3, 5, "any"), (3, 3, 4, "I"), (4, 2, 3, "any")]
)
def test_backtracking_agrees(states, width, start, strategy):
    options = {"width": width, "first_failure": start, "strategy": strategy}
    ours, theirs = (census(states, method=method, **options) for method in ("propagating", "backtracking"))
    assert (ours.first_failures, ours.rules) == (theirs.first_failures, theirs.rules)


def test_strategy_three():
    found = census(3, strategy="III", first_failure=1)
    assert found.reversible + sum(dict(found.first_failures).values()) == found.total == 420


@pytest.mark.parametrize(
    "options", [{"width": 5, "first_failure": 7}, {"states": 6, "all_sizes": True, "number_conserving": True}]
)
@pytest.mark.slow
def test_a_checkpoint_resumes(options, tmp_path):
    def interrupt(done, total):
        calls.append(done)
        if len(calls) == 3:
            raise UndecidedError("interrupted")

    calls, path = [], tmp_path / "checkpoint"
    with pytest.raises(UndecidedError):
        census(**options, checkpoint=path, progress=interrupt)
    assert json.loads(path.read_text())["version"] == 3
    with pytest.raises(InputError, match="another job"):
        census(options.get("states", 2), width=options.get("width", 3), all_sizes=True, checkpoint=path)
    assert census(**options, checkpoint=path) == census(**options)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("first_failure", {"width": 5, "first_failure": 7}),
        ("conserving", {"states": 6, "all_sizes": True, "number_conserving": True}),
    ],
)
def test_stored_checkpoints_of_format_3_resume(name, options, tmp_path):
    (path := tmp_path / "checkpoint").write_bytes((oracle.ROOT / f"tests/data/checkpoint_v3_{name}.json").read_bytes())
    assert census(**options, checkpoint=path) == census(**options)


@pytest.mark.parametrize(
    ("states", "count"), [(2, 3), (3, 3), (4, 21), (5, 21), (6, 471), pytest.param(7, 1669, marks=pytest.mark.slow)]
)
def test_conserving_rules_that_are_reversible_at_every_size(states, count, tmp_path):
    assert census(states, all_sizes=True, number_conserving=True, output=tmp_path / "list").reversible == count
    rules = [Rule.parse(line, states=states) for line in (tmp_path / "list").read_text().split()]
    assert len(set(rules)) == count
    for rule in rules[:: 1 + count // 20]:
        assert spectrum(rule).injective
        rows = ("".join(row) for row in product(oracle.DIGITS[:states], repeat=3))
        assert all(sum(map(int, oracle.step(rule, row + "0"))) == sum(map(int, row)) for row in rows)


@pytest.mark.parametrize(
    ("states", "width", "count"), [(3, 3, 144), (2, 5, 428), pytest.param(4, 3, 89_588, marks=pytest.mark.slow)]
)
def test_pruning_loses_no_conserving_rule(states, width, count):
    """All of them are listed with no pruning, and are then decided one by one."""
    rules = list(generate(states, width=width, number_conserving=True, count=None, method="subspace"))
    assert len(rules) == count
    for n, boundary in [
        (1, "periodic"),
        (2, "periodic"),
        (3, "periodic"),
        (5, "periodic"),
        (4, "null"),
        (None, "periodic"),
    ]:
        options = {"n": n, "all_sizes": n is None, "boundary": boundary}
        assert (
            census(states, width=width, number_conserving=True, **options).rules == verify_many(rules, **options).sum()
        )


@pytest.mark.parametrize(
    ("width", "limits"), [(7, {"max_differential": 2}), (8, {"max_differential": 4, "min_nonlinearity": 112})]
)
def test_power_maps_are_the_best_sboxes(width, limits):
    rules = list(generate(2, width, width=width, count=3, seed=0, **limits))
    assert len(set(rules)) == 3
    assert all(measure(rule, width).differential_uniformity == limits["max_differential"] for rule in rules)


@pytest.mark.parametrize(("states", "width", "n"), [(2, 5, 4), (3, 3, 3), (5, 2, 2), (2, 3, 1)])
def test_power_maps_over_any_prime(states, width, n):
    assert all(verify(rule, n) for rule in generate(states, n, width=width, count=4, seed=0, method="powers"))

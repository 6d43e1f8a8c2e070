import random

import numpy as np
import pytest

from carev_sat import InputError, Rule, UndecidedError, spectrum, verify, verify_many
from tests import oracle


def strategy_one(count):
    columns = np.tile(np.arange(3, dtype=np.uint8)[None, :, None], (count, 1, 9))
    return np.random.default_rng(0).permuted(columns, axis=1).reshape(count, 27)


@pytest.mark.parametrize("n", [4, 7, 25, 10**18 + 1, 10**30 + 1])
def test_random_strategy_rules_against_the_tree(n):
    tables = strategy_one(100_000)
    found = verify_many(tables, n)
    assert found.dtype == bool
    assert found.any()
    assert (found == verify_many(tables, n, jobs=1)).all()
    for index in [*found.nonzero()[0][:30], *range(200)]:
        assert verify(Rule(tables[index], 3), n).reversible == found[index]


@pytest.mark.parametrize("boundary", oracle.BOUNDARIES)
def test_all_sizes_against_the_spectrum(boundary):
    rng = random.Random(boundary)
    shapes = [(2, 3, 1), (2, 4, 3), (3, 2, 0), (3, 3, 1), (2, 5, 2)]
    rules = [oracle.likely_rule(rng, *rng.choice(shapes)) for _ in range(300)]
    expected = [spectrum(rule, boundary=boundary).sentence == "at every size" for rule in rules]
    assert verify_many(iter(rules), all_sizes=True, boundary=boundary).tolist() == expected
    assert 20 < sum(expected) < 280


def test_array_layouts_and_types():
    tables = np.array([list(Rule.parse(number).table) for number in range(256)])
    expected = verify_many(range(256), 5)
    for form in (tables, tables.astype(bool), np.asfortranarray(tables), tables.repeat(2, axis=1)[:, ::2]):
        assert (verify_many(form, 5) == expected).all()
    assert verify_many(tables[:0], 5).shape == verify_many([], 5).shape == (0,)


def test_lists_read_in_bulk_as_they_do_one_by_one():
    rng = random.Random(0)
    same_length = [oracle.likely_rule(rng, *rng.choice([(2, 4), (4, 2)])) for _ in range(200)]
    same_length = [rule for rule in same_length if max(rule.table) == rule.states - 1]
    ternary = [oracle.likely_rule(rng, 3, 3) for _ in range(200)]
    for rules, written, options in [
        (same_length, str, {}),
        (ternary, str, {}),
        (ternary, lambda rule: rule.number, {"states": 3}),
        (ternary, lambda rule: f"W{rule.number:013}", {"states": 3}),
        ([Rule.parse(number) for number in range(100, 256)], lambda rule: str(rule.number), {}),
    ]:
        expected = [verify(rule, 6, boundary="null").reversible for rule in rules]
        assert verify_many(map(written, rules), 6, boundary="null", **options).tolist() == expected
        assert any(expected)


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        (np.full((2, 27), 3), "not one of 3 states"),
        (np.full((2, 27), 256), "holds 256"),
        (np.full((2, 8), -1), "holds -1"),
        (np.zeros((2, 26), int), "26 columns"),
        (np.zeros((2, 8)), "integers"),
        (np.full((2, 64), 2), "give states"),
        ("45", "use verify"),
        (["00101101", "00101201"], "position 6"),
        ([45, 256], "too large"),
        ([45, -1], "at least 0"),
    ],
)
def test_bad_tables(tables, cause):
    with pytest.raises(InputError, match=cause):
        verify_many(tables, 5)


def test_out_of_time_raises():
    with pytest.raises(UndecidedError):
        verify_many(strategy_one(1000), 25, timeout=1e-9)

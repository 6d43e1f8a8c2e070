"""One row's period and transient, and the basins, against following rows one by one."""

import random
from collections import Counter
from itertools import product

import pytest

from carev_sat import InputError, Steps, measure, run
from carev_sat.methods.measure import fate
from tests import oracle


def followed(rule, row, boundary):
    seen = {}
    while row not in seen:
        seen[row] = len(seen)
        row = run(rule, row, n=len(row), boundary=boundary).rows[1]
    return len(seen) - seen[row], seen[row]


@pytest.mark.parametrize("seed", range(40))
def test_packed_stepping(seed, monkeypatch):
    monkeypatch.setattr(fate, "_PLAIN_SECONDS", 0)
    monkeypatch.setattr(fate, "MAX_CELLS_BY_ALGEBRA", 0)
    rng = random.Random(seed)
    rule, n, boundary = oracle.small_case(rng)
    rule = Steps([rule], rounds=rng.randint(1, 3))
    row = "".join(rng.choices(oracle.DIGITS[: rule.states], k=n)) * (12 if boundary == "periodic" else 1)
    found = measure(rule, len(row), boundary=boundary, from_row=row)
    assert (found.period, found.transient) == followed(rule, row, boundary)


@pytest.mark.parametrize("seed", range(60))
def test_algebra(seed, monkeypatch):
    monkeypatch.setattr(fate, "_followed", None)
    rng = random.Random(seed)
    states, boundary = rng.choice([2, 2, 3, 4, 6, 8, 9, 12]), rng.choice(oracle.BOUNDARIES)
    a, b, c, constant = (rng.randrange(states) for _ in range(4))
    rule = f"{a}*x[i-1] + {b}*x[i] + {c}*x[i+1] + {constant} mod {states}"
    row = "".join(rng.choices(oracle.DIGITS[:states], k=rng.randint(1, 8 if states == 2 else 3)))
    found = measure(rule, boundary=boundary, from_row=row)
    assert (found.period, found.transient) == followed(rule, row, boundary)


def test_a_published_period():
    """OEIS A038553."""
    assert measure(60, from_row="0" * 36 + "1").period == 3_233_097


@pytest.mark.parametrize(("rule", "n"), [(30, 12), (110, 12), (90, 12), (22, 7)])
def test_basins(rule, n):
    images = {row: oracle.step(rule, row) for row in map("".join, product("01", repeat=n))}
    periodic = set(images)
    while periodic != (smaller := {images[row] for row in periodic}):
        periodic = smaller

    def length(row):
        while row not in periodic:
            row = images[row]
        steps, later = 1, images[row]
        while later != row:
            steps, later = steps + 1, images[later]
        return steps

    assert dict(measure(rule, n).basins) == Counter(map(length, images))


def test_a_long_run_is_undecided_in_time(cli):
    found = cli("measure", 30, "--from", "1" + "0" * 199, "--timeout", 0.5, "--json", status=3).objects[0]
    assert found["period"] is None
    with pytest.raises(InputError, match="one row"):
        measure(30, 8, only="period")

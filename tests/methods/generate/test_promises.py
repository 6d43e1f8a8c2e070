"""A candidate that lacks what its method promises is a fault, and no true promise is taken for a broken one."""

import random
import re
from collections import Counter
from contextlib import suppress
from importlib import import_module

import numpy as np
import pytest

from carev_sat import FaultError, ImpossibleError, InputError, Rule, UndecidedError, generate
from carev_sat.methods.generate import composed, direct
from carev_sat.methods.generate.construction import Construction
from carev_sat.methods.generate.method import Method
from carev_sat.methods.generate.scheduling import METHODS
from carev_sat.methods.generate.sieve import Sieve
from encoders.cpsat import relabelling
from encoders.cpsat.table import TableModel
from tests import oracle


def nothing(*_):
    pass


def assert_at_fault(label, method, **request):
    with pytest.raises(FaultError) as fault:
        list(generate(**request, method=method, count=200, seed=0, timeout=200))
    assert re.search(
        f"the method {method} is at fault: .* does not meet {label}", fault.value.message.for_the_command()
    )


@pytest.mark.parametrize("method", ["direct", "composed", "complete"])
@pytest.mark.parametrize(
    ("constraint", "label", "request_"),
    [
        ("require_all_different", "--strategy I", {"strategy": "I"}),
        ("require_outputs", "--fix 01=2", {"fix": "01=2"}),
        ("require_changes", "--uses-all-cells", {"uses_all_cells": True}),
        ("require_changes", "--min-sensitivity 0.9", {"min_sensitivity": 0.9}),
        ("require_sum", "--number-conserving", {"number_conserving": True}),
        ("require_sum", "--max-degree 1", {"max_degree": 1}),
    ],
)
def test_a_model_without_one_of_its_constraints(monkeypatch, method, constraint, label, request_):
    monkeypatch.setattr(TableModel, constraint, nothing)
    assert_at_fault(label, method, states=3, width=2, n=3, **request_)


@pytest.mark.parametrize(
    ("constraint", "label", "method", "request_"),
    [
        ("certified.require_ranks", "-n 25", "direct", {"n": 25}),
        ("certified.require_ranks", "--all-sizes", "composed", {"all_sizes": True}),
        ("certified.require_collision", "--irreversible-at 4", "composed", {"n": 25, "irreversible_at": 4}),
        ("direct.require_separated_ends", "-n 25", "direct", {"n": 25, "boundary": "null"}),
        (
            "direct.require_collision",
            "--irreversible-at 5",
            "direct",
            {"n": 4, "boundary": "null", "irreversible_at": 5},
        ),
    ],
)
def test_a_model_without_its_certificate(monkeypatch, constraint, label, method, request_):
    monkeypatch.setattr(f"carev_sat.methods.generate.{constraint}", nothing)
    assert_at_fault(label, method, **request_)


def test_the_command_exits_with_4(monkeypatch, cli):
    monkeypatch.setattr(direct.Search, "find", lambda _: Rule.parse(30).table)
    done = cli("generate", "-n", 25, "--method", "direct", status=4)
    assert "its candidate 00011110 does not meet -n 25" in done.stderr
    assert not done.stdout


@pytest.mark.parametrize(
    ("method", "label", "request_"),
    [
        ("necklaces", "-n 3", {"n": 3}),
        ("powers", "-n 3", {"n": 3}),
        ("sampling", "--strategy II", {"strategy": "II"}),
        ("subspace", "--quiescent", {"quiescent": True}),
        ("subspace", "--number-conserving", {"number_conserving": True}),
        ("subspace", "--max-degree 1", {"width": 5, "max_degree": 1}),
        ("propagating", "--quiescent", {"n": 5, "quiescent": True}),
        ("affine", "--quiescent", {"n": 5, "quiescent": True}),
    ],
)
def test_another_method_whose_tables_are_spoilt(monkeypatch, method, label, request_):
    sifted = Method.sifted

    def spoilt(search, tables, **options):
        tables = search.context.sieve.as_array(tables).copy()
        tables[:, 0] ^= 1
        return sifted(search, tables, **options)

    monkeypatch.setattr(Method, "sifted", spoilt)
    assert_at_fault(label, method, **request_)


def test_a_relabelling_that_does_not_fit(monkeypatch):
    monkeypatch.setattr(Construction, "_relabelled", nothing)
    monkeypatch.setattr(relabelling, "relabelling", lambda *_: ([0, 0], 0))
    with pytest.raises(FaultError, match="relabelling"):
        next(generate(2, 5, fix=["000=0", "111=1"], method="affine", seed=0, timeout=200))


def test_what_is_not_promised_is_only_discarded(monkeypatch):
    candidates = iter([Rule.parse(15).table, Rule.parse(45).table])
    monkeypatch.setattr(composed.Search, "find", lambda _: next(candidates))
    assert next(generate(2, 25, nonlinear=True, method="composed")) == Rule.parse(45)


def test_the_last_check_does_not_lean_on_the_sieve(monkeypatch):
    monkeypatch.setattr(Sieve, "is_linear", lambda _, tables: np.zeros(len(tables), bool))
    with pytest.raises(FaultError, match="does not meet the constraints"):
        next(generate(2, 25, nonlinear=True, method="affine", seed=0))


@pytest.mark.parametrize("method", ["auto", "propagating", "subspace", "affine"])
def test_fixes_that_clash_are_impossible_and_no_fault(method):
    with pytest.raises(ImpossibleError, match=r'conflict: fix="0\*0=1", `quiescent`'):
        next(generate(2, 5, fix=["111=0", "0*0=1"], quiescent=True, method=method))


def random_request(rng):
    states, width = rng.choice([(2, 2), (2, 3), (2, 4), (3, 2), (3, 3), (4, 2)])
    pattern = "".join(rng.choice(f"{oracle.DIGITS[:states]}*") for _ in range(width))
    possible = {
        "all_sizes": True,
        "irreversible_at": rng.choice([2, 3, 4, 6, 14]),
        "strategy": rng.choice(["I", "II", "III"][: 2 + (width == 3)]),
        "left": rng.randrange(width),
        "boundary": rng.choice(oracle.BOUNDARIES),
        "fix": f"{pattern}={rng.randrange(states)}",
        "quiescent": True,
        "uses_all_cells": True,
        "nonlinear": True,
        "min_sensitivity": rng.choice([0.2, 0.5]),
        "max_degree": rng.randint(1, 3),
        "number_conserving": True,
    }
    asked = {name: value for name, value in possible.items() if rng.random() < 0.25}
    return {"states": states, "width": width, "n": rng.choice([1, 2, 3, 5, 7, [2, 3], 25])} | asked


@pytest.mark.slow
@pytest.mark.parametrize("method", [name for name in METHODS if name != "lists"])
def test_every_method_keeps_its_promises(monkeypatch, method):
    """A method that cannot finish looks on for a rule that does not exist, so each request gets a few attempts."""
    search = import_module(f"carev_sat.methods.generate.{method}").Search
    attempt, attempts = search.attempt, Counter()

    def limited(self, known):
        attempts[self] += 1
        if attempts[self] > 3:
            raise UndecidedError("enough attempts")
        return attempt(self, known)

    monkeypatch.setattr(search, "attempt", limited)
    rng, answered = random.Random(method), 0
    for seed in range(1000):
        with suppress(InputError, ImpossibleError, UndecidedError):
            next(generate(**random_request(rng), method=method, seed=seed))
            answered += 1
        if answered == 25:
            break
    assert answered == 25

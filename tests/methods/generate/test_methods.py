"""Each method of `generate`, and the constraints on figures, degree, number and lists."""

import random
from itertools import product

import pytest

from carev_sat import Cells, ImpossibleError, InputError, Rule, UndecidedError, generate, measure, verify, verify_many
from carev_sat.methods.generate import sieve
from carev_sat.methods.generate.scheduling import METHODS
from carev_sat.model.tables.strategies import conserves_number
from tests import oracle
from tests.methods.generate.requests import LARGE_SHAPES, SHAPES, assert_meets, request_and_rule
from tests.methods.generate.test_generate import everything, is_affine

MIXING = {"nonlinear": True, "uses_all_cells": True, "count": 3, "seed": 0, "timeout": 200}


@pytest.mark.parametrize("method", [name for name in METHODS if name != "lists"])
@pytest.mark.slow
def test_each_method_alone(cli, method):
    special = {
        "necklaces": "--states 3 -n 3",
        "powers": "--width 5 -n 5",
        "subspace": "--width 5 -n 9 --max-degree 2",
        "sampling": "--states 3 -n 25",
    }
    arguments = (
        "generate",
        *special.get(method, f"--states {3 if method == 'complete' else 4} -n 25").split(),
        "--method",
        method,
    )
    first, second = (cli(*arguments, "--count", 2, "--seed", 1, "--json").objects for _ in range(2))
    assert first == second
    assert [row["method"] for row in first] == [method] * 2


@pytest.mark.parametrize(
    ("states", "conserving", "reversible"),
    [(2, 5, 3), (3, 144, 3), pytest.param(4, 89_588, 21, marks=pytest.mark.slow)],
)
def test_number_conserving_counts(states, conserving, reversible):
    rules = everything(states, number_conserving=True)
    assert (len(rules), len(everything(states, all_sizes=True, number_conserving=True))) == (conserving, reversible)
    assert states > 3 or everything(states, number_conserving=True, method="complete") == rules


def test_conservation_against_the_sums_of_rows():
    rows = ["".join(row) for row in product("01", repeat=6)]
    for rule in map(Rule.parse, range(256)):
        assert conserves_number(rule.table, 2, 3) is all(
            oracle.step(rule, row).count("1") == row.count("1") for row in rows
        )


@pytest.mark.slow
def test_counts_of_quadratic_rules():
    assert [len(everything(2, n, width=5, max_degree=2, nonlinear=True)) for n in (8, 9, 10, 15)] == [0, 42, 8, 32]
    for options in ({"states": 2, "width": 4, "n": 7}, {"states": 3, "width": 2, "n": 1}):
        assert (
            everything(**options, max_degree=2, method="complete")
            == everything(**options, max_degree=2, method="subspace")
            != set()
        )


@pytest.mark.slow
def test_counts_that_take_longer():
    assert len(everything(2, width=5, max_degree=2, nonlinear=True)) == 65_472
    assert len(everything(3, 25, strategy="I")) == 16_002


@pytest.mark.slow
def test_counts_by_differential_uniformity():
    assert [len(everything(2, 4, width=4, max_differential=most)) for most in (2, 4, 16)] == [0, 512, 1536]


@pytest.mark.parametrize("method", ["auto", "complete"])
@pytest.mark.slow
def test_figures_of_elementary_rules(method):
    for n, boundary, options, test in [
        (5, "periodic", {"min_cycle": 0.4}, lambda m: m.longest_cycle >= 13),
        (5, "periodic", {"min_nonlinearity": 8}, lambda m: m.nonlinearity >= 8),
        (2, "null", {"maximal": True}, lambda m: m.maximal),
    ]:
        measured = (measure(rule, n, boundary=boundary) for rule in range(256))
        expected = {each.rule for each in measured if not each.orphans and test(each)}
        assert everything(2, n, boundary=boundary, method=method, **options) == expected != set()


@pytest.mark.parametrize(
    "options",
    [
        {"states": 7, "n": 25, "strategy": "I", "min_sensitivity": 0.8},
        {"states": 16, "n": 25, "strategy": "I", "min_sensitivity": 0.8},
        {"states": 8, "all_sizes": True, "min_sensitivity": 0.5},
        {"states": 10, "n": 25, "strategy": "I", "boundary": "null"},
        {"states": 6, "n": 25, "boundary": "reflective"},
        {"width": 9, "n": 25},
        {"states": 4, "n": 7, "min_cycle": 0.9},
        {"width": 5, "n": 5, "max_differential": 2},
    ],
    ids=str,
)
@pytest.mark.slow
def test_requests_with_a_short_answer(options):
    rules = list(generate(**options, **MIXING))
    assert len({tuple(map(rule.table.index, rule.table)) for rule in rules}) == 3
    assert verify_many(rules, options.get("n", 24), boundary=options.get("boundary", "periodic")).all()


def test_a_one_sided_affine_rule_suits_an_open_boundary_at_every_size():
    options = {"boundary": "fixed:1,1", "min_sensitivity": 1, "fix": ["02=0", "e3=1", "55=13", "7a=14"], "width": 2}
    rule = next(generate(16, all_sizes=True, method="affine", seed=0, timeout=200, **options))
    assert oracle.reversible(rule, 3, "fixed:1,1")


def test_rules_are_not_relabellings_of_one():
    rules = list(generate(3, 25, strategy="I", **MIXING | {"count": 40}))
    outputs_named = (
        min(oracle.family(Rule([(a * each + b) % 3 for each in rule.table], 3)) for a in (1, 2) for b in range(3))
        for rule in rules
    )
    assert len(set(outputs_named)) == 40


def test_many_fixed_entries_need_the_solver():
    inputs, outputs = [3, 0, 6, 1, 5, 2, 4], [4, 6, 0, 2, 5, 1, 3]
    rule = Rule.from_function(lambda x, y, z: outputs[(inputs[x] + 2 * inputs[y]) % 7], states=7)
    fixes = {f"{x}{y}0": rule.table[49 * x + 7 * y] for x, y in product(range(7), range(3))}
    assert next(generate(7, 25, fix=fixes, method="affine", seed=0, timeout=200)).table[::7][:3] == rule.table[::7][:3]


@pytest.mark.parametrize(
    ("seed", "shapes"),
    [
        (0, SHAPES),
        (1, SHAPES),
        *(pytest.param(seed, SHAPES + LARGE_SHAPES, marks=pytest.mark.slow) for seed in range(2, 6)),
    ],
)
def test_a_request_made_from_a_rule_is_answered(seed, shapes):
    rng = random.Random(seed)
    for request, known in (request_and_rule(rng, shapes) for _ in range(12)):
        assert_meets(known, **request)
        assert_meets(next(generate(**request, seed=seed, timeout=200)), **request)


@pytest.mark.parametrize("boundary", ["periodic", "null", "reflective"])
def test_all_lists_against_brute_force(boundary):
    rng, total = random.Random(0), 0
    for n in (1, 2, 3, 4, 5):
        pool, nonlinear = [150, 204, *rng.sample([45, 90, 54, 106, 210, 232, 3, 60], 2)], n % 2 == 1
        lists = (Cells(each) for each in product(pool, repeat=n))
        expected = {
            each
            for each in lists
            if oracle.reversible(each, n, boundary) and not (nonlinear and all(map(is_affine, each.rules)))
        }
        assert everything(2, n, boundary=boundary, cells_from=pool, nonlinear=nonlinear) == expected
        total += len(expected)
    assert total > 30


def test_lists_of_maximal_period(cli):
    # There are two 90/150 lists for each primitive polynomial, and 16 of those of degree 8.
    assert len(everything(2, 8, boundary="null", cells_from="90,150", maximal=True)) == 32
    found = cli(
        "generate", "--cells-from", "90,150", "-n", 64, "--boundary", "null", "--maximal", "--count", 2, "--seed", 0
    ).stdout
    assert [
        row["order"] for row in cli("measure", "--file", "-", "--boundary", "null", "--json", input=found).objects
    ] == [2**64 - 1] * 2


@pytest.mark.parametrize(("boundary", "width"), [("periodic", 3), ("null", 3), ("periodic", 4)])
@pytest.mark.slow
def test_long_nonlinear_lists(boundary, width):
    for cells in generate(2, 128, width=width, boundary=boundary, cells_from="all", **MIXING):
        assert verify(cells, boundary=boundary, engine="sat")
        assert not all(map(is_affine, cells.rules))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"states": 4, "max_degree": 2}, "prime"),
        ({"states": 3, "n": 5, "max_differential": 2}, "two states"),
        ({"all_sizes": True, "min_cycle": 0.5}, "`n`"),
        ({"n": 64, "min_cycle": 0.5}, "cannot be measured"),
        ({"n": 64, "cells_from": "all", "nonlinear": True, "maximal": True}, "cannot be measured"),
        ({"n": 40, "min_nonlinearity": 5}, "cannot be measured"),
        ({"n": [4, 5], "cells_from": "90"}, "one size"),
        ({"n": 4, "cells_from": "90", "number_conserving": True}, "together"),
        ({"n": 4, "states": 3, "cells_from": "all"}, "limit"),
        ({"n": 25, "method": "necklaces"}, "choose from"),
    ],
    ids=str,
)
def test_refusals_come_before_any_search(options, cause):
    with pytest.raises(InputError, match=cause):
        generate(**options)


def test_one_rule_on_a_ring_is_never_maximal():
    with pytest.raises(ImpossibleError, match="`maximal`"):
        next(generate(4, 100, maximal=True))


def test_a_figure_that_cannot_be_measured_is_undecided(monkeypatch):
    monkeypatch.setattr(sieve, "figures_of", lambda _, keys: ({}, dict.fromkeys(keys, "out of reach")))
    with pytest.raises(UndecidedError, match="longest_cycle is out of reach"):
        next(generate(2, 5, min_cycle=0.1, seed=0))


def test_no_affine_list_is_no_proof_where_the_others_cannot_be_measured():
    with pytest.raises(UndecidedError, match="no further list of affine rules"):
        next(generate(2, 64, cells_from=[0, 30], boundary="null", maximal=True, seed=0))


def test_maximal_lists_on_a_ring():
    lists = map(Cells, product([90, 150, 60], repeat=4))
    expected = {each for each in lists if measure(each, only=["maximal"]).maximal}
    assert everything(2, 4, cells_from=[90, 150, 60], maximal=True) == expected != set()

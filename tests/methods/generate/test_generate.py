import random
from itertools import permutations, product

import numpy as np
import pytest

from carev_sat import (
    FaultError,
    ImpossibleError,
    InputError,
    Rule,
    UndecidedError,
    generate,
    spectrum,
    verify,
    verify_many,
)
from carev_sat.circuits.tables import Table
from carev_sat.methods.generate import complete, composed
from carev_sat.model.tables.families import Families
from carev_sat.runtime.deadline import Deadline
from tests import oracle
from tests.oracle import family


def everything(*arguments, **options):
    try:
        rules = list(generate(*arguments, count=None, seed=0, **options))
    except ImpossibleError:
        return set()
    assert len(set(rules)) == len(rules)
    return set(rules)


def is_affine(rule):
    words = list(product(range(rule.states), repeat=rule.width))
    return any(
        all(
            relabel[sum(map(int.__mul__, factors, word)) % rule.states] == output
            for word, output in zip(words, rule.table, strict=True)
        )
        for factors in words
        for relabel in permutations(range(rule.states))
    )


@pytest.mark.parametrize(("states", "n", "count"), [(3, None, 420), (3, 25, 90), (3, 24, 48), (2, None, 6), (2, 25, 4)])
def test_all_of_strategy_three(states, n, count):
    assert len(everything(states, n, strategy="III")) == count


@pytest.mark.parametrize("strategy", ["I", "II"])
@pytest.mark.parametrize(("n", "irreversible_at"), [(11, []), (7, [13]), (2, [25]), (25, [])])
@pytest.mark.slow
def test_all_equals_exhaustive_filtering(strategy, n, irreversible_at):
    """Around a rule that is reversible only at n = 1, 2, 3, 6, 7, 11."""
    cube = np.array(list(Rule.parse("221222222012011111100100000").table)).reshape(3, 3, 3)
    tables = np.tile(cube.reshape(3, 9), (6**5, 1, 1))
    tables[:, :, 4:] = np.array(list(product(permutations(range(3)), repeat=5))).transpose(0, 2, 1)
    tables = tables.reshape(-1, 3, 3, 3).transpose(*((0, 1, 2, 3) if strategy == "I" else (0, 3, 2, 1)))
    fixed = {"".join(map(str, word)): tables[(0, *word)] for word in np.argwhere((tables == tables[0]).all(axis=0))}
    tables = tables.reshape(-1, 27)
    wanted = verify_many(tables, n)
    for size in irreversible_at:
        wanted &= ~verify_many(tables, size)
    found = everything(3, n, strategy=strategy, fix=fixed, irreversible_at=irreversible_at)
    assert found == {Rule(table, 3) for table in tables[wanted]}
    assert found or n == 25


@pytest.mark.parametrize("seed", range(6))
def test_any_mix_of_constraints_on_elementary_rules(seed):
    rng, nonempty = random.Random(seed), 0
    for _ in range(20):
        boundary, n, bad = rng.choice(oracle.BOUNDARIES), rng.randint(1, 7), rng.choice([None, None, 3, 4])
        flags = {name: rng.random() < 0.25 for name in ("quiescent", "uses_all_cells", "nonlinear", "all_sizes")}
        least, strategy = rng.choice([0, 0, 0, 0.5]), rng.choice(["any", "any", "I", "II", "III"])
        expected = {
            rule
            for rule in map(Rule.parse, range(256))
            if strategy in ("any", *rule.strategies)
            and min(rule.sensitivities) >= max(least, flags["uses_all_cells"] / 4)
            and not (flags["quiescent"] and rule.table[0])
            and not (flags["nonlinear"] and is_affine(rule))
            and all(oracle.reversible(rule, size, boundary) for size in (range(1, 8) if flags["all_sizes"] else [n]))
            and not (bad and oracle.reversible(rule, bad, boundary))
        }
        options = {"boundary": boundary, "irreversible_at": bad, "min_sensitivity": least, "strategy": strategy}
        assert everything(2, n, **options, **flags) == expected, (n, options, flags)
        nonempty += bool(expected)
    assert nonempty >= 4


@pytest.mark.parametrize(
    "options",
    [
        *({"states": states, "strategy": strategy} for states in (3, 4, 5, 6) for strategy in ("I", "II")),
        {"states": 4, "strategy": "I", "irreversible_at": 24},
        {"states": 5, "strategy": "II", "irreversible_at": 24},
        {"states": 4, "strategy": "I", "min_sensitivity": 0.5},
        {"states": 4, "fix": ["01*=2"], "quiescent": True},
        {"states": 3, "width": 4, "strategy": "I"},
        {"states": 6, "boundary": "fixed:2,3"},
        {"states": 4, "boundary": "adiabatic"},
    ],
    ids=str,
)
def test_designs(options):
    rules = list(generate(n=25, uses_all_cells=True, nonlinear=True, count=3, seed=1, timeout=200, **options))
    assert len(set(rules)) == 3
    for rule in rules:
        assert verify_many([rule], 25, boundary=options.get("boundary", "periodic"))[0]
        assert options.get("strategy") in (None, *rule.strategies)
        assert min(rule.sensitivities) >= options.get("min_sensitivity", 0.01)
        assert not ("irreversible_at" in options and verify(rule, 24))
        assert "fix" not in options or (rule.table[0], *rule.table[4:8]) == (0, 2, 2, 2, 2)
        assert rule.states > 4 or not is_affine(rule)


def test_all_sizes():
    assert all(spectrum(rule).injective for rule in generate(4, all_sizes=True, count=5, seed=0))
    assert len(everything(2, width=4, all_sizes=True)) == 16


def test_one_rule_from_each_family():
    families = [family(rule) for rule in everything(3, 25, strategy="III", inequivalent=True)]
    assert sorted(families) == sorted({family(rule) for rule in everything(3, 25, strategy="III")})


def test_family_membership_against_listing_all_relabellings():
    rng, families, seen = random.Random(0), Families(Deadline()), set()
    for rule in (oracle.likely_rule(rng, *rng.choice([(3, 2), (4, 2), (3, 3)])) for _ in range(600)):
        assert families.add(Table(rule.table, rule.states, rule.width, rule.left)) is (family(rule) not in seen)
        seen.add(family(rule))
    assert 100 < len(seen) < 500


@pytest.mark.parametrize(
    ("options", "conflict"),
    [
        ({"n": 6, "irreversible_at": 3}, "n=6, irreversible_at=3"),
        ({"n": 25, "fix": ["000=1", "111=1", "012=0"], "nonlinear": True}, 'n=25, fix="000=1", fix="111=1"'),
        ({"strategy": "II", "fix": "01*=1"}, 'strategy="II", fix="01*=1"'),
    ],
)
def test_conflicts_are_named(options, conflict):
    with pytest.raises(ImpossibleError) as caught:
        next(generate(4, seed=0, **options))
    assert str(caught.value).endswith(f"conflict: {conflict}")


def test_an_open_lattice_may_fail_at_a_divisor():
    assert Rule.parse(90) in everything(2, 6, irreversible_at=3, boundary="null")


def test_a_model_that_errs_is_caught(monkeypatch):
    monkeypatch.setattr(composed.Search, "find", lambda self: Rule.parse(30).table)
    monkeypatch.setattr(composed.Search, "sifted", lambda self, tables: tables)
    with pytest.raises(FaultError):
        next(generate(2, 25, seed=0, method="composed"))


@pytest.mark.slow
def test_the_three_endings(cli):
    arguments = ("generate", "--states", 4, "-n", 25, "--strategy", "I", "--count", 10, "--seed", 0)
    first = cli(*arguments)
    assert "found 10 rules" in first.stderr
    assert first.stdout.split() == [row["rule"] for row in cli(*arguments, "--json").objects]
    assert "all that exist" in cli("generate", "--strategy", "III", "-n", 25, "--count", 9).stderr
    assert "proved" in cli("generate", "-n", 6, "--irreversible-at", 3, status=1).stderr
    late = cli("generate", "--states", 4, "-n", 25, "--all", "--timeout", 5, status=3)
    assert f"with {len(late.stdout.split()):,} rule" in late.stderr


def test_candidates_are_marked_unverified(cli):
    done = cli("generate", "--states", 4, "--strategy", "II", "--json")
    assert (done.objects[0]["verified"], done.objects[0]["sensitivities"][2]) == (False, 1)
    assert "unverified" in done.stderr


@pytest.mark.parametrize(
    "options",
    [
        {"fix": "01=1"},
        {"fix": "013=1"},
        {"fix": "012=3"},
        {"min_sensitivity": 2},
        {"count": 0},
        {"strategy": "III", "width": 4},
    ],
    ids=str,
)
def test_bad_constraints_are_refused_before_iterating(options):
    with pytest.raises(InputError):
        generate(3, 25, **options)


@pytest.mark.parametrize("degree", [0, 1])
def test_a_nonlinear_rule_has_a_degree_above_one(degree):
    with pytest.raises(ImpossibleError, match=f"conflict: `nonlinear`, max_degree={degree}"):
        next(generate(3, 25, nonlinear=True, max_degree=degree))


def test_the_sizes_have_a_limit():
    with pytest.raises(InputError, match="more than 1,000 sizes"):
        generate(2, range(1, 10**9))


def test_out_of_memory_is_undecided(monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr(composed.Search, "find", exhausted)
    with pytest.raises(UndecidedError, match="out of memory"):
        next(generate(2, 25, method="composed"))


def test_rules_that_were_held_back_come_in_the_end():
    """All 16 are relabellings of three, and sampling cannot finish, so only patience gives the others out."""
    found = generate(2, 5, method="sampling", count=16, seed=0, timeout=200)
    assert {rule.number for rule in found} == {rule for rule in range(256) if oracle.reversible(rule, 5)}


def test_a_proof_stands_if_time_runs_out_while_its_conflict_is_narrowed(monkeypatch):
    solve = complete.solve

    def only_the_search(*arguments, given=None):
        if given is not None:
            raise UndecidedError("out of time")
        return solve(*arguments)

    monkeypatch.setattr(complete, "solve", only_the_search)
    with pytest.raises(ImpossibleError, match='conflict: strategy="II", fix="01\\*=1", `quiescent`'):
        next(generate(2, strategy="II", fix="01*=1", quiescent=True, method="complete"))

"""Counts, lists and samples."""

import random
from collections import Counter
from itertools import product

import numpy as np
import pytest

from carev_sat import InputError, Rule, census, spectrum, verify_many
from carev_sat.methods.census.backtracking import as_tables, extensions, search_for
from carev_sat.methods.census.job import Job
from carev_sat.methods.census.pieces import samples
from carev_sat.rules.placing import wiring_for
from tests.oracle import family


def listed(tmp_path, states, **options):
    result = census(states, output=tmp_path / "list", **options)
    lines = (tmp_path / "list").read_text().split()
    assert len(set(lines)) == len(lines) == result.reversible
    return result, {Rule.parse(line, states=states, left=options.get("left")) for line in lines}


def test_elementary_rules():
    assert [census(2, n).reversible for n in range(1, 13)] == [128, 64, 36, 8, 16, 6, 16, 8, 14, 8, 16, 6]


@pytest.mark.parametrize(
    ("strategy", "n", "reversible", "total"),
    [
        *((strategy, n, count, 6**9) for strategy in ("I", "II") for n, count in [(25, 16_002), (24, 312)]),
        ("III", 25, 90, 420),
        ("III", 24, 48, 420),
    ],
)
def test_three_states(strategy, n, reversible, total):
    result = census(3, n, strategy=strategy)
    assert (result.reversible, result.total, result.exact) == (reversible, total, True)


@pytest.mark.parametrize(("states", "width"), [(2, 3), (2, 4), (3, 2)])
@pytest.mark.parametrize("boundary", ["periodic", "null", "reflective"])
def test_whole_spaces_against_plain_enumeration(tmp_path, states, width, boundary):
    tables = np.array(list(product(range(states), repeat=states**width)))
    balanced = (np.sort(tables) == np.repeat(range(states), states ** (width - 1))).all(axis=1)
    for n in (1, 2, 3, 4, 5, 6, 7, 9, 11, 12, 25, 10**20 + 1):
        options = {"n": n, "width": width, "boundary": boundary, "left": width - 1}
        found = verify_many(tables, states=states, **options)
        assert census(states, **options).reversible == found.sum()
        assert census(states, strategy="balanced", **options).reversible == (found & balanced).sum()
        if n in (3, 7):
            expected = {Rule(table, states, width, width - 1) for table in tables[found]}
            assert listed(tmp_path, states, **options)[1] == expected


@pytest.mark.parametrize("n", [2, 3, 4, 5, 6, 7, 11, 25, 29])
def test_pruning_on_parts_of_the_three_state_space(n):
    """Each part fixes all but nine entries of a rule that is reversible at some of these sizes."""
    search, reversible = search_for(wiring_for(n, 3, 3, None, "periodic"), "any", False), 0
    for text in ("221222222012011111100100000", "212121222121212011000000100", "201210210201210210201210210"):
        prefix = np.array(list(Rule.parse(text).table), np.uint8)[search.entries][:18]
        rests = np.array(list(product(range(3), repeat=9)), np.uint8)
        tables = as_tables(search, np.hstack([np.tile(prefix, (len(rests), 1)), rests]))
        kept = {t.tobytes() for found, _ in extensions(search, prefix.tobytes(), 27) for t in as_tables(search, found)}
        wanted = {table.tobytes() for table in tables[verify_many(tables, n)]}
        assert wanted <= kept
        reversible += len(wanted)
    assert reversible


@pytest.mark.parametrize(
    "options",
    [
        {"states": 3, "n": 24, "strategy": "I"},
        {"states": 3, "n": 25, "strategy": "III"},
        {"states": 2, "n": 3},
        {"states": 3, "n": 4, "width": 2, "boundary": "fixed:1,2"},
        {"states": 2, "n": 6, "strategy": "II", "boundary": "null"},
    ],
    ids=str,
)
def test_families_and_spectra(tmp_path, options):
    result, rules = listed(tmp_path, by_spectrum=True, **options)
    boundary = options.get("boundary", "periodic")
    assert dict(result.spectra) == Counter(spectrum(rule, boundary=boundary).sentence for rule in rules)
    _, leaders = listed(tmp_path, inequivalent=True, **options)
    assert leaders <= rules
    assert sorted(map(family, leaders)) == sorted(set(map(family, rules)))


@pytest.mark.slow
def test_the_list_of_all_three_state_rules_reads_back(cli):
    assert cli("census", "--states", 3, "-n", 25, "-o", "list", "--json").objects[0]["total"] == 3**27
    rows = cli("verify", "--file", "list", "-n", 25, "--no-witness", "--json").objects
    assert len({row["rule"] for row in rows if row["reversible"]}) == len(rows) == 34_704
    on_strategy = Counter(name for row in rows for name in Rule.parse(row["rule"]).strategies)
    assert on_strategy == {"I": 16_002, "II": 16_002, "III": 90}
    assert sum(not Rule.parse(row["rule"]).strategies for row in rows) == 2682


def test_a_sample_does_not_depend_on_the_workers():
    first, second = (census(3, 25, strategy="I", sample=10**6, seed=0, jobs=jobs) for jobs in (1, 3))
    assert first == second
    assert not first.exact
    assert first.interval[0] < 16_002 / 6**9 < first.interval[1]
    assert census(3, 25, strategy="I", sample=10**6, seed=1).reversible != first.reversible


@pytest.mark.parametrize(
    ("states", "strategy", "size"), [(2, "any", 256), (2, "balanced", 70), (2, "I", 16), (2, "II", 16), (3, "III", 420)]
)
def test_samples_are_uniform(states, strategy, size):
    job = Job(wiring_for(5, states, 3, None, "periodic"), strategy, sample=1, seed=0)
    counts = Counter(table.tobytes() for table in samples(job, 0, 1000 * size))
    assert len(counts) == size == job.space()
    assert 850 < min(counts.values()) <= max(counts.values()) < 1150
    rule = Rule(random.Random(0).choice(list(counts)), states)
    assert strategy in ("any", "balanced" * rule.balanced, *rule.strategies)


@pytest.mark.parametrize("options", [{"states": 4}, {"states": 16, "strategy": "III"}, {"states": 2, "width": 9}])
def test_a_job_too_large_says_so(options):
    with pytest.raises(InputError, match=r"(?s)years.*sample=.*generate"):
        census(n=25, **options)


def test_the_limit_on_a_list_holds_while_it_is_written(tmp_path, monkeypatch):
    from carev_sat.methods.census import sizing

    monkeypatch.setattr(sizing, "refuse_if_too_long", lambda *_: None)
    monkeypatch.setattr(sizing, "MAX_LISTED", 1799)
    with pytest.raises(InputError, match="limit"):
        census(3, all_sizes=True, output=tmp_path / "rules")
    assert list(tmp_path.iterdir()) == []

"""The propagating census against the backtracking one, against plain enumeration, and against published counts."""

import json
import random
import shutil
import signal
from itertools import permutations, product

import numpy as np
import pytest

from carev_sat import InputError, Rule, census, generate, verify, verify_many
from carev_sat.engines import batch
from carev_sat.methods.census import backtracking, checkpoint
from carev_sat.methods.searches.propagating import setup as propagating
from carev_sat.methods.searches.propagating.layout import UNSET
from carev_sat.rules.placing import wiring_for
from tests import oracle
from tests.conftest import wait_until
from tests.methods.census.test_checkpoints import pieces_done, stopped_part_way

BOUNDARIES = ("periodic", "null", "fixed:1,0", "reflective", "adiabatic")


def listing(tmp_path, **options):
    result = census(output=tmp_path / "list", **options)
    lines = (tmp_path / "list").read_text().replace("_", "").split()
    assert len(set(lines)) == len(lines) == result.reversible
    return set(lines)


@pytest.mark.parametrize(
    ("states", "width", "count"), [(2, 3, 6), (2, 4, 16), (2, 5, 62), (3, 3, 1800), (5, 2, 2_874_240)]
)
@pytest.mark.parametrize("symmetry", [True, False])
def test_counts_at_every_size(states, width, count, symmetry):
    """OEIS A261864, Wolfram's *A New Kind of Science*, and for 5 states release 0.1.0."""
    assert census(states, all_sizes=True, width=width, method="propagating", symmetry=symmetry).reversible == count


@pytest.mark.slow
def test_our_own_counts():
    assert census(6, all_sizes=True, width=2).reversible == 17_201_548_800
    assert census(4, all_sizes=True, strategy="II").reversible == 57_079_008


@pytest.mark.parametrize(("states", "width"), [(2, 2), (2, 3), (2, 4), (3, 2)])
@pytest.mark.parametrize("boundary", BOUNDARIES)
@pytest.mark.slow
def test_small_spaces_against_plain_enumeration(states, width, boundary):
    tables = np.array(list(product(range(states), repeat=states**width)), np.uint8)
    for left, n in product(range(width), (None, 1, 2, 3, 5, 6, 9, 14, 25, 62, 63, 10**20 + 1)):
        options = {"n": n, "all_sizes": n is None, "width": width, "left": left, "boundary": boundary}
        if propagating.suits(wiring_for(n or 0, states, width, left, boundary), "any") and (n or 9) >= width - 1:
            expected = verify_many(tables, states=states, **options).sum()
            assert census(states, method="propagating", symmetry=left % 2 == 0, **options).reversible == expected, (
                options
            )


@pytest.mark.parametrize(
    "options",
    [
        {"states": 3, "n": 8},
        {"states": 3, "n": 11, "strategy": "II"},
        {"states": 3, "n": 10**18 + 1, "strategy": "I"},
        {"states": 4, "width": 2, "n": 7, "boundary": "fixed:1,2", "strategy": "II"},
        {"states": 4, "width": 2, "n": 9, "inequivalent": True},
        {"states": 2, "width": 5, "n": 12, "strategy": "I", "boundary": "null", "by_spectrum": True},
        {"states": 2, "width": 5, "all_sizes": True, "strategy": "II", "boundary": "adiabatic", "left": 4},
        pytest.param({"states": 3, "n": 25, "strategy": "I", "boundary": "null"}, marks=pytest.mark.slow),
    ],
    ids=str,
)
@pytest.mark.slow
def test_both_searches_list_the_same(tmp_path, options):
    assert (
        listing(tmp_path, method="propagating", **options)
        == listing(tmp_path, method="backtracking", **options)
        != set()
    )


def sampled_pieces_agree(states, width, n, boundary, rules, kept):
    """Each piece keeps the entries of a reversible rule that backtracking sets first, and leaves the rest open."""
    wiring = wiring_for(n, states, width, None, boundary)
    old, new, total = backtracking.search_for(wiring, "any", False), propagating.search_for(wiring, "any", False), 0
    for table in rules:
        table = np.frombuffer(table, np.uint8)
        found = [
            backtracking.as_tables(old, each)
            for each, _ in backtracking.extensions(old, table[old.entries[:kept]].tobytes(), len(table))
        ]
        expected = {each.tobytes() for tables in found for each in tables[batch.decide(tables, wiring)]}
        prefix = np.full(len(table), UNSET, np.uint8)
        prefix[old.entries[:kept]] = table[old.entries[:kept]]
        assert len(set(prefix)) == states + 1
        explored = new.explore(prefix.tobytes(), 2**60, bytearray(1), 10**5)
        assert {each.tobytes() for each in explored.tables[batch.decide(explored.tables, wiring)]} == expected
        total += len(expected)
    assert total >= len(rules)
    return total


@pytest.mark.parametrize(
    ("states", "width", "n", "boundary", "kept"),
    [(2, 6, 0, "periodic", 46), (2, 6, 25, "periodic", 46), (4, 3, 0, "periodic", 50), (3, 3, 25, "null", 16)],
)
def test_pieces_of_jobs_that_backtracking_cannot_finish(states, width, n, boundary, kept):
    rules = generate(
        states, n or None, all_sizes=not n, width=width, boundary=boundary, count=8, seed=0, method="layers"
    )
    sampled_pieces_agree(states, width, n, boundary, [rule.table for rule in rules], kept)


def test_a_listing_is_confirmed_and_closed_under_its_symmetries(tmp_path):
    lines = listing(tmp_path, states=3, n=25, boundary="null")
    assert verify_many(lines, 25, boundary="null").all()
    for rule in map(Rule.parse, random.Random(0).sample(sorted(lines), 40)):
        assert verify(rule, 25, boundary="null")
        cube = np.array(list(rule.table)).reshape(3, 3, 3)
        images = [cube.T, cube[np.ix_(*[[0, 2, 1]] * 3)], *(np.array(names)[cube] for names in permutations(range(3)))]
        assert {str(Rule(image.ravel(), 3)) for image in images} <= lines


@pytest.mark.slow
def test_a_killed_run_resumes_with_other_threads(cli, start, tmp_path):
    command = ("census", "--states", 4, "--all-sizes", "--strategy", "I", "--checkpoint", "c", "--json")
    process = start(*command, "--jobs", 1)
    wait_until(lambda: pieces_done(tmp_path) > 10)
    process.send_signal(signal.SIGKILL)
    process.wait()
    assert json.loads((tmp_path / "c").read_text())["pending"]
    done = cli(*command, timeout=300)
    assert (done.objects[0]["reversible"], "estimated time" in done.stderr) == (57_079_008, True)


def test_a_stopped_listing_is_the_same_as_a_whole_one(tmp_path):
    options = {"states": 3, "n": 25, "boundary": "null"}
    stopped_part_way(output=tmp_path / "a", checkpoint=tmp_path / "c", jobs=3, **options)
    with pytest.raises(InputError, match="propagating search"):
        census(output=tmp_path / "a", checkpoint=tmp_path / "c", method="backtracking", **options)
    assert census(output=tmp_path / "a", checkpoint=tmp_path / "c", **options) == census(
        output=tmp_path / "b", jobs=1, **options
    )
    assert (tmp_path / "a").read_text() == (tmp_path / "b").read_text()


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("v1_null", {"states": 3, "width": 2, "n": 7, "boundary": "null"}),
        ("v2_search", {"states": 3, "n": 25, "boundary": "adiabatic"}),
        ("v2_sample", {"states": 3, "n": 24, "strategy": "II", "sample": 500_000, "seed": 0}),
    ],
)
def test_stored_checkpoints_resume(tmp_path, name, options):
    for ending in ("", ".rules"):
        shutil.copy(oracle.ROOT / f"tests/data/checkpoint_{name}.json{ending}", tmp_path / f"c{ending}")
    kept, before = (tmp_path / "c.rules").read_text(), checkpoint.load(tmp_path / "c")[1]
    assert census(output=tmp_path / "a", checkpoint=tmp_path / "c", **options) == census(
        output=tmp_path / "b", **options
    )
    assert (tmp_path / "a").read_text().startswith(kept)
    assert sorted((tmp_path / "a").read_text().split()) == sorted((tmp_path / "b").read_text().split())
    assert kept and checkpoint.load(tmp_path / "c")[1].done > before.done > 0

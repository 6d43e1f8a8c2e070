"""The ways to a row's predecessors that only large cases take, forced on small ones."""

from collections import defaultdict

import pytest

from carev_sat import InputError, Steps, UndecidedError, preimages
from carev_sat.engines import brute
from carev_sat.engines.words import triangular
from carev_sat.methods.preimages import by_sat as sat
from carev_sat.methods.preimages import choosing as predecessors
from tests import oracle


@pytest.fixture
def no_listing(monkeypatch):
    def refuse(*_):
        raise InputError("too many rows")

    monkeypatch.setattr(brute, "cost", refuse)


@pytest.fixture
def only_steps(monkeypatch):
    """No method takes a map of steps as a whole."""
    usual = predecessors._by_an_engine

    def for_one_step(automaton, *arguments, **options):
        if automaton.steps:
            raise UndecidedError("too large")
        return usual(automaton, *arguments, **options)

    monkeypatch.setattr(predecessors, "_by_an_engine", for_one_step)


@pytest.mark.parametrize(
    ("rules", "rounds"), [((30, 110), 1), ((45, 30, 170), 1), ((45, 90, 110), 2), ((170, 45, 54), 3)]
)
@pytest.mark.usefixtures("only_steps")
def test_rows_that_branch_are_followed_back_step_by_step(rules, rounds):
    expected = defaultdict(list)
    for row in (rows := [f"{number:05b}" for number in range(32)]):
        image = row
        for rule in rules * rounds:
            image = oracle.step(rule, image)
        expected[image].append(row)
    for image in rows[::3]:
        found = preimages(Steps(rules), image, rounds=rounds, limit=32)
        assert (found.count, sorted(map(str, found.preimages))) == (len(expected[image]), expected[image])


@pytest.mark.usefixtures("only_steps")
def test_going_back_step_by_step_has_a_limit(monkeypatch):
    monkeypatch.setattr(predecessors, "_MAX_ROWS_MET", 5)
    with pytest.raises(UndecidedError, match="meets over 5 rows"):
        preimages("30 then 0", "00000")


@pytest.mark.usefixtures("no_listing")
def test_a_wide_table_is_followed_where_rows_are_too_many_to_list(monkeypatch):
    monkeypatch.setattr(predecessors, "MAX_VERTICES", 2)
    image, rows = max(oracle.predecessors(110, 6).items(), key=lambda each: len(each[1]))
    found = preimages(110, image, limit=64)
    assert (found.count, sorted(map(str, found.preimages))) == (len(rows), rows)


@pytest.mark.usefixtures("no_listing")
def test_a_table_too_large_to_follow_is_undecided(monkeypatch):
    monkeypatch.setattr(predecessors, "MAX_VERTICES", 2)
    monkeypatch.setattr(predecessors, "_MAX_SLOW_VERTICES", 2)
    with pytest.raises(UndecidedError, match="too large a table to follow"):
        preimages(110, "000000")


@pytest.mark.slow
def test_a_solver_counts_only_so_many_predecessors(monkeypatch):
    monkeypatch.setattr(sat, "MAX_LISTED", 5)
    with pytest.raises(UndecidedError, match="over 5 predecessors"):
        preimages("x[i]*x[i+1]*x[i+20]", "0" * 50)


@pytest.mark.parametrize("image", [0, 2, 17, 64])
def test_the_square_roots_of_a_word_are_counted(image):
    roots = [f"{x:08b}" for x in range(256) if x * x % 256 == image]
    found = preimages("code: x *= x;", f"{image:08b}", limit=2)
    assert found.count == len(roots)
    assert set(map(str, found.preimages)) <= set(roots)


def test_following_a_word_bit_by_bit_has_a_limit(monkeypatch):
    monkeypatch.setattr(triangular, "_MOST_NODES_VISITED", 5)
    with pytest.raises(UndecidedError, match="bit by bit"):
        preimages("code: x *= x;", "0" * 8)


@pytest.mark.usefixtures("only_steps")
def test_an_odd_square_of_a_long_word_has_four_roots():
    found = preimages("code: x *= x;", f"{17:032b}", limit=2)
    assert found.count == 4
    assert [int(str(row), 2) ** 2 % 2**32 for row in found.preimages] == [17, 17]

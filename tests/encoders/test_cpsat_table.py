"""Each constraint on an unknown table allows just the tables of its definition."""

import random
from itertools import permutations, product

import numpy as np
import pytest

from encoders.cpsat.table import TableModel
from tests.encoders import definitions
from tests.encoders.definitions import all_tables, as_set
from tests.encoders.listing import new_table, solutions, tables_of


def assert_allows(add, expected, states=2, width=3):
    """With no guard, with its guard on, and with it off. In an exact model each table is one solution."""
    everything = all_tables(states, width)
    plain = new_table(states, width, exact=True)
    add(plain, ())
    assert sorted(solutions(plain)) == sorted(as_set(everything[expected]))
    assert 0 < expected.sum() < len(everything)
    guarded = new_table(states, width, exact=True)
    add(guarded, [switch := guarded.new_bool()])
    assert set(solutions(guarded, [switch])) == as_set(everything[expected])
    # Listing all that an idle constraint allows would take long, so only its lines are held.
    lacking = everything[~expected]
    for table in lacking[:: len(lacking) // 3 + 1]:
        held = [guarded.output[entry][state] for entry, state in enumerate(table)]
        assert set(solutions(guarded, [~switch, *held])) == {table.tobytes()}


@pytest.mark.parametrize(("states", "width"), [(2, 2), (2, 3)])
def test_with_no_constraint_each_table_is_one_solution(states, width):
    assert sorted(solutions(new_table(states, width))) == sorted(as_set(all_tables(states, width)))


@pytest.mark.parametrize(("states", "width", "count"), [(2, 2, 4), (2, 3, 16), (3, 2, 216)])
@pytest.mark.parametrize("strategy", ["I", "II"])
def test_strategies_one_and_two(strategy, states, width, count):
    expected = definitions.of_strategy(all_tables(states, width), states, strategy)
    require = {"I": TableModel.require_first_strategy, "II": TableModel.require_second_strategy}[strategy]
    assert_allows(require, expected, states, width)
    assert expected.sum() == count


def test_strategy_three_with_two_states():
    expected = definitions.of_strategy(all_tables(2, 3), 2, "III")
    assert_allows(lambda table, guard: table.require_third_strategy(guard), expected)
    assert expected.sum() == 6


def test_strategy_three_with_three_states():
    # Clause (1) of the paper's definition leaves only the tables that ignore their last cell.
    candidates = np.repeat(all_tables(3, 2), 3, axis=1)
    table = new_table(3, 3, exact=True)
    table.require_third_strategy(())
    found = solutions(table)
    assert sorted(found) == sorted(as_set(candidates[definitions.of_strategy(candidates, 3, "III")]))
    assert len(found) == 420


@pytest.mark.parametrize(("states", "width"), [(2, 3), (3, 3), (4, 2)])
def test_the_lines_at_the_ends_are_the_papers_sets(states, width):
    table = new_table(states, width)
    assert table.lines(0) == definitions.equivalent_sets(states, states**width)
    assert table.lines(width - 1) == definitions.sibling_sets(states, states**width)


@pytest.mark.parametrize(("states", "width", "count"), [(2, 3, 70), (3, 1, 6)])
def test_balance(states, width, count):
    expected = definitions.balanced(all_tables(states, width), states)
    assert_allows(lambda table, guard: table.require_balance(guard), expected, states, width)
    assert expected.sum() == count


def test_fixed_outputs():
    expected = (all_tables(2, 3)[:, [1, 6]] == 1).all(axis=1)
    assert_allows(lambda table, guard: table.require_outputs([1, 6], 1, guard), expected)


@pytest.mark.parametrize(("states", "width", "cell", "least"), [(2, 3, 0, 1), (2, 3, 1, 2), (2, 3, 2, 4), (3, 1, 0, 3)])
def test_changes(states, width, cell, least):
    expected = definitions.changes(all_tables(states, width), states, cell)[0] >= least
    assert_allows(lambda table, guard: table.require_changes(cell, least, guard), expected, states, width)


@pytest.mark.parametrize(("states", "width", "least"), [(2, 2, 1), (2, 2, 2), (3, 1, 1), (3, 1, 2), (3, 1, 3)])
def test_changes_in_a_model_that_is_not_exact(states, width, least):
    everything, table = all_tables(states, width), new_table(states, width)
    table.require_changes(0, least)
    assert tables_of(table) == as_set(everything[definitions.changes(everything, states, 0)[0] >= least])


@pytest.mark.parametrize(
    ("states", "width", "weights", "total", "modulus"),
    [
        (2, 2, {0: 1, 1: 2, 3: -1}, 0, 2),
        (2, 2, {0: 1, 2: 3, 3: 1}, 1, 2),
        (2, 2, {0: 1, 2: 3, 3: 1}, 2, 2),
        (2, 2, {0: 1, 1: 1, 3: -1}, 0, 0),
        (2, 2, {0: 1, 1: 2, 3: 1}, 2, 0),
        (2, 2, {0: 1, 1: 2, 3: 1}, 1, 3),
        (3, 1, {0: 2, 1: 2, 2: 2}, 0, 3),
        (3, 1, {0: -2, 1: -2, 2: -2}, 2, 3),
        (3, 1, {0: 1, 2: 1}, 1, 2),
        (3, 1, {0: 1, 1: -1, 2: 2}, 3, 0),
    ],
)
def test_sums(states, width, weights, total, modulus):
    excess = all_tables(states, width)[:, list(weights)] @ np.array(list(weights.values())) - total
    expected = (excess % modulus if modulus else excess) == 0
    assert_allows(lambda table, guard: table.require_sum(weights, total, modulus, guard), expected, states, width)


def test_a_sum_has_no_modulus_unless_it_is_given():
    table = new_table(3, 1)
    table.require_sum({0: 1, 1: 1, 2: 1}, 6)
    assert solutions(table) == [bytes([2, 2, 2])]


def test_a_forbidden_table():
    expected = ~definitions.among(all_tables(3, 1), [[2, 0, 2]])
    assert_allows(lambda table, guard: table.forbid_table(bytes([2, 0, 2]), guard), expected, 3, 1)


def test_a_forbidden_agreement():
    expected = ~definitions.all_agree(all_tables(2, 3), [(0, 3), (7, 2)])
    assert_allows(lambda table, guard: table.forbid_agreement([(0, 3), (4, 4), (7, 2)], guard), expected)


@pytest.mark.parametrize("known", [(2, 0, 2), (1, 1, 1), (1, 2, 0)])
def test_forbidden_relabellings(known):
    relabellings = [[names[output] for output in known] for names in permutations(range(3))]
    expected = ~definitions.among(all_tables(3, 1), relabellings)
    assert_allows(lambda table, guard: table.forbid_relabellings(bytes(known), guard), expected, 3, 1)


def test_entries_that_are_known_to_differ_need_no_variable():
    table = new_table(2, 2, exact=True)
    table.require_all_different([[3, 1]])
    table.require_all_different([[0, 1]], [table.true])
    assert [(r, s) for r, s in product(range(4), repeat=2) if not table.may_agree(r, s)] == [(1, 3), (3, 1)]
    assert solutions(table, [table.same(1, 3)]) == []
    assert not table.ignoring_a_last_cell().may_agree(2, 7)
    assert table.ignoring_a_last_cell().may_agree(1, 3)


@pytest.mark.parametrize(("states", "inner_width"), [(2, 2), (2, 3), (3, 2)])
def test_a_table_after_another_is_their_composition(states, inner_width):
    rng = random.Random(0)
    inner, outer = (bytes(rng.choices(range(states), k=states**width)) for width in (inner_width, 2))
    factor = new_table(states, 2)
    for entry, state in enumerate(outer):
        factor.require_outputs([entry], state)
    inner_at = dict(zip(definitions.words(states, inner_width), inner, strict=True))
    composed = [outer[inner_at[w[:-1]] * states + inner_at[w[1:]]] for w in definitions.words(states, inner_width + 1)]
    whole = factor.after(inner)
    assert (whole.width, solutions(whole)) == (inner_width + 1, [bytes(composed)])


def test_a_constraint_on_a_rearranged_table_holds_for_its_entries():
    whole = new_table(2, 2, exact=True).ignoring_a_last_cell()
    whole.require_changes(1, 3)
    everything = all_tables(2, 3)
    expected = (definitions.changes(everything, 2, 2)[0] == 0) & (definitions.changes(everything, 2, 1)[0] >= 3)
    assert sorted(solutions(whole)) == sorted(as_set(everything[expected])) != []

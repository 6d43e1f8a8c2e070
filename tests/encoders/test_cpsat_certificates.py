"""Each sufficient condition allows only tables with its property, and a known number of them.

With ranks to spare a condition is necessary too, so the tables are just those that brute force finds.
"""

import numpy as np
import pytest

from carev_sat.methods.generate.certified import windows_of
from carev_sat.rules.placing import wiring_for
from encoders.cpsat.certificates import require_collision, require_ranks, require_separated_ends
from tests.encoders import definitions
from tests.encoders.definitions import all_tables, as_set
from tests.encoders.listing import new_table, tables_of

# Every first failure of these shapes, and one more lap of each period, lies within these sizes.
SIZES = {(2, 2): range(1, 9), (2, 3): range(1, 10), (3, 2): range(1, 7)}


def reversible_unless_divided(states, width, period):
    everything = all_tables(states, width)
    sizes = [n for n in SIZES[states, width] if period == 1 or n % period]
    return everything[definitions.reversible(everything, states, sizes)]


@pytest.mark.parametrize(
    ("states", "width", "ranks", "period", "count"),
    [(2, 2, 2, 1, 4), (2, 3, 7, 1, 6), (2, 3, 7, 2, 14), (2, 3, 7, 3, 8), (2, 3, 7, 6, 6), (3, 2, 4, 1, 48)],
)
def test_enough_ranks_give_every_rule_that_collides_only_on_multiples(states, width, ranks, period, count):
    table = new_table(states, width)
    require_ranks(table, ranks, period)
    found = tables_of(table)
    assert found == as_set(reversible_unless_divided(states, width, period))
    assert len(found) == count


@pytest.mark.parametrize(("ranks", "period", "count"), [(2, 1, 0), (3, 1, 6), (2, 2, 4), (3, 2, 14), (3, 3, 8)])
def test_few_ranks_give_some_of_them(ranks, period, count):
    table = new_table(2, 3)
    require_ranks(table, ranks, period)
    found = tables_of(table)
    assert found <= as_set(reversible_unless_divided(2, 3, period))
    assert len(found) == count


@pytest.mark.parametrize(("strategy", "cell"), [("I", 0), ("II", 1)])
def test_ranks_where_a_strategy_rules_some_edges_out(strategy, cell):
    table = new_table(3, 2)
    table.require_all_different(table.lines(cell))
    require_ranks(table, 4, 2)
    expected = reversible_unless_divided(3, 2, 2)
    found = tables_of(table)
    assert found == as_set(expected[definitions.of_strategy(expected, 3, strategy)])
    assert len(found) == 48


@pytest.mark.parametrize(
    ("states", "width", "left", "boundary", "period", "ends", "count"),
    [
        (2, 3, 1, "null", 1, {0}, 6),
        (2, 3, 1, "null", 2, {0}, 8),
        (2, 3, 1, "null", 2, {1}, 6),
        (2, 3, 1, "null", 3, {0, 2}, 8),
        (2, 3, 1, "null", 3, {1}, 6),
        (2, 3, 0, "fixed:1,0", 1, {0}, 16),
        (2, 3, 2, "reflective", 2, {1}, 2),
        (2, 3, 1, "adiabatic", 3, {0}, 4),
        (2, 3, 1, "reflective", 3, {1}, 4),
        (2, 3, 0, "reflective", 1, {0}, 2),
        (3, 2, 0, "reflective", 1, {0}, 24),
        (3, 2, 1, "adiabatic", 2, {1}, 48),
    ],
)
def test_separated_ends_give_every_rule_that_is_reversible_at_those_lengths(
    states, width, left, boundary, period, ends, count
):
    table, shortest = new_table(states, width), width + 1
    require_separated_ends(table, *wiring_for(shortest, states, width, left, boundary).end_entries(), period, ends)
    sizes = [n for n in SIZES[states, width] if n >= shortest and (n - shortest) % period in ends]
    everything, found = all_tables(states, width), tables_of(table)
    assert found == as_set(everything[definitions.reversible(everything, states, sizes, boundary, left)])
    assert len(found) == count


def test_separated_ends_where_a_strategy_rules_some_pairs_out():
    table, everything = new_table(2, 3), all_tables(2, 3)
    table.require_all_different(table.lines(2))
    require_separated_ends(table, *wiring_for(4, 2, 3, 1, "null").end_entries(), 2, {0})
    expected = definitions.of_strategy(everything, 2, "II") & definitions.reversible(everything, 2, [4, 6, 8], "null")
    assert tables_of(table) == as_set(everything[expected]) != set()


@pytest.mark.parametrize(
    ("states", "width", "n", "boundary", "count"),
    [
        (2, 2, 1, "periodic", 8),
        (2, 2, 3, "periodic", 12),
        (2, 2, 3, "null", 12),
        (2, 3, 2, "periodic", 12),
        (2, 3, 3, "periodic", 10),
        (2, 3, 4, "periodic", 12),
        (2, 3, 2, "reflective", 12),
        (2, 3, 5, "fixed:1,0", 14),
        (3, 2, 2, "periodic", 32),
    ],
)
def test_a_collision_gives_every_irreversible_rule(states, width, n, boundary, count):
    table, candidates = new_table(states, width), all_tables(states, width)
    if len(candidates) > 16:
        # Nearly all tables are irreversible, so those of one strategy are the sharper test, and the quicker.
        table.require_all_different(table.lines(0))
        candidates = candidates[definitions.of_strategy(candidates, states, "I")]
    for state in range(states) if states > 2 else ():
        table.require_outputs([state * states], state)
        candidates = candidates[candidates[:, state * states] == state]
    require_collision(table, n, windows_of(wiring_for(n, states, width, None, boundary)))
    found = tables_of(table)
    assert found == as_set(candidates[~definitions.reversible(candidates, states, [n], boundary)])
    assert len(found) == count


def test_with_no_ends_to_separate_two_rows_must_still_never_merge():
    """Rows that differ, give the same outputs so far and end alike would collide on every longer lattice."""
    table, everything, n = new_table(2, 3), all_tables(2, 3), 8
    require_separated_ends(table, *wiring_for(4, 2, 3, 1, "null").end_entries(), 1, set())
    # The last cell's output is left out, as it reads the boundary.
    outputs = definitions.images(everything, 2, n, "null")[:, :, :-1] @ 2 ** np.arange(n - 1)
    with_last_two_cells = 4 * outputs + np.arange(2**n) % 4
    never_merge = [len(set(rows)) == 2**n for rows in with_last_two_cells.tolist()]
    found = tables_of(table)
    assert found == as_set(everything[never_merge])
    assert len(found) == 20

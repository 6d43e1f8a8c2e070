"""Sequences of sets that skip their laps, against the same sequences made one set at a time."""

import random
from typing import NamedTuple

import pytest

from carev_sat.engines.level_sets import LevelSets


class Walks(NamedTuple):
    """Each position has a graph, which gives the items that may follow each item."""

    start: frozenset[int]
    length: int
    regular: range
    repeating: list[list[set[int]]]
    at_the_ends: list[set[int]]

    def graph(self, position):
        return self.repeating[position % len(self.repeating)] if position in self.regular else self.at_the_ends

    def after(self, position, items):
        return frozenset().union(*(self.graph(position)[item] for item in items))

    def followed(self):
        levels = LevelSets(self.start, self.regular, len(self.repeating))
        for _ in range(200):
            if levels.position < self.length:
                levels.push(self.after(levels.position, levels.last))
        assert levels.position == self.length
        return levels

    def plain_sets(self):
        sets = [self.start]
        for position in range(self.length):
            sets.append(self.after(position, sets[-1]))
        return sets

    def step_back(self, position, items, later):
        """The symbol of a step is the item that it leaves."""
        earlier = min(item for item in items if later in self.graph(position)[item])
        return earlier, earlier


def random_walks(seed, count=60):
    rng = random.Random(seed)

    def graph():
        return [{item, *rng.sample(range(5), int(rng.random() < 0.1))} for item in rng.sample(range(5), 5)]

    for _ in range(count):
        length, start = rng.randrange(60), frozenset(rng.sample(range(5), rng.randint(1, 3)))
        regular = range(rng.randrange(3), length - rng.randrange(3))
        yield Walks(start, length, regular, [graph() for _ in range(rng.randint(1, 3))], graph())


def turning(start, length):
    """Each step moves the items 0, 1 and 2 round, and takes the item 3 to 0."""
    return Walks(frozenset(start), length, range(length), [[{1}, {2}, {0}, {0}]], [])


def test_every_position_has_its_set():
    with_laps = 0
    for walks in random_walks(0):
        levels, sets = walks.followed(), walks.plain_sets()
        assert [levels.at(position) for position in range(walks.length + 1)] == sets
        assert levels.last == sets[-1]
        with_laps += bool(levels.lap)
    assert with_laps > 30


def test_each_distinct_set_is_stored_once():
    for walks in random_walks(1, 20):
        assert walks.followed().stored == sum(map(len, set(walks.plain_sets())))


def test_the_lap_runs_from_the_first_set_that_recurs_to_its_return():
    assert turning({0}, 100).followed().lap == range(3)
    assert turning({3}, 100).followed().lap == range(1, 4)


@pytest.mark.parametrize("length", [0, 1, 3])
def test_there_is_no_lap_until_a_set_recurs(length):
    lap = turning({3}, length).followed().lap
    assert (lap.start, lap.stop) == (0, 0)


def test_a_walk_back_follows_the_graphs_from_the_start():
    rng, with_repeats = random.Random(0), 0
    for walks in random_walks(2, 120):
        levels = walks.followed()
        position = rng.choice([walks.length, rng.randint(0, walks.length)])
        end = rng.choice(sorted(levels.at(position)))
        first, runs = levels.walk_back(end, position, walks.step_back)
        items = [*(item for block, repeats in runs for item in block * repeats), end]
        assert len(items) == position + 1
        assert first == items[0] and first in walks.start
        assert all(items[place + 1] in walks.graph(place)[items[place]] for place in range(position))
        with_repeats += any(repeats > 1 for _, repeats in runs)
    assert with_repeats > 30


def test_a_step_past_the_regular_positions_is_never_repeated():
    """The regular steps swap two items, and the last step leaves them."""
    walks = Walks(frozenset({0, 1}), 10, range(9), [[{1}, {0}]], [{0}, {1}])
    first, runs = walks.followed().walk_back(0, 10, walks.step_back)
    assert (first, [item for block, repeats in runs for item in block * repeats]) == (1, [1, 0] * 5)


@pytest.mark.parametrize("start", [{0}, {3}, {0, 1, 2}])
def test_a_huge_length_costs_only_a_few_laps(start):
    walks = turning(start, 10**18)
    levels = walks.followed()
    assert levels.last == turning(start, 10).plain_sets()[-1]
    _, runs = levels.walk_back(min(levels.last), 10**18, walks.step_back)
    assert sum(len(block) * repeats for block, repeats in runs) == 10**18
    assert sum(len(block) for block, _ in runs) < 20

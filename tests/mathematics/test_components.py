"""Strong components and their periods, against the powers of the graph's relation."""

import random
from math import gcd

import pytest

from carev_sat.mathematics.components import strong_components


def random_graphs():
    rng = random.Random(0)
    for _ in range(400):
        count = rng.randint(1, 10)
        yield [rng.choices(range(count), k=rng.choice([0, 1, 1, 1, 1, 2, 2, 3])) for _ in range(count)]


def ends_by_length(graph, start):
    """Where the walks of each length end. A walk to any cycle, around it and back is no longer than the last."""
    ends = [{start}]
    for _ in range(3 * len(graph)):
        ends.append({target for vertex in ends[-1] for target in graph[vertex]})
    return ends


def reached_from(graph, start):
    return set().union(*ends_by_length(graph, start))


def test_members_periods_and_phases_are_as_defined():
    periods = set()
    for graph in random_graphs():
        found = list(strong_components(graph))
        assert sorted(vertex for each in found for vertex in each.members) == list(range(len(graph)))
        for members, period, in_phase in found:
            root = members[0]
            ends = ends_by_length(graph, root)
            assert set(members) == {each for each in reached_from(graph, root) if root in reached_from(graph, each)}
            assert period == gcd(*(length for length, each in enumerate(ends) if root in each))
            assert set(in_phase) == set(members) & set().union(*ends[:: period or 1])
            periods.add(period)
    assert periods >= {0, 1, 2, 3, 4}


def test_a_component_comes_after_all_that_it_leads_to():
    for graph in random_graphs():
        so_far = set()
        for component in strong_components(graph):
            so_far.update(component.members)
            assert reached_from(graph, component.members[0]) <= so_far


def test_offsets_are_added_to_the_successors():
    rng = random.Random(1)
    for graph in random_graphs():
        offsets = [rng.randint(-5, 5) for _ in graph]
        shifted = [[target - offset for target in targets] for targets, offset in zip(graph, offsets, strict=True)]
        assert list(strong_components(shifted, offsets=offsets)) == list(strong_components(graph))


def test_only_what_the_roots_reach_is_searched():
    for graph in random_graphs():
        last = len(graph) - 1
        found = strong_components(graph, roots=[last, last])
        assert sorted(vertex for each in found for vertex in each.members) == sorted(reached_from(graph, last))


def test_components_with_no_cycle_can_be_left_out():
    for graph in random_graphs():
        cyclic = [each for each in strong_components(graph) if each.period]
        assert list(strong_components(graph, only_cyclic=True)) == cyclic


def test_an_empty_graph_has_none():
    assert list(strong_components([])) == []


def test_a_long_cycle_needs_no_recursion_and_can_be_interrupted():
    count = 20_000
    cycle = [[(vertex + 1) % count] for vertex in range(count)]
    assert list(strong_components(cycle)) == [(list(range(count)), count, [0])]

    def interrupt():
        raise TimeoutError

    with pytest.raises(TimeoutError):
        list(strong_components(cycle, on_progress=interrupt))

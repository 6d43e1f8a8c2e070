import random
from itertools import product

import pytest

from carev_sat import Rule
from carev_sat.engines.pair.graph import Outgrown, PairGraph, collision_of
from tests.engines.pair import cases, plain

RULES = cases.small_rules()[:12]


def test_successors_are_the_pairs_of_edges_with_one_output():
    for rule in RULES:
        graph = cases.graph_of(rule)
        for vertex, following in plain.numbered_successors(rule).items():
            assert sorted(graph[vertex]) == sorted(following)


def test_a_graph_of_many_vertices_has_the_right_successors():
    rule = cases.permutive_rule(random.Random(0), 2, 10, 4)
    graph = cases.graph_of(rule)
    for u, v in [(0, 0), (0, 511), (511, 511), (300, 77), (511, 2)]:
        edges = product((2 * u, 2 * u + 1), (2 * v, 2 * v + 1))
        assert set(graph[u * 512 + v]) == {a % 512 * 512 + b % 512 for a, b in edges if rule.table[a] == rule.table[b]}


def test_the_whole_graph_has_the_same_edges():
    for rule in RULES:
        listed = [{base + step for step in steps} for base, steps in zip(*cases.graph_of(rule).whole(), strict=True)]
        assert dict(enumerate(listed)) == plain.numbered_successors(rule)


def test_predecessors_are_the_edges_reversed():
    for rule in RULES:
        graph, edges = cases.graph_of(rule), plain.numbered_successors(rule)
        found = [(source, target) for target in edges for source in graph.before(target)]
        assert sorted(found) == sorted((source, target) for source in edges for target in edges[source])


def test_identical_walks_stay_identical_until_they_part():
    for rule in RULES:
        graph = cases.graph_of(rule)
        as_identical = dict(zip(graph.diagonal, graph.identical, strict=True))
        for u, (diagonal, identical) in enumerate(as_identical.items()):
            assert graph.pair(identical) == graph.pair(diagonal) == (u, u)
            following = plain.numbered_successors(rule)[diagonal]
            assert set(graph[identical]) == {as_identical.get(target, target) for target in following}


def test_a_predecessor_has_an_edge_to_the_vertex():
    """A pair of identical walks leads to no diagonal pair, nor a diagonal pair to them."""
    for rule in RULES[:6]:
        graph = cases.graph_of(rule)
        for source in range(graph.identical.stop):
            for target in graph[source]:
                others = [vertex for vertex in range(graph.identical.stop) if target not in graph[vertex]]
                assert graph.predecessor(target, graph.subset([source, *others])) == source


def test_an_edge_gives_the_states_of_the_cell_that_it_updates():
    for rule in RULES:
        graph = cases.graph_of(rule)
        for (u, v), following in plain.successors(rule).items():
            for a, b in following:
                own_cells = int((u + a[-1])[rule.left]), int((v + b[-1])[rule.left])
                assert graph.cells_along([int(u + v, rule.states), int(a + b, rule.states)]) == [own_cells]


def test_groups_are_joined_into_unequal_pairs():
    assert cases.graph_of(Rule.parse(30)).joined([[0, 1, 3], [2]], [17]) == {1, 3, 4, 7, 12, 13, 17}


@pytest.mark.parametrize(("number", "expected"), [(240, True), (170, True), (30, True), (204, False), (110, False)])
def test_only_an_end_cell_counts_as_permutive(number, expected):
    assert cases.graph_of(Rule.parse(number)).is_permutive_at_an_end() is expected


def test_trying_rows_proves_a_ring_reversible_only_if_it_is():
    outcomes = []
    for rule, n in product(cases.ring_rules(), [1, 2, 3, 4, 6, 7, 11, 30]):
        found = cases.graph_of(rule).colliding_rows(n)
        if found is True:
            assert n in plain.reversible_sizes(rule)
        elif found:
            cases.assert_collision(collision_of([(list(zip(*found, strict=True)), 1)]), rule, n)
        outcomes.append(found if isinstance(found, bool) else "rows")
    assert min(map(outcomes.count, [True, False, "rows"])) >= 30


def test_a_collision_repeats_each_block():
    assert tuple(map(str, collision_of([([(0, 1)], 1), ([(1, 1), (2, 0)], 2), ([(3, 3)], 0)]))) == ("01212", "11010")


def test_work_past_the_budget_is_given_up():
    rule = Rule.parse(150)
    graph = PairGraph(rule.table, cases.automaton_of(rule).wiring, cases.Patience(), budget=1000)
    everything = graph.subset(range(16))
    assert graph.after(everything) == graph.leading_to(everything) == everything
    with pytest.raises(Outgrown):
        for _ in range(1000):
            graph.after(everything)


def test_a_sample_of_rows_that_misses_every_collision_proves_nothing():
    """On two cells, each of these rules changes only one row, which it sends to the row of zeros."""
    outcomes = []
    for states, odd_one in product([8, 9, 10, 12, 16], range(1, 8)):
        table = [0 if a == b == odd_one else a for a, b in product(range(states), repeat=2)]
        outcomes.append(cases.graph_of(Rule(table, states, 2)).colliding_rows(2))
    assert True not in outcomes
    assert False in outcomes

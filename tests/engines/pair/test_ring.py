import pytest

from carev_sat.engines.pair import ring
from carev_sat.rules.reading import held
from tests.engines.pair import cases, plain


@pytest.fixture(params=["small", "large"])
def either_size_of_graph(request, monkeypatch):
    if request.param == "large":
        cases.count_every_graph_as_large(monkeypatch)


def find_collision(automaton):
    return ring.find_collision(cases.graph_of(held(automaton.map)), automaton.n)


def on_rings(rules):
    return [(rule, "periodic") for rule in rules]


def test_small_rules_on_rings():
    cases.assert_decides(find_collision, on_rings(cases.small_rules()), [1, 2, 3, 4, 35])


def test_rings_of_awkward_sizes(either_size_of_graph):
    cases.assert_decides(find_collision, on_rings(cases.awkward_rules()), [2, 3, 4, 5, 6, 7, 8, 11, 30])


def test_a_huge_ring_costs_no_more_than_a_short_one():
    # Rule 150 is reversible iff 3 does not divide n.
    graph = cases.graph_of(cases.awkward_rules()[-1])
    assert [row.size for row in ring.find_collision(graph, cases.HUGE)] == [cases.HUGE] * 2
    assert ring.find_collision(graph, cases.HUGE + 1) is None


def test_periods_and_gaps_give_the_sizes(either_size_of_graph):
    patterns = []
    for rule in cases.ring_rules() + cases.dense_rules():
        graph = cases.graph_of(rule)
        patterns.append(ring.size_pattern(graph, list(graph.components())))
        cases.assert_pattern(patterns[-1], rule)
    assert sum(bool(pattern.exceptions) for pattern in patterns) >= 8
    assert len({pattern.divisors for pattern in patterns}) >= 6


def test_rows_settle_a_size_and_the_multiples_of_one_that_collides():
    proved = refuted = 0
    for rule in cases.ring_rules():
        asked, reversible = {2, 3, 4, 5, 7, 9, 10, 25, 26}, set(plain.reversible_sizes(rule))
        found = ring.settled_by_rows(cases.graph_of(rule), left := set(asked))
        assert left <= asked
        assert found == (asked - left) & reversible
        proved, refuted = proved + len(found), refuted + (26 not in left)
    assert min(proved, refuted) >= 20

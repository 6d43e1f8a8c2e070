"""A shortcut may find nothing, so each test checks what is found, and that enough is."""

from itertools import pairwise, product

import pytest

from carev_sat import Rule
from carev_sat.engines.pair import beams, shortcuts
from carev_sat.engines.pair.graph import PairGraph, collision_of
from tests.engines.pair import cases, plain


@pytest.fixture
def large(monkeypatch):
    cases.count_every_graph_as_large(monkeypatch)


def test_constant_rows_collide_just_when_two_have_one_image():
    for rule in cases.small_rules():
        found = shortcuts.constant_collision(cases.graph_of(rule), 3)
        assert (found is None) == (1 in plain.reversible_sizes(rule))
        if found:
            cases.assert_collision(found, rule, 3)


def assert_diamond(cells, rule):
    a, b = map(str, collision_of([(cells, 1)]))
    shared, starts = rule.width - 1, range(len(cells) - rule.width + 1)
    assert a != b
    assert (a[:shared], a[-shared:]) == (b[:shared], b[-shared:])
    assert all(plain.output(rule, a[i : i + rule.width]) == plain.output(rule, b[i : i + rule.width]) for i in starts)


def test_a_small_graph_has_a_diamond_unless_the_rule_is_onto():
    for rule in cases.ring_rules() + cases.dense_rules():
        cells = shortcuts.diamond(cases.graph_of(rule))
        assert (cells is None) == plain.on_the_line(rule)[1]
        if cells:
            assert_diamond(cells, rule)
            assert len(shortcuts.diamond(cases.graph_of(rule), len(cells))) == len(cells)
            assert shortcuts.diamond(cases.graph_of(rule), len(cells) - 1) is None


@pytest.mark.parametrize("searched", [0, 1000], ids=["by beams", "by priority"])
def test_a_diamond_in_a_large_graph_is_real_and_fits(searched, large, monkeypatch):
    monkeypatch.setattr(PairGraph, "quick_search_vertices", searched)
    found = 0
    for rule in cases.ring_rules() + cases.dense_rules():
        if cells := shortcuts.diamond(cases.graph_of(rule)):
            found += 1
            assert_diamond(cells, rule)
            assert len(shortcuts.diamond(cases.graph_of(rule), len(cells))) <= len(cells)
            assert len(shortcuts.diamond(cases.graph_of(rule), len(cells) - 1) or []) < len(cells)
    assert found >= 12


def test_beams_meet_in_a_walk_of_the_length_asked_for():
    found = 0
    for rule in cases.dense_rules()[:6]:
        graph, edges = cases.graph_of(rule), plain.numbered_successors(rule)
        first, last = beams.ahead_of(graph, [1, 5]), beams.behind(graph, [5, 7])
        for length in range(12):
            if walk := beams.walk_between(first, last, length):
                found += 1
                assert (len(walk), walk[0] in (1, 5), walk[-1] in (5, 7)) == (length + 1, True, True)
                assert all(target in edges[source] for source, target in pairwise(walk))
    assert found >= 20


def test_an_aperiodic_pair_has_every_length_from_its_longest_loop_on(large):
    found = 0
    for rule in cases.dense_rules():
        if aperiodic := beams.find_aperiodic_pair(cases.graph_of(rule)):
            found += 1
            for n in range(-2, 2 * aperiodic.closes_from):
                if (runs := aperiodic.closed_walk(n)) or n >= aperiodic.closes_from:
                    cases.assert_collision(collision_of(runs), rule, n)
    assert found >= 8


def test_a_rule_that_is_reversible_on_long_rings_has_no_aperiodic_pair(large):
    rules = [rule for rule in cases.awkward_rules() if 31 in plain.reversible_sizes(rule)]
    assert len(rules) >= 8
    assert not any(beams.find_aperiodic_pair(cases.graph_of(rule)) for rule in rules)


def test_a_quick_collision_on_a_ring_is_real(large):
    found = 0
    for rule, n in product(cases.dense_rules() + cases.awkward_rules()[:6], [1, 5, 6, 17]):
        if collision := shortcuts.ring_collision(cases.graph_of(rule), n):
            found += 1
            cases.assert_collision(collision, rule, n)
    assert found >= 50


def test_a_collision_on_a_small_ring_is_repeated_round_a_huge_one(large):
    collision = shortcuts.ring_collision(cases.graph_of(Rule.parse(150)), cases.HUGE)
    assert [row.size for row in collision] == [cases.HUGE] * 2


def test_the_smaller_rings_are_settled_or_no_pattern_is_given(large):
    patterns = []
    for rule in cases.dense_rules() + cases.awkward_rules()[3:6]:
        refuted_from = max(plain.reversible_sizes(rule), default=0) + 1
        for cells in (refuted_from, refuted_from + 4) if refuted_from < 20 else ():
            patterns.append(shortcuts.pattern_if_refuted_from(cases.graph_of(rule), cells))
            if patterns[-1]:
                cases.assert_pattern(patterns[-1], rule)
    assert None in patterns
    assert sum(bool(pattern and pattern.exceptions) for pattern in patterns) >= 4


def test_a_quick_collision_on_an_open_lattice_is_real(large):
    found = 0
    for (rule, boundary), n in product(cases.with_open_boundaries(cases.dense_rules()), [6, 9, 35]):
        if collision := shortcuts.open_collision(cases.automaton_of(rule, n, boundary), cases.graph_of(rule)):
            found += 1
            cases.assert_collision(collision, rule, n, boundary)
    assert found >= 20


def quick_open_pattern(rule, boundary):
    aperiodic = beams.find_aperiodic_pair(graph := cases.graph_of(rule))
    return aperiodic and shortcuts.open_pattern(cases.automaton_of(rule, 1, boundary), graph, aperiodic)


def test_a_quick_pattern_for_open_lattices_is_right(large):
    found = 0
    for rule, boundary in cases.with_open_boundaries(cases.dense_rules()):
        if pattern := quick_open_pattern(rule, boundary):
            found += 1
            cases.assert_pattern(pattern, rule, boundary)
    assert found >= 5


def test_an_aperiodic_pair_refutes_rings_that_are_too_long_to_try(large):
    """These rules have no diamond and no two constant rows with one image."""
    rules = [rule for rule in cases.dense_rules() if 1 in plain.reversible_sizes(rule) and plain.on_the_line(rule)[1]]
    collisions = {rule: found for rule in rules if (found := shortcuts.ring_collision(cases.graph_of(rule), 31))}
    assert len(collisions) >= 2
    for rule, collision in collisions.items():
        cases.assert_collision(collision, rule, 31)


def test_aperiodic_pairs_settle_the_sizes_that_rows_leave_open(large, monkeypatch):
    tried = PairGraph.colliding_rows
    monkeypatch.setattr(PairGraph, "colliding_rows", lambda graph, n: n < 7 and tried(graph, n))
    found = 0
    for rule in cases.dense_rules():
        is_refuted = max(plain.reversible_sizes(rule), default=0) < 20
        if is_refuted and (pattern := shortcuts.pattern_if_refuted_from(cases.graph_of(rule), 20)):
            found += bool(pattern.exceptions)
            cases.assert_pattern(pattern, rule)
    assert found >= 2


def test_a_quick_pattern_may_be_reversible_up_to_the_width(large):
    rule = Rule.parse("3233201102420101402434314", states=5, width=2, left=0)
    assert plain.reversible_sizes(rule, "reflective") == [1, 2]
    cases.assert_pattern(quick_open_pattern(rule, "reflective"), rule, "reflective")


def test_no_quick_pattern_is_given_while_one_length_has_no_walk(large, monkeypatch):
    rule, boundary = Rule.parse("3233201102420101402434314", states=5, width=2, left=0), "reflective"
    assert quick_open_pattern(rule, boundary)
    monkeypatch.setattr(shortcuts, "walk_between", lambda *given: beams.walk_between(*given) if given[-1] else None)
    assert quick_open_pattern(rule, boundary) is None

"""The graph that runs in kernels, on rules small enough to check. Only these tests load numba."""

import random

import pytest

from carev_sat import Rule
from carev_sat.engines.pair import chain, compiled, decide, ring
from carev_sat.engines.pair.compiled import CompiledGraph
from carev_sat.engines.pair.graph import PairGraph, collision_of
from carev_sat.rules.reading import held
from carev_sat.runtime.errors import UndecidedError
from tests.engines.pair import cases, plain

RULES = cases.small_rules()[:18] + cases.awkward_rules() + cases.dense_rules()[:6]


def graph_of(rule):
    return cases.graph_of(rule, CompiledGraph)


def test_sets_of_bits_behave_as_sets():
    rng, graph = random.Random(0), graph_of(cases.dense_rules()[2])
    vertices = range(graph.identical.stop)
    sets = [{0}, {1}, {64}, {0, 64}, {vertices[-1]}, *(set(rng.sample(vertices, size)) for size in (0, 2, 5, 30, 200))]
    for ours in sets:
        bits = graph.subset(ours)
        assert list(bits) == [vertex for vertex in vertices if vertex in bits] == sorted(ours)
        assert bool(bits) == bool(ours)
        for theirs in sets:
            other = graph.subset(theirs)
            assert (bits == other) == (ours == theirs)
            assert bits & other == graph.subset(ours & theirs)
            assert hash(bits & other) == hash(graph.subset(ours & theirs))


def test_steps_in_both_directions_match_the_graph_in_python():
    rng = random.Random(0)
    for rule in RULES[:12]:
        graph, listed = graph_of(rule), cases.graph_of(rule)
        pairs = rng.sample(range(graph.q**2), graph.q)
        both_kinds = [*pairs, *graph.identical[1:]]
        assert set(graph.after(graph.subset(both_kinds))) == listed.after(listed.subset(both_kinds))
        assert set(graph.leading_to(graph.subset(pairs))) == listed.leading_to(listed.subset(pairs))


def test_groups_are_joined_into_unequal_pairs():
    assert list(graph_of(Rule.parse(30)).joined([[0, 1, 3], [2]], [17])) == [1, 3, 4, 7, 12, 13, 17]


def test_all_rows_of_a_small_ring_are_tried():
    for rule in cases.awkward_rules():
        for n in (2, 6, 7, 8):
            found = graph_of(rule).colliding_rows(n)
            assert (found is True) == (n in plain.reversible_sizes(rule))
            if found is not True:
                cases.assert_collision(collision_of([(list(zip(*found, strict=True)), 1)]), rule, n)


def test_a_ring_with_too_many_rows_is_left_open():
    graph = graph_of(cases.awkward_rules()[0])
    assert graph.colliding_rows(19) is graph.colliding_rows(cases.HUGE + 1) is False


def test_components_and_their_periods_are_those_of_the_plain_graph():
    found = [each for rule in RULES for each in cases.assert_components(graph_of(rule), rule)]
    assert len({each.period for each in found}) >= 6
    assert sum(each.has_diagonal for each in found) >= 3


def test_closed_walks_are_found_through_any_pair():
    for lengths in (set(range(1, 9)), {1}, {3, 6}):
        assert sum(cases.assert_closed_walks(graph_of(rule), rule, lengths) for rule in RULES) >= 1


def test_too_many_live_pairs_are_no_verdict(monkeypatch):
    monkeypatch.setattr(compiled, "MAX_LIVE_PAIRS", 16)
    assert list(graph_of(Rule.parse(150)).components())
    monkeypatch.setattr(compiled, "MAX_LIVE_PAIRS", 15)
    with pytest.raises(UndecidedError, match="16 pairs are left"):
        list(graph_of(Rule.parse(150)).components())


def test_rings_of_awkward_sizes():
    questions = [(rule, "periodic") for rule in cases.awkward_rules()]
    cases.assert_decides(lambda each: ring.find_collision(graph_of(held(each.map)), each.n), questions, [4, 7, 30])


def test_open_lattices():
    questions = cases.with_open_boundaries(cases.small_rules()[:18] + cases.lists_of_rules()[:10])
    cases.assert_decides(lambda each: chain.find_collision(each, cases.graphs_of(each, CompiledGraph)), questions, [13])


def test_spectra_of_graphs_too_large_for_python(monkeypatch):
    monkeypatch.setattr(decide, "PYTHON_EDGES", 0)
    for rule in cases.awkward_rules()[:9]:
        for boundary in ("periodic", "null"):
            found = decide.spectrum_of(cases.automaton_of(rule, 1, boundary), cases.Patience())
            cases.assert_spectrum(found, rule, boundary)


def test_kernels_take_over_when_python_outgrows_its_budget(monkeypatch):
    rule, made = cases.awkward_rules()[3], []
    monkeypatch.setattr(decide, "PYTHON_EDGES", 3**5)
    monkeypatch.setattr(decide, "_TINY_EDGES", 0)
    monkeypatch.setattr(compiled, "CompiledGraph", lambda *a, **k: made.append(1) or CompiledGraph(*a, **k))
    cases.assert_spectrum(decide.spectrum_of(cases.automaton_of(rule), cases.Patience()), rule)
    assert made


def test_a_row_may_collide_with_the_row_of_zeros(monkeypatch):
    monkeypatch.setattr(PairGraph, "colliding_rows", lambda graph, n: False)
    assert graph_of(Rule.parse(232)).colliding_rows(4)[0] == bytes(4)


def test_a_graph_of_many_words_keeps_its_last_pairs():
    rule = Rule.from_function(lambda a, b, c, d, e: (a + e) % 3, states=3, width=5)
    graph = graph_of(rule)
    assert list(graph.subset(graph.identical)) == list(graph.identical)
    cases.assert_components(graph, rule)


def test_a_kernel_that_was_stopped_gives_no_answer():
    """It returns early, and its partial result would read as "no collision"."""
    graph = graph_of(Rule.parse(150))
    pairs, component = graph.subset([1]), next(graph.components())
    graph.deadline.cancel()
    for work in (
        lambda: graph.after(pairs),
        lambda: graph.leading_to(pairs),
        lambda: graph.joined([[0, 1]], []),
        lambda: graph.colliding_rows(10),
        lambda: list(graph.components()),
        lambda: list(component.closed_walks({3})),
    ):
        with pytest.raises(UndecidedError):
            work()


def test_a_short_cycle_is_found_in_a_component_that_branches():
    text = "221222222110111111002000000222222222111111111000000000222222222111111111000000000"
    rule = Rule.parse(text, states=3, width=4)
    assert 2 in [each.period for each in graph_of(rule).components()]
    cases.assert_closed_walks(graph_of(rule), rule, {2, 4})

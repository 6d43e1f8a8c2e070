import pytest

from carev_sat import Cells, Rule
from carev_sat.engines.pair import chain
from carev_sat.engines.pair.components import SearchableGraph
from carev_sat.runtime.errors import UndecidedError
from tests.engines.pair import cases


def find_collision(automaton):
    return chain.find_collision(automaton, cases.graphs_of(automaton))


def test_lattices_about_as_short_as_the_neighbourhood():
    cases.assert_decides(find_collision, cases.with_open_boundaries(cases.small_rules()), [1, 2, 3, 4, 5])


def test_longer_open_lattices():
    cases.assert_decides(find_collision, cases.with_open_boundaries(cases.small_rules()), [6, 35])


def test_lists_on_open_lattices():
    cases.assert_decides(find_collision, cases.with_open_boundaries(cases.lists_of_rules()), [3, 5, 6, 7, 34])


def test_lists_on_rings():
    cases.assert_decides(find_collision, [(cells, "periodic") for cells in cases.lists_of_rules()], [2, 3, 4, 25])


def test_forgetting_earlier_steps_changes_no_verdict(monkeypatch):
    monkeypatch.setattr(chain, "_MAX_REMEMBERED", 0)
    cases.assert_decides(find_collision, cases.with_open_boundaries(cases.lists_of_rules()), [12])


def test_a_huge_lattice_costs_no_more_than_a_short_one():
    # With a null boundary, rule 90 is reversible iff n is even.
    assert find_collision(cases.automaton_of(Rule.parse(90), cases.HUGE, "null")) is None
    collision = find_collision(cases.automaton_of(Rule.parse(90), cases.HUGE + 1, "null"))
    assert [row.size for row in collision] == [cases.HUGE + 1] * 2


def test_running_out_of_memory_is_no_verdict(monkeypatch):
    monkeypatch.setattr(SearchableGraph, "max_stored", 1)
    with pytest.raises(UndecidedError, match="memory"):
        find_collision(cases.automaton_of(Cells([90, 150]), 20, "null"))


def test_the_sizes_of_open_lattices():
    patterns = []
    for rule, boundary in cases.with_open_boundaries(cases.ring_rules()):
        automaton = cases.automaton_of(rule, 1, boundary)
        patterns.append(chain.size_pattern(automaton, cases.graphs_of(automaton)))
        cases.assert_pattern(patterns[-1], rule, boundary)
    assert len(set(patterns)) >= 8


def test_a_list_may_hold_one_rule_twice():
    cases.assert_decides(find_collision, [(Cells([89, 51, 51]), "null")], range(1, 13))

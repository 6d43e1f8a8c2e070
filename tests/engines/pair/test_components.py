from carev_sat import Rule
from tests.engines.pair import cases


def test_components_and_their_periods_are_those_of_the_plain_graph():
    rules = cases.ring_rules() + cases.dense_rules()
    found = [each for rule in rules for each in cases.assert_components(cases.graph_of(rule), rule)]
    assert len({each.period for each in found}) >= 6
    assert sum(each.has_diagonal for each in found) >= 5


def test_closed_walks_are_found_through_any_pair():
    rules = cases.ring_rules() + cases.dense_rules()
    assert sum(cases.assert_closed_walks(cases.graph_of(rule), rule, set(range(1, 7))) for rule in rules) >= 20


def test_only_the_lengths_asked_for_are_reported():
    for rule in cases.awkward_rules():
        for lengths in ({1}, {3, 8}):
            cases.assert_closed_walks(cases.graph_of(rule), rule, lengths)


def test_a_component_may_hold_every_pair():
    rule = Rule.parse("2033123201211300", states=4, width=2)
    assert [each.size for each in cases.assert_components(cases.graph_of(rule), rule)] == [16]


def test_an_odd_cycle_that_is_met_after_an_even_one_makes_the_period_one():
    rule = Rule.parse("201010122", states=3, width=2)
    assert [each.period for each in cases.assert_components(cases.graph_of(rule), rule)] == [1, 1]

import pytest

from carev_sat import Cells, Formula, Rule
from carev_sat.engines.interface import Options
from carev_sat.engines.pair import decide
from carev_sat.results.evidence import Argument
from carev_sat.rules.placing import automaton_of
from carev_sat.runtime.errors import InputError
from tests.engines.pair import cases, plain


@pytest.fixture
def large(monkeypatch):
    cases.count_every_graph_as_large(monkeypatch)
    monkeypatch.setattr(decide, "_TINY_EDGES", 0)


def find_collision(automaton):
    answer = decide.decide(automaton, cases.Patience(), Options())
    assert answer.reversible is (answer.collision is None)
    assert answer.evidence is (Argument.NO_WALK if answer.reversible else None)
    return answer.collision


def assert_spectra(questions):
    found = []
    for rule, boundary in questions:
        found.append(decide.spectrum_of(cases.automaton_of(rule, 1, boundary), cases.Patience()))
        cases.assert_spectrum(found[-1], rule, boundary)
    assert len({(each.injective, each.surjective) for each in found}) == 3


def on_both_kinds_of_lattice(subjects):
    return [(subject, "periodic") for subject in subjects] + cases.with_open_boundaries(subjects)


def test_verdicts_for_one_rule():
    cases.assert_decides(find_collision, on_both_kinds_of_lattice(cases.small_rules()[:18]), [2, 3, 10])


def test_verdicts_for_lists():
    cases.assert_decides(find_collision, on_both_kinds_of_lattice(cases.lists_of_rules()[:15]), [3, 8])


def test_verdicts_where_shortcuts_go_first(large):
    subjects = cases.dense_rules()[:6] + cases.awkward_rules()[:6] + cases.lists_of_rules()[15:20]
    cases.assert_decides(find_collision, on_both_kinds_of_lattice(subjects), [3, 7])


def test_a_list_is_not_judged_by_the_shortcuts_of_its_first_rule(large):
    for rule, boundary in cases.with_open_boundaries(cases.dense_rules()[:2] + cases.dense_rules()[6:8]):
        identity = Rule.from_function(lambda *cells, own=rule.left: cells[own], states=3, left=rule.left)
        cells = Cells([rule, identity])
        collision = find_collision(cases.automaton_of(cells, 20, boundary))
        assert (collision is None) == (20 in plain.reversible_sizes(cells, boundary))
        if collision:
            cases.assert_collision(collision, cells, 20, boundary)


def test_spectra_on_rings():
    assert_spectra((rule, "periodic") for rule in cases.ring_rules())


def test_spectra_on_open_lattices():
    assert_spectra(cases.with_open_boundaries(cases.small_rules()))


def test_spectra_where_shortcuts_go_first(large):
    assert_spectra(on_both_kinds_of_lattice(cases.dense_rules() + cases.awkward_rules()))


def cost(formula, states=2, boundary="periodic"):
    return decide.cost(automaton_of(Formula(formula, states=states), 100, boundary), Options())


def test_a_larger_graph_costs_more():
    costs = [cost(f"x[i] * x[i+{reach}]") for reach in (2, 5, 9, 10, 12)]
    assert 0 < costs[0] < costs[1] < costs[2]
    assert 0 < costs[3] < costs[4]


def test_a_ring_of_several_rules_costs_more_than_other_lattices():
    def cost_of(subject, boundary):
        return decide.cost(cases.automaton_of(subject, 10, boundary), Options())

    one, several = Rule.parse(90), Cells([90, 150])
    assert cost_of(several, "periodic") > cost_of(several, "null") == cost_of(one, "null") == cost_of(one, "periodic")


def test_a_landscape_may_be_wider_than_other_rules():
    assert cost("x[i] + x[i-6] * x[i+7]") > 0


@pytest.mark.parametrize(
    ("formula", "states"),
    [
        ("x[i] * x[i-1] + x[i-6] * x[i+7]", 2),
        ("x[i-6] + x[i] * x[i+7]", 2),
        ("x[i] + x[i-8] * x[i+7]", 2),
        ("x[i] + x[i-4] * x[i+4]", 3),
    ],
)
def test_a_graph_past_the_limit_is_refused(formula, states):
    with pytest.raises(InputError, match="limit"):
        cost(formula, states)

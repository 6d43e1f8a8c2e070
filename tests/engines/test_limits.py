"""What the engines do at their limits: give way to another, refuse, or stay undecided."""

import pytest

from carev_sat import InputError, UndecidedError, cnf, run, verify, verify_many
from carev_sat.engines import batch, brute, patches, registry
from carev_sat.engines.interface import Answer
from carev_sat.engines.sat import formula
from carev_sat.engines.words import repeats, triangular
from tests import oracle

PRODUCT_GRID = "x[i,j]*x[i+1,j]+x[i,j+1]"


def test_an_engine_that_overruns_gets_another_turn(monkeypatch):
    asked = []

    def ask(name, automaton, deadline, options):
        asked.append(name)
        if len(asked) < 3:
            return Answer(None, reason="out of time")
        return brute.decide(automaton, deadline, options)

    monkeypatch.setattr(registry, "_CHEAP_SECONDS", -1)
    monkeypatch.setattr(registry, "_LEAST_TURN_SECONDS", 1e-9)
    monkeypatch.setattr(registry, "_costs", lambda *_: ({"brute": 0, "tree": 0}, {}))
    monkeypatch.setattr(registry, "ask", ask)
    oracle.assert_collides(verify(30, 6))
    assert asked == ["brute", "tree", "brute"]


def test_a_cross_check_that_no_engine_takes_is_refused():
    with pytest.raises(InputError, match="no engine takes"):
        verify("x[i]+x[i+1]*x[i+2]+x[i+1]*x[i+40]", 10**8, boundary="null", cross_check=True)


def test_an_encoding_of_tables_refuses_a_wide_formula():
    with pytest.raises(InputError, match="needs a table"):
        list(cnf("x[i]*x[i+1]+x[i+40]", 50, encoding="plain"))


def test_a_circuit_whose_lookups_are_too_large_is_undecided(monkeypatch):
    monkeypatch.setattr(formula, "MAX_LITERALS", 1000)
    monkeypatch.setattr(formula, "_literals_a_wire", lambda _: 1)
    verdict = verify("0123" * 16, 5, engine="sat", encoding="circuit")
    assert verdict.reversible is None
    assert "tables pass the limit" in verdict.reason


def test_a_strip_whose_columns_need_too_large_a_table_is_refused_by_the_tree():
    with pytest.raises(InputError, match="table"):
        verify("x[i,j]*x[i+1,j]+x[i,j+9]", "2x30", engine="tree")


def test_patches_too_dear_to_step_are_not_tried(monkeypatch):
    assert verify(PRODUCT_GRID, "8x8", engine="patches").reversible is False
    monkeypatch.setattr(patches, "_MOST_WORK", 0)
    verdict = verify(PRODUCT_GRID, "8x8", engine="patches")
    assert (verdict.reversible, verdict.reason) == (None, "no small pattern collides")


@pytest.mark.slow
def test_a_table_that_the_kernel_leaves_open_is_not_called_irreversible(monkeypatch):
    monkeypatch.setattr(batch, "decide_kernel", lambda tables, plan, outcomes: outcomes.fill(batch.UNDECIDED))
    monkeypatch.setattr(batch, "is_loaded", lambda _: True)
    with pytest.raises(UndecidedError, match="did not repeat"):
        verify_many([45], 7)


def test_a_collision_of_a_register_is_lifted_from_its_core():
    rule = "feedback: x0*x5+x9"
    verdict = verify(rule, 60, engine="brute")
    a, b = (str(row) for row in (verdict.witness.a, verdict.witness.b))
    assert a != b and len(a) == len(b) == 60
    assert str(run(rule, a).rows[-1]) == str(run(rule, b).rows[-1])


@pytest.mark.parametrize(("module", "limit"), [(repeats, "_MOST_WORK"), (triangular, "_MOST_UNKNOWNS")])
@pytest.mark.parametrize("text", ["x + (x * x | 5)", "x + (x * x | 4)", "x + (x >> 2)", "x ^ (x * x & 12)", "x * x"])
@pytest.mark.slow
def test_a_method_for_words_past_its_limit_changes_no_verdict(monkeypatch, module, limit, text):
    monkeypatch.setattr(module, limit, 0)
    images = {eval(text, {"x": x}) % 64 for x in range(64)}
    assert verify(f"code: x = {text};", 6).reversible == (len(images) == 64)


@pytest.mark.slow
def test_a_product_with_no_collision_among_random_states_is_left_to_the_others():
    text = "x ^ ((x >> 9) * (x >> 8 | 1) & 255)"
    assert len({x ^ ((x >> 9) * (x >> 8 | 1) & 255) for x in range(2**17)}) == 2**17
    assert verify(f"code: x = {text};", 17).reversible is True


def test_words_that_agree_only_on_their_low_bits_are_no_collision(monkeypatch):
    monkeypatch.setattr(triangular, "_PREFIXES_TRIED", 0)
    text = "((17 + x) | (x + x)) | ((0 | 29) + (x + 48))"
    witness = verify(f"code: x = {text};", 6).witness
    a, b = (int(str(row), 2) for row in (witness.a, witness.b))
    assert a != b
    assert eval(text, {"x": a}) % 64 == eval(text, {"x": b}) % 64

"""Inverses at their limits, and the checks that stop a wrong one."""

import numpy as np
import pytest

from carev_sat import FaultError, InputError, UndecidedError, invert, run
from carev_sat.engines.algebra import elimination, ring
from carev_sat.engines.words import linear as linear_words
from carev_sat.methods import invert as inverses
from carev_sat.methods.invert import code, linear, listed, narrowest
from tests import oracle

GRID = "x[i,j]+x[i+1,j]+x[i,j+1]"


@pytest.mark.parametrize(
    ("rule", "n", "boundary"),
    [(150, 7, "periodic"), (105, 8, "periodic"), (60, 6, "null"), (90, 6, "fixed:1,0"), (150, 7, "fixed:1,1")],
)
def test_an_affine_rule_is_undone_by_code(rule, n, boundary):
    text = invert(rule, n, boundary=boundary, to="python")
    defined = {}
    exec(text, defined)
    function = list(defined.values())[-1]
    for x in range(2**n):
        assert function(int(oracle.step(rule, f"{x:0{n}b}", boundary), 2)) == x


def test_a_rule_that_is_not_affine_has_no_inverse_in_code():
    with pytest.raises(UndecidedError, match="no closed form"):
        invert(45, 7, to="c")


def test_code_is_written_only_for_words():
    with pytest.raises(InputError, match="code is written for words"):
        invert("x[i]+1 mod 3", 5, to="c")


def test_code_has_a_limit_of_lines():
    with pytest.raises(UndecidedError, match="invert one round"):
        invert("code: x += 1;", 8, rounds=10**6, to="c")


def test_a_matrix_of_too_many_terms_is_not_written(monkeypatch):
    monkeypatch.setattr(linear_words, "_MOST_TERMS", 1)
    with pytest.raises(UndecidedError, match="no closed form"):
        invert("code: x ^= rotl(x, 1) ^ rotl(x, 3);", 8, to="c")


def test_code_that_does_not_undo_the_map_is_a_fault(monkeypatch):
    monkeypatch.setattr(code, "closed_inverse", lambda piece, deadline: [piece])
    with pytest.raises(FaultError, match="does not undo the map"):
        invert("code: x += 1;", 8, to="c")


@pytest.mark.slow
def test_a_closed_form_undoes_a_long_row():
    rule, row = "block: 1230", "0110" * 300
    assert str(run(invert(rule, 1200), run(rule, row).rows[-1]).rows[-1]) == row


def test_a_wrong_closed_form_is_a_fault(monkeypatch):
    usual = inverses.Automaton.step
    monkeypatch.setattr(inverses.Automaton, "step", lambda *arguments: usual(*arguments)[::-1])
    with pytest.raises(FaultError, match="does not undo the map"):
        invert("block: 1230", 8)


def test_a_wrong_inverse_polynomial_is_a_fault(monkeypatch):
    monkeypatch.setattr(ring, "inverse_weights", lambda weights, *_: weights)
    with pytest.raises(FaultError, match="does not multiply to 1"):
        invert(150, 7)


@pytest.mark.parametrize(("rule", "n", "boundary"), [(150, 7, "null"), (GRID, "4x4", "periodic")])
def test_a_wrong_solution_of_the_equations_is_a_fault(monkeypatch, rule, n, boundary):
    usual = elimination.System.solutions
    monkeypatch.setattr(elimination.System, "solutions", lambda system, which=0: usual(system, 0))
    with pytest.raises(FaultError, match="does not replay"):
        invert(rule, n, boundary=boundary)


@pytest.mark.parametrize(("rule", "n", "boundary"), [(150, 5, "null"), (GRID, "3x3", "periodic")])
def test_a_singular_map_has_no_inverse(cli, rule, n, boundary):
    done = cli("invert", rule, "-n", n, "--boundary", boundary, status=1)
    assert "no inverse exists" in done.stderr


def test_an_inverse_on_too_large_a_torus_is_not_written(monkeypatch):
    monkeypatch.setattr(linear, "_MOST_CELLS", 15)
    with pytest.raises(UndecidedError, match="inverse exists"):
        invert(GRID, "4x4")


def test_too_many_rows_are_not_listed_for_an_inverse():
    with pytest.raises(UndecidedError, match="inverse exists"):
        invert(45, 41)


def test_equations_too_long_to_read_back_are_not_written(monkeypatch):
    monkeypatch.setattr(listed.equations, "MAX_LENGTH", 25)
    with pytest.raises(UndecidedError, match="inverse exists"):
        invert("x[i]+x[i+1]*x[i+2]", 5, boundary="null")


def test_a_wrong_listed_inverse_is_a_fault(monkeypatch):
    usual = listed.all_images
    monkeypatch.setattr(listed, "all_images", lambda *arguments: np.roll(usual(*arguments), 1))
    with pytest.raises(FaultError, match="does not undo the rule"):
        invert(45, 5)


def test_a_window_that_does_not_fix_its_cell_is_a_fault(monkeypatch):
    monkeypatch.setattr(narrowest, "_narrowest", lambda *_: (2, 0))
    with pytest.raises(FaultError, match="does not undo it"):
        invert(170)


@pytest.mark.parametrize(("limit", "cause"), [("MAX_VERTICES", "limit of 2 vertices"), ("MAX_TABLE", "2 entries")])
def test_the_search_for_a_local_inverse_has_limits(monkeypatch, limit, cause):
    monkeypatch.setattr(narrowest, limit, 2)
    with pytest.raises(UndecidedError, match=cause):
        invert("x[i]+x[i-1]*(1+x[i+1])*x[i+2]")

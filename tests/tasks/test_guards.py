"""Each task checks what it is told from below. Here it is told lies, or nothing."""

import random
from types import SimpleNamespace

import pytest

from carev_sat import FaultError, InputError, UndecidedError, convert, preimages, run, spectrum, verify
from carev_sat.certificates import checker
from carev_sat.engines.interface import Answer
from carev_sat.methods.crosscheck import tables as crosscheck_cases
from carev_sat.rules.placing import wiring_for
from tests import oracle


def giving_up(*_, **__):
    raise UndecidedError("no luck")


@pytest.mark.parametrize(("count", "rows"), [(1, [b"\1\0\0\0\0"]), (2, [bytes(5)]), (2, [bytes(5)] * 2)])
def test_false_predecessors_are_not_listed(monkeypatch, count, rows):
    liar = SimpleNamespace(count=lambda _: count, of=lambda *_: iter(rows))
    monkeypatch.setattr("carev_sat.tasks.preimages.predecessors_for", lambda *_: liar)
    with pytest.raises(FaultError, match="do not replay, or do not match their count"):
        preimages(150, "00000")


def test_a_run_does_not_step_back_to_a_false_predecessor(monkeypatch):
    liar = SimpleNamespace(of=lambda *_: iter([b"\1\0\0\0\0"]))
    monkeypatch.setattr("carev_sat.tasks.run.predecessors_for", lambda *_: liar)
    with pytest.raises(FaultError, match="does not replay"):
        run(150, "00000", backward=True)


def test_a_collision_that_is_not_replayed_gives_no_verdict(monkeypatch):
    monkeypatch.setattr("carev_sat.tasks.verify.replayed", giving_up)
    verdict = verify(150, 6)
    assert (verdict.reversible, verdict.witness) == (None, None)
    assert "undecided on a ring of 6 cells: the collision is not replayed: no luck" in str(verdict)


@pytest.mark.slow
def test_engines_that_disagree_on_one_step_are_a_fault(monkeypatch):
    monkeypatch.setattr("carev_sat.engines.pair.decide.decide", lambda *_: Answer(True))
    with pytest.raises(FaultError, match="disagree"):
        verify("150 then 204", 6, cross_check=True)


def test_blocks_with_no_verdict_have_no_spectrum(monkeypatch):
    monkeypatch.setattr("carev_sat.tasks.spectrum.ask_best", lambda *_: ("brute", Answer(None, reason="no luck")))
    with pytest.raises(UndecidedError, match="no luck"):
        spectrum("block: 0231")


@pytest.mark.slow
def test_the_pair_graph_stands_in_where_algebra_gives_up(monkeypatch):
    rule = "x[i-4] + x[i] + x[i+4]"
    asked = []
    monkeypatch.setattr("carev_sat.engines.algebra.spectrum.spectrum_of", lambda *_: asked.append(1) or giving_up())
    found = spectrum(rule)
    assert asked
    assert [n in found for n in range(1, 40)] == [n % 3 > 0 for n in range(1, 40)]


def test_a_text_that_reads_back_as_another_rule_is_not_given(monkeypatch):
    monkeypatch.setattr("carev_sat.notation.forms.number.write", lambda _: "W31")
    with pytest.raises(FaultError, match="does not read back"):
        convert(30, "number")


def test_a_certificate_that_fails_its_check_is_not_written(monkeypatch, tmp_path):
    monkeypatch.setattr("carev_sat.certificates.checker.check", lambda *_: ("it is so", "a step is missing"))
    with pytest.raises(FaultError, match="because a step is missing"):
        verify(210, 5, certificate=tmp_path / "c.json")
    assert not list(tmp_path.iterdir())


def test_a_certificate_past_the_limits_of_the_checker_is_not_written(monkeypatch, tmp_path):
    def refuse(*_):
        raise checker.NotACertificate("it is too long")

    monkeypatch.setattr(checker, "check", refuse)
    with pytest.raises(UndecidedError, match="no certificate is written, as it is too long"):
        verify(210, 5, certificate=tmp_path / "c.json")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("reversible", "error"), [(True, FaultError), (None, UndecidedError)])
def test_a_certificate_needs_its_collision(monkeypatch, tmp_path, reversible, error):
    monkeypatch.setattr("carev_sat.certificates.writing.ask_best", lambda *_, **__: ("pair", Answer(reversible)))
    with pytest.raises(error, match="no collision of"):
        verify(30, 6, certificate=tmp_path / "c.json")
    assert not list(tmp_path.iterdir())


def test_a_verdict_against_the_spectrum_is_not_certified(monkeypatch, tmp_path):
    never = spectrum(0)
    monkeypatch.setattr("carev_sat.engines.pair.decide.spectrum_of", lambda *_: never)
    with pytest.raises(FaultError, match="not that of the spectrum"):
        verify(210, 5, certificate=tmp_path / "c.v")
    assert not list(tmp_path.iterdir())


def test_no_verdict_leaves_an_old_certificate_alone(tmp_path):
    (path := tmp_path / "c.json").write_text("old")
    assert verify(210, 5, certificate=path, timeout=1e-9).reversible is None
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def test_a_text_that_cannot_be_read_back_is_not_given(monkeypatch):
    monkeypatch.setattr("carev_sat.notation.forms.number.write", lambda _: "W999999")
    with pytest.raises(InputError, match="cannot write the rule as"):
        convert(30, "number")


@pytest.mark.slow
def test_a_crosscheck_has_a_reversible_case_when_no_draw_gives_one(monkeypatch):
    monkeypatch.setattr(crosscheck_cases, "ask", lambda *_, **__: SimpleNamespace(reversible=False))
    kind, rule, n = next(crosscheck_cases.cases(wiring_for(5, 3, 3, None, "null"), 5, random.Random(0)))
    assert kind == "reversible"
    assert oracle.reversible(rule, n, "null")

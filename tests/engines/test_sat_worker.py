"""What the solver's process does, run in this one."""

import errno
from importlib import import_module
from types import SimpleNamespace

import dratify
import pytest

from carev_sat import InputError, cnf, preimages, verify
from carev_sat.engines import brute
from carev_sat.engines.sat import worker
from carev_sat.runtime import child
from tests import oracle


@pytest.fixture(autouse=True)
def in_this_process(monkeypatch):
    def call(target, arguments, *_, **__):
        module, function = target.split(":")
        return getattr(import_module(module), function)(*arguments)

    monkeypatch.setattr(child, "call", call)


def no_room(*_, **__):
    raise OSError(errno.ENOSPC, "No space left on device")


@pytest.mark.parametrize("encoding", ["plain", "pairs", "circuit"])
@pytest.mark.parametrize("rule", [0, 30, 150])
def test_a_model_is_a_collision(rule, encoding):
    oracle.assert_collides(verify(rule, 6, engine="sat", encoding=encoding))


@pytest.mark.parametrize(("rule", "n"), [(45, 7), (204, 1), (204, 4)])
@pytest.mark.parametrize("encoding", ["plain", "circuit"])
def test_a_proof_ends_in_the_empty_clause(tmp_path, rule, n, encoding):
    assert verify(rule, n, engine="sat", encoding=encoding, proof=tmp_path / "proof")
    clauses = dratify.parse_dimacs("".join(cnf(rule, n, encoding=encoding)))
    result = dratify.check_proof(clauses, (tmp_path / "proof").read_text())
    assert result.ok and result.reached_empty


@pytest.mark.parametrize(("name", "broken"), [("Solver", no_room), ("os", SimpleNamespace(lseek=no_room, SEEK_END=2))])
def test_a_proof_with_no_room_for_its_log_is_refused(monkeypatch, tmp_path, name, broken):
    monkeypatch.setattr(worker, name, broken)
    with pytest.raises(InputError, match=r"whole proof.*No space left"):
        verify(45, 7, engine="sat", proof=tmp_path / "proof")
    assert not (tmp_path / "proof").exists()


def test_a_solver_that_gives_no_answer_leaves_the_rule_undecided(monkeypatch):
    monkeypatch.setattr(worker.Solver, "solve", lambda _: None)
    verdict = verify(30, 6, engine="sat")
    assert (verdict.reversible, verdict.reason) == (None, "out of memory")


def test_the_solver_lists_all_predecessors(monkeypatch):
    def refuse(*_):
        raise InputError("too many rows")

    monkeypatch.setattr(brute, "cost", refuse)
    rule, n = "x[i]*x[i+1]+x[i+30]", 7
    expected = [
        row
        for row in (f"{number:07b}" for number in range(2**n))
        if not any(int(row[i]) * int(row[(i + 1) % n]) ^ int(row[(i + 30) % n]) for i in range(n))
    ]
    found = preimages(rule, "0" * n, limit=128)
    assert (found.count, sorted(map(str, found.preimages))) == (len(expected), expected)
    assert len(expected) > 1


def test_a_log_without_the_empty_clause_is_completed(monkeypatch, tmp_path):
    usual = worker.Solver.get_proof
    monkeypatch.setattr(worker.Solver, "get_proof", lambda solver: [step for step in usual(solver) if step != "0"])
    assert verify(204, 4, engine="sat", proof=tmp_path / "proof")
    result = dratify.check_proof(dratify.parse_dimacs("".join(cnf(204, 4))), (tmp_path / "proof").read_text())
    assert result.ok and result.reached_empty

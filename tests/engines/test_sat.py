"""The encodings, their export, proofs, and the cross-checks built on them."""

import shlex
import subprocess
import sys

import dratify
import pytest
from click.testing import CliRunner

from carev_sat import Cells, FaultError, InputError, Rule, cnf, crosscheck, verify
from carev_sat.cli.main import cli as group
from carev_sat.engines.interface import Answer
from carev_sat.engines.sat import decide as sat
from carev_sat.engines.sat.options import PROVING_SOLVERS, SOLVERS
from tests import oracle
from tests.conftest import needs
from tests.oracle import PAPER_RULE

HARD = {"rule": Rule.from_formula("x+y+z", states=7), "n": 61, "engine": "sat", "encoding": "plain"}


@pytest.mark.parametrize("solver", SOLVERS)
def test_each_solver_decides_and_stops(solver):
    assert verify(PAPER_RULE, 25, engine="sat", solver=solver)
    oracle.assert_collides(verify(PAPER_RULE, 24, engine="sat", solver=solver))
    assert verify(**HARD, solver=solver, timeout=0.2).reversible is None


@pytest.mark.parametrize("states", [5, 7])
@pytest.mark.slow
def test_linear_rules_that_stall_the_plain_encoding(states):
    assert verify(Rule.from_formula("x+y+z", states=states), 25, engine="sat", timeout=120)


def proves(formula_lines, proof):
    result = dratify.check_proof(dratify.parse_dimacs("".join(formula_lines)), proof.read_text())
    return result.ok and result.reached_empty


@pytest.mark.parametrize("solver", [None, *PROVING_SOLVERS])
@pytest.mark.parametrize("encoding", ["plain", "pairs"])
def test_proofs(tmp_path, solver, encoding):
    proof = tmp_path / "proof.drat"
    assert verify(45, 15, engine="sat", encoding=encoding, solver=solver, proof=proof)
    assert proves(cnf(45, 15, encoding=encoding), proof)
    assert not proves(cnf(30, 15, encoding=encoding), proof)


@pytest.mark.parametrize(
    ("rule", "n", "boundary"),
    [(PAPER_RULE, 25, "periodic"), (204, 1, "periodic"), (15, 2, "periodic"), (Cells("90,150"), 14, "null")],
)
def test_proofs_with_default_options(tmp_path, rule, n, boundary):
    assert verify(rule, n, boundary=boundary, engine="sat", proof=tmp_path / "p")
    assert proves(cnf(rule, n, boundary=boundary), tmp_path / "p")


def test_no_proof_leaves_the_file_alone(cli, tmp_path):
    (tmp_path / "p").write_text("mine")
    assert "no proof" in cli("verify", 30, "-n", 9, "--engine", "sat", "--proof", "p", status=1).stderr
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("p", "mine")]
    with pytest.raises(InputError, match="`proof`"):
        verify(45, 5, engine="sat", solver="kissat404", proof=tmp_path / "p")


@needs("cadical")
@pytest.mark.parametrize("encoding", ["plain", "pairs"])
@pytest.mark.parametrize(("n", "status"), [(25, 20), (24, 10), (1, 20), (2, 10)])
def test_cadical_agrees(cli, tmp_path, encoding, n, status):
    cli("cnf", PAPER_RULE, "-n", n, "--encoding", encoding, "-o", "f.cnf")
    assert subprocess.run(["cadical", "-q", "--strict", tmp_path / "f.cnf"], capture_output=True).returncode == status
    assert (tmp_path / "f.cnf").read_text() == "".join(cnf(PAPER_RULE, n, encoding=encoding))


def test_skipped_engines_are_shown_as_such():
    checks = verify(45, 10**18 + 1, cross_check=True).to_json()["checks"]
    assert {check["engine"]: check["reversible"] for check in checks} == {
        "tree": True,
        "pair": True,
        "brute": None,
        "sat": None,
    }
    assert all(check["reason"].startswith("skipped") for check in checks[2:])


def test_a_broken_engine_is_caught(monkeypatch, cli):
    monkeypatch.setattr(sat, "decide", lambda *_: Answer(True))
    with pytest.raises(FaultError, match="sat reversible") as caught:
        verify(Cells("30,45"), 6, boundary="fixed:0,1", cross_check=True)
    cli(*shlex.split(str(caught.value).partition("carev-sat ")[2]), status=1, timeout=300)
    summary = crosscheck(3, 12, seed=0)
    assert summary.disagreements == 12 - summary.reversible > 0
    assert (
        CliRunner().invoke(group, ["crosscheck", "--rules", "12", "--seed", "0"], standalone_mode=False).return_value
        == 4
    )


def test_a_disagreement_is_exit_4(start):
    code = (
        "from carev_sat.engines import brute; brute.decide = lambda *_: brute.Answer(True);"
        "from carev_sat.cli.main import main; main()"
    )
    process = start("verify", 30, "-n", 5, "--cross-check", program=[sys.executable, "-c", code])
    assert "reproduce with: carev-sat verify 00011110 -n 5" in process.communicate()[1]
    assert process.returncode == 4


@pytest.mark.parametrize(
    "options",
    [
        *({"states": states} for states in (2, 3, 4, 5)),
        {"states": 2, "width": 4, "boundary": "reflective"},
        {"states": 3, "width": 2, "boundary": "fixed:2,1"},
        {"states": 3, "boundary": "null", "max_n": 40},
    ],
    ids=str,
)
def test_crosscheck(options):
    cases = []
    summary = crosscheck(rules=60, seed=0, on_case=cases.append, **options)
    assert (summary.cases, summary.undecided, summary.disagreements) == (60, 0, 0)
    assert 20 <= summary.reversible < 60
    assert {"balanced", "strategy I", "strategy II", "linear", "reversible", "near miss"} <= {c.kind for c in cases}
    assert dict(summary.decided_by)["sat"] == 60


def test_crosscheck_repeats_with_its_seed(cli):
    first, second = (cli("crosscheck", "--rules", 8, "--seed", 0, "--json").objects for _ in range(2))
    assert [case["rule"] for case in first[:-1]] == [case["rule"] for case in second[:-1]]
    assert first[-1]["cases"] == 8
    assert cli("crosscheck", "--rules", 2, "--timeout", 1e-9, "--json", status=3).objects[-1]["undecided"] == 2


@pytest.mark.parametrize(("states", "boundary"), [(2, "periodic"), (2, "reflective"), (3, "null"), (4, "periodic")])
def test_crosscheck_of_formulas(states, boundary):
    cases = []
    summary = crosscheck(states, 80, seed=0, max_n=6, boundary=boundary, formulas=True, on_case=cases.append)
    assert (summary.undecided, summary.disagreements) == (0, 0)
    assert 20 <= summary.reversible < 70
    assert all(dict(summary.decided_by)[engine] for engine in ("tree", "pair", "brute", "sat", "algebra"))
    assert {"affine formula", "nonlinear formula", "list"} <= {case.kind for case in cases}

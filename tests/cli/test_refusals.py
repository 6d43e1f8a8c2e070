"""Commands that cannot be carried out, and the status with which each kind of failure ends."""

import shlex

import pytest

from carev_sat import CarevError
from carev_sat.cli.main import execute


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("", "Usage:"),
        ("draw spacetime 30 -n 5", "needs a file, as in -o spacetime.png"),
        ("draw spectrum 30", "needs a file, as in -o spectrum.png"),
        ("draw spectrum --file broken -o a.svg", "line 2: '!'"),
        ("draw spectrum --file open -o a.svg", "line 2: one figure shows one boundary"),
        ("draw spacetime 30 0101 --collision -o a.svg", "finds its own rows"),
        ("run W5 012 --states 3 --hex", "--hex is for two states"),
        ("run 30 0101 --seed 1", "--seed is for a random row"),
        ("run 30 -n 10^6 --steps 100 --rounds 101", "updates of a cell"),
        ("run x[i,j]+x[i,j+1] 010/001 -n 3x3", "has 2 parts"),
        ("run x[i,j]+x[i,j+1] 010/0011", "part 2 of the configuration has 4 cells"),
        ("preimages '150 then 210' (0)^10000001", "a row has a limit of 10,000,000 cells"),
        ("spectrum --file open --certificate c.json", "--certificate is for one rule"),
        ("verify 150 -n 4,5 --explain", "for one rule at one size"),
        ("verify 150 -n 5 --csv --certificate c.json", "for one rule at one size"),
        ("verify 150 -n 5 --then zz!", "--then 'zz!': '!'"),
        ("verify W5 -n 5 --states 36 --width 4", "1,679,616 entries"),
        ("invert '204 then x << 1'", "a step shifts a word"),
        ("convert 30 --to block", "cannot write the rule as a block"),
        ("census --first-failure 3 -n 5", "leave -n and --boundary out"),
        ("census --first-failure 3 --boundary null", "leave -n and --boundary out"),
        ("census --first-failure 1 --method backtracking", "--first-failure 2 or more"),
        ("census -n 5 --number-conserving --sample 9", "a search of its own"),
        ("census -n 5 --number-conserving --method backtracking", "a search of its own"),
        ("census -n 5 --sample 9 --no-symmetry", "a sample searches nothing"),
        ("census -n 5 --sample 9 --method propagating", "a sample searches nothing"),
        ("census -n 5 --sample 9 --inequivalent", "needs a full census"),
        ("census -n 5 --scheduler ' '", "--scheduler takes an address"),
        ("census -n 9 --states 3 --width 4 --method propagating", "a limit of 64 entries"),
        ("census -n 5 --states 36 --width 2 --number-conserving", "conserving rules has a limit"),
    ],
)
def test_bad_input_is_refused_with_its_cause_and_writes_nothing(cli, tmp_path, command, cause):
    (tmp_path / "broken").write_text("150\nzz!\n")
    (tmp_path / "open").write_text("rule,boundary\n150,null\n")
    done = cli(*shlex.split(command), status=2)
    assert cause in done.stderr
    assert not done.stdout
    assert {path.name for path in tmp_path.iterdir()} == {"broken", "open"}


def failing_with(error):
    def fail(*_, **__):
        raise error

    return fail


@pytest.mark.parametrize(
    ("error", "status", "words"),
    [
        (ImportError("no numpy"), 4, "install carev-sat again: no numpy"),
        (CarevError("odd"), 4, "fault: odd"),
        (MemoryError(), 3, "out of memory"),
    ],
)
def test_a_failure_never_ends_as_a_verdict_does(cli, monkeypatch, error, status, words):
    monkeypatch.setattr("carev_sat.cli.verify.verify", failing_with(error))
    assert words in cli("verify", 150, "-n", 5, status=status).stderr


def test_a_bug_ends_as_a_fault_with_its_traceback(monkeypatch, capfd):
    monkeypatch.setattr("carev_sat.cli.verify.verify", failing_with(KeyError("lost")))
    assert execute(["verify", "150", "-n", "5"]) == 4
    printed = capfd.readouterr()
    assert not printed.out
    assert all(words in printed.err for words in ("Traceback", "KeyError: 'lost'", "please report it"))

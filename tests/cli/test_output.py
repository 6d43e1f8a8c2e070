"""What the commands print for one rule, and on which stream."""

import json
import warnings

import pytest

from carev_sat import ReadingWarning, check, verify
from tests import oracle


@pytest.mark.parametrize(("command", "words"), [("verify 210 -n 5", "reversible on"), ("spectrum 210", "iff")])
def test_a_certificate_on_standard_output_stands_alone(cli, tmp_path, command, words):
    done = cli(*command.split(), "--certificate", "-")
    (tmp_path / "c.json").write_text(done.stdout)
    assert str(check(tmp_path / "c.json")).startswith("holds")
    assert words in done.stderr


@pytest.mark.parametrize("n", [4, 5, 6])
def test_then_adds_a_step(cli, n):
    images = {oracle.step(210, image) for image in oracle.predecessors(150, n)}
    (found,) = cli("verify", 150, "--then", 210, "-n", n, "--json", status=(0, 1)).objects
    assert found["reversible"] == (len(images) == 2**n)


def test_later_steps_apply_in_their_order(cli):
    (found,) = cli("run", 30, "0010110", "--then", 110, "--then", 45, "--json").objects
    assert found["rows"][1] == oracle.step(45, oracle.step(110, oracle.step(30, "0010110")))


def test_a_small_grid_is_printed_as_blocks(cli):
    assert cli("run", "x[i,j]+x[i,j+1]", "010/001").stdout == "010\n001\n\n110\n011\n"


def test_a_grid_may_be_given_a_line_at_a_time(cli):
    assert cli("run", "x[i,j]+x[i,j+1]", "-", input="010\n\n001\n").stdout == "010\n001\n\n110\n011\n"


@pytest.mark.parametrize(("n", "is_marked"), [(6, True), (501, False)])
def test_a_terminal_marks_only_a_short_collision(cli, monkeypatch, n, is_marked):
    plain = cli("verify", 150, "-n", n, status=1).stdout
    monkeypatch.setattr("carev_sat.cli.verify.in_colour", lambda: True)
    assert (cli("verify", 150, "-n", n, status=1).stdout != plain) == is_marked


def test_only_a_warning_about_the_reading_becomes_a_note(cli, monkeypatch):
    def warning(**options):
        for _ in range(2):
            warnings.warn("it may be a table", ReadingWarning, stacklevel=1)
        warnings.warn("a library's own", UserWarning, stacklevel=1)
        return verify(**options)

    shown = []
    monkeypatch.setattr("carev_sat.cli.verify.verify", warning)
    with warnings.catch_warnings(action="always"):
        warnings.showwarning = lambda message, *_: shown.append(str(message))
        done = cli("verify", 150, "-n", 5, "--json")
    assert json.loads(done.stdout)["reversible"]
    assert done.stderr == "note: it may be a table\n"
    assert shown == ["a library's own"]

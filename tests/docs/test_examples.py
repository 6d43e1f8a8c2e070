import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from carev_sat import verify_many
from tests.oracle import ROOT


def example(name, *arguments):
    return subprocess.run([sys.executable, ROOT / "examples" / name, *arguments], capture_output=True, text=True)


@pytest.mark.parametrize(
    ("name", "arguments", "shown"),
    [
        ("paper_tables.py", [], "118 of 118 rows match"),
        ("chi_at_cipher_sizes.py", [], "n = 257: a permutation, by tree, pair, sat"),
        ("design_and_undo.py", [], "recovered     0000000000001000000000000"),
        ("guard_rules.py", [ROOT / "examples/guarded_rules.csv"], "3 of 3 rules"),
    ],
)
def test_example(name, arguments, shown):
    done = example(name, *arguments)
    assert done.returncode == 0, done.stderr
    assert shown in done.stdout


@pytest.mark.parametrize(("rules", "status"), [("45\n30\n", 1), ("45\n0101x\n", 2), ("", 1)])
def test_the_guard_fails(tmp_path, rules, status):
    (tmp_path / "rules").write_text(rules)
    assert example("guard_rules.py", tmp_path / "rules", "-n", "5").returncode == status


@pytest.mark.slow
def test_the_notebook(tmp_path, monkeypatch):
    import nbclient
    import nbformat

    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    notebook = nbformat.read(ROOT / "examples/tour.ipynb", 4)
    nbclient.execute(notebook, cwd=str(tmp_path))
    shown = [str(cell.outputs) for cell in notebook.cells if cell.cell_type == "code"]
    expected = ["reversible on a ring of 5", "collision", "image/", "iff n is odd", "holds", "x ^=", "nonlinearity"]
    assert [words for words, output in zip(expected, shown, strict=True) if words not in output] == []


@pytest.mark.parametrize(
    ("name", "count"), re.findall(r"`(\w+\.txt)` \| ([\d,]+)", (ROOT / "examples/lists/README.md").read_text())
)
@pytest.mark.slow
def test_the_lists(name, count):
    rules = (ROOT / "examples/lists" / name).read_text().split()
    states = int(max(rules[0])) + 1
    assert f"{len(set(rules)):,}" == count
    assert verify_many(rules, all_sizes=True, states=states).all()

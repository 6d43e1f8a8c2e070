import subprocess
import sys

import pytest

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

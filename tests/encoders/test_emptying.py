"""The tests of this folder notice when any function that adds constraints does nothing."""

import ast
import shutil
import subprocess
import sys

import pytest

from tests.oracle import ROOT

# The text of a function that adds constraints has one of these: a call that adds one, or a type of clauses.
_SIGNS = (
    ".add",
    "_add(",
    "require_",
    "forbid_",
    "pending",
    "Family",
    "Iterator[Sequence[int]]",
    "def clauses",
    "_edges",
)


def functions(path):
    """Each function and method of a file, by its name, with the tree that holds them."""
    tree = ast.parse(path.read_text(encoding="utf-8"))
    found = {node.name: node for node in tree.body if isinstance(node, ast.FunctionDef)}
    for owner in (node for node in tree.body if isinstance(node, ast.ClassDef)):
        found |= {f"{owner.name}.{node.name}": node for node in owner.body if isinstance(node, ast.FunctionDef)}
    return tree, found


def adds_constraints(function):
    is_abstract = all(isinstance(each, ast.Expr) and isinstance(each.value, ast.Constant) for each in function.body)
    return not is_abstract and any(sign in ast.unparse(function) for sign in _SIGNS)


ADDING = [
    (path.relative_to(ROOT).as_posix(), name)
    for path in sorted((ROOT / "encoders").rglob("*.py"))
    for name, function in functions(path)[1].items()
    if adds_constraints(function)
]


def run_in_a_copy(tmp_path, file, name=None):
    for folder in ("encoders", "tests/encoders"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    for other in ("tests/__init__.py", "tests/oracle.py", "tests/data/awkward_sizes.csv", "examples/paper_tables.csv"):
        (tmp_path / other).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / other, tmp_path / other)
    if name:
        tree, found = functions(tmp_path / file)
        # An empty function that must give clauses gives none, so that it fails by its meaning and not by its type.
        found[name].body = ast.parse("return iter(())").body
        (tmp_path / file).write_text(ast.unparse(tree), encoding="utf-8")
    own_tests = sorted((tmp_path / "tests/encoders").glob(f"test_{file.split('/')[1]}_*.py"))
    # The tests of whole requests load kernels, so they go last.
    own_tests.sort(key=lambda path: "requests" in path.name)
    command = [sys.executable, "-m", "pytest", "-x", "-q", "--tb=no"]
    return subprocess.run([*command, *own_tests], cwd=tmp_path, capture_output=True, text=True, timeout=600)


def test_the_functions_are_found():
    names = {name for _, name in ADDING}
    assert names >= {"require_ranks", "TableModel.forbid_table", "BinaryGates._add", "PlainEncoding.equal_images"}


@pytest.mark.slow
@pytest.mark.parametrize("file", ["encoders/cnf/plain.py", "encoders/cpsat/table.py"])
def test_a_whole_copy_passes(tmp_path, file):
    done = run_in_a_copy(tmp_path, file)
    assert done.returncode == pytest.ExitCode.OK, done.stdout


@pytest.mark.slow
@pytest.mark.parametrize(("file", "name"), ADDING)
def test_an_emptied_function_fails(tmp_path, file, name):
    done = run_in_a_copy(tmp_path, file, name)
    assert done.returncode == pytest.ExitCode.TESTS_FAILED, done.stdout

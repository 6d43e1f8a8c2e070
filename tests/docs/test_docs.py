"""The docs' commands and code print what the docs show."""

import doctest
import inspect
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import carev_sat
from carev_sat import census
from tests.oracle import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
WAITING_NOTICE = re.compile(r"^(compiling|estimated time:) .*\n", re.MULTILINE)
# The examples that end with another exit status than 0.
EXIT_STATUSES = {
    "carev-sat verify 150 -n 6": 1,
    "carev-sat verify 150 -n 6 --explain": 1,
    "carev-sat verify 45 -n 10^18": 1,
    'carev-sat verify "x ^= x >> 16; x *= 0x85ebca6a; x ^= x >> 13;" -n 32': 1,
    'carev-sat verify "x[i,j] + x[i-1,j] + x[i+1,j] + x[i,j-1] + x[i,j+1]" -n 2x3 --boundary null': 1,
    'carev-sat verify "x_i ⊕ ¬x_{i+1} x_{i+2}" -n 6': 1,
    'carev-sat verify "150 then 210" -n 8': 1,
    'carev-sat verify "150 then 210" -n 8 --rounds 12': 1,
    "carev-sat generate --states 4 -n 25 --fix 000=1 --fix 111=1": 1,
    "carev-sat convert 30 --to totalistic": 2,
    "carev-sat verify --file rules.csv": 2,
    "carev-sat verify 0101101 -n 5": 2,
}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def pages_with(language):
    return pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, language)], ids=lambda p: p.stem)


def commands_on(page):
    """Each command, with the output that the page shows."""
    examples = re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.MULTILINE)[1:]
    return [example.split("\n", 1) for example in examples]


@pages_with("console")
@pytest.mark.slow
def test_commands(page, tmp_path):
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for command, expected in commands_on(page):
        shell = ["bash", "-o", "pipefail", "-c", f"({command}) 2>&1"]
        done = subprocess.run(shell, capture_output=True, encoding="utf-8", cwd=tmp_path, env=environment)
        printed = WAITING_NOTICE.sub("", done.stdout)
        assert doctest.OutputChecker().check_output(expected, printed, doctest.ELLIPSIS), (command, printed)
        assert done.returncode == EXIT_STATUSES.get(command, 0), (command, printed)
        assert printed or not expected, command


def test_each_exit_status_is_that_of_an_example():
    assert set(EXIT_STATUSES) <= {command for page in PAGES for command, _ in commands_on(page)}


@pages_with("pycon")
def test_code(page):
    examples = doctest.DocTestParser().get_doctest("".join(blocks(page, "pycon")), {}, page.name, str(page), 0)
    assert doctest.DocTestRunner().run(examples) == (0, len(examples.examples))


@pytest.mark.parametrize(
    "row", re.findall(r"^\| (\d+) \| ([\d,]+) \| ([\d,]+) \| ([\d,]+) \|", (ROOT / "docs/census.md").read_text(), re.M)
)
@pytest.mark.slow
def test_the_table_of_counts(row):
    assert [f"{census(3, row[0], strategy=name).reversible:,}" for name in ("I", "III", "any")] == list(row[1:])


def test_ci_runs_the_readmes_two_commands():
    commands = [block.strip() for block in blocks(ROOT / "README.md", "sh")]
    assert len(commands) == 2
    assert set(commands) <= set((ROOT / ".ci/run").read_text().splitlines())


def test_links_lead_somewhere():
    for page in PAGES:
        for path, heading in re.findall(r"\]\(([^)#:]+)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            assert (page.parent / path).exists(), (page, path)
            titles = re.findall(r"^#+ (.*)", (page.parent / path).read_text(encoding="utf-8"), re.M) if heading else []
            assert not heading or heading in [title.lower().replace(" ", "-").replace("'", "") for title in titles], (
                page,
                heading,
            )


def test_the_citation_and_the_api_page_are_current():
    assert f"\nversion: {carev_sat.__version__}\n" in (ROOT / "CITATION.cff").read_text()
    assert [name for name in carev_sat.__all__ if f"`{name}" not in (ROOT / "docs/api.md").read_text()] == []


@pytest.mark.parametrize("name", carev_sat.__all__)
def test_each_export_explains_itself_with_an_example(name, tmp_path, monkeypatch):
    export = getattr(carev_sat, name)
    if inspect.isfunction(export):
        arguments = export.__doc__.split("Args:")[1].split("Returns:")[0]
        assert re.findall(r"(?m)^ +(\w+): ", arguments) == list(inspect.signature(export).parameters)
        assert "Raises:" in export.__doc__
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestParser().get_doctest(export.__doc__, {}, name, None, 0)
    assert examples.examples
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples).failed == 0

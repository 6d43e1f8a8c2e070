"""A row that cannot be read or answered says so, and costs no other row its answer."""

import csv

import pytest

from carev_sat import Cells
from carev_sat.files import lines
from tests import oracle

ROUNDED = "123456789012345" + "0" * 30


def verdicts(cli, text, *options, status=2):
    found = cli("verify", "--file", "-", "--json", *options, input=text, status=status).objects
    return {each["line"]: each.get("error", each.get("reversible")) for each in found}


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("rule,n\n150,\n150,5\n", "", "the row has no size"),
        ("rule,n\n150,99\n150,5\n", "--engine brute", "brute"),
        ("cells,formula,n\n90,x0+x1,5\n150,,5\n", "", "both cells and a formula"),
        (f"rule,n,states,width\n{ROUNDED},5,2,8\n150,5,2,3\n", "--as number", "spreadsheet"),
        (f"rule,n\n1{'0' * 40},41\n11111,5\n", "--as mask", "spreadsheet"),
    ],
)
def test_a_bad_row_names_its_cause(cli, text, options, cause):
    found = verdicts(cli, text, *options.split())
    assert cause in found.pop(2)
    assert found == {3: True}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('{"rule": 150}\nLONG\n\n# remark\n{"rule": 90}\n', {1: True, 2: "longer than", 5: False}),
        ("rule,name\n150,a\nLONG\n90,b\n", {2: True, 3: "longer than", 4: False}),
        ('rule,name\n150,"a\nLONG\n90,b\n', {2: "never closed", 3: "longer than", 4: False}),
        ('rule,name\n150,"a\n90,b\n150,c\n', {2: "never closed", 3: False, 4: True}),
    ],
)
def test_the_rows_below_a_runaway_line_are_read(cli, monkeypatch, text, expected):
    monkeypatch.setattr(lines, "MAX_TEXT", 100)
    found = verdicts(cli, text.replace("LONG", "1" * 250), "-n", 5)
    assert found.keys() == expected.keys()
    for line, wanted in expected.items():
        assert found[line] is wanted if isinstance(wanted, bool) else wanted in found[line]


@pytest.mark.slow
def test_a_quote_that_is_never_closed_may_follow_another(cli):
    lines = ["rule,name", '150,"a', *["90,b"] * 150, '150,x","c', *["90,b"] * 300]
    found = verdicts(cli, "\n".join(lines), "-n", 5)
    assert list(found) == list(range(2, len(lines) + 1))
    assert [line for line, verdict in found.items() if verdict is not False] == [2, 153]


def test_a_title_that_names_a_column_is_no_header(cli):
    assert verdicts(cli, "Cells\nrule,n\n150,5\n150,6\n", status=(0, 1)) == {3: True, 4: False}


def test_an_array_with_a_comma_missing_is_not_read_as_json(cli):
    done = cli("verify", "--file", "-", "-n", 5, input='[{"rule": 150} {"rule": 90}]', status=2)
    assert "JSON must be one whole array" in done.stderr


def test_a_column_of_cells_may_hold_masks(cli):
    masks = ["0101", "1101", "1111", "1000"]
    found = verdicts(cli, "\n".join(["cells", *masks]), "--as", "mask", "--boundary", "null", status=(0, 1))
    lists = [Cells([150 if bit == "1" else 90 for bit in mask]) for mask in masks]
    assert list(found.values()) == [oracle.reversible(cells, 4, "null") for cells in lists]


@pytest.mark.parametrize(
    ("command", "key", "unknown"),
    [("spectrum", "spectrum", "undecided"), ("invert -n 5", "rule", None), ("preimages 00000", "count", None)],
)
def test_a_row_that_runs_out_of_time_has_no_answer(cli, command, key, unknown):
    arguments = *command.split(), "--file", "-", "--timeout", "1e-9"
    (found,) = cli(*arguments, "--json", input="210\n", status=3).objects
    assert found[key] == unknown
    assert "out of time" in found["reason"]
    done = cli(*arguments, "--csv", input="210\nzz!\n", status=2)
    undecided, bad = csv.DictReader(done.stdout.splitlines())
    assert undecided[key] == "undecided"
    assert "'!'" in bad["error"]
    assert "line 1: undecided" in done.stderr


def test_a_batch_that_runs_out_of_time_has_no_verdicts(cli):
    assert verdicts(cli, "150\n90\n", "-n", 5, "--no-witness", "--timeout", "1e-9", status=3) == {1: None, 2: None}


@pytest.mark.slow
def test_a_table_that_looks_rounded_is_marked_so_that_it_reads_back(cli):
    text = "1_1" + "0" * 30
    done = cli("verify", "--file", "-", "-n", 5, "--no-witness", "--csv", input=f"{text}\n", status=(0, 1))
    assert [row["rule"] for row in csv.DictReader(done.stdout.splitlines())] == [text]


def test_empty_figures_are_explained_once(cli):
    done = cli("measure", "--file", "-", "-n", 5, "--timeout", "1e-9", input="150\n210\n", status=3)
    assert done.stderr.count("an empty figure") == 1


def test_each_row_gets_its_inverse_as_code(cli):
    done = cli("invert", "--file", "-", "-n", 8, "--to", "python", "--json", input="x ^ (x >> 3)\nx ^ (x >> 1)\n")
    for shift, found in zip((3, 1), done.objects, strict=True):
        exec(found["code"], names := {})
        assert [names["inverse"](x ^ (x >> shift)) for x in range(256)] == list(range(256))


def test_a_header_that_csv_cannot_split_is_taken_for_none(cli, monkeypatch):
    def refuse(*_, **__):
        raise csv.Error("line contains NUL")

    monkeypatch.setattr(csv, "reader", refuse)
    assert verdicts(cli, "150\n90\n", "-n", 5, status=(0, 1)) == {1: True, 2: False}

"""Files of rules, through the real command."""

import csv
import io
import random

import pytest

from carev_sat import Rule, verify
from carev_sat.files import bulk
from carev_sat.files.rows import Defaults, RuleFile
from carev_sat.files.text import opened
from carev_sat.files.verdicts import sized
from carev_sat.notation.text.spreadsheets import list_entry
from tests import oracle
from tests.oracle import PAPER_ROWS, PAPER_RULE, ROOT

CLEAN = f"rule,n,note\n{PAPER_RULE},1001,café\n01001011,6,x\n"
SAVED = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")},
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "cr": CLEAN.replace("\n", "\r").encode(),
    "semicolons": ("sep=;\n" + CLEAN.replace(",", ";").replace(";1001", ";1,001")).encode(),
    "tabs": CLEAN.replace(",", "\t").encode(),
    "case and spaces": CLEAN.replace("rule,n", "RULE,N").replace(",", " , ").encode(),
    "title and empty rows": ("Results, 2026\n,,\n\n" + CLEAN.replace("\n", "\n,,\n")).encode(),
    "grouped": CLEAN.replace(",1001", ',"1,001"').encode(),
    "grouped with a hard space": CLEAN.replace(",1001", ",1\xa0001").encode("cp1252"),
    "floats": CLEAN.replace(",1001", ",1.001E+03").replace(",6,", ",6.0,").encode(),
    "kept as text": CLEAN.replace("01001011", '="01001011"').encode(),
    "a note on two lines": CLEAN.replace("café", '"two\nlines"').encode(),
    "numbered": f"#,rule,n\n1,{PAPER_RULE},1001\n# a comment\n#2,01001011,6\n".encode(),
}


def read(tmp_path, data):
    (tmp_path / "f").write_bytes(data if isinstance(data, bytes) else data.encode())
    with opened(str(tmp_path / "f")) as text:
        return list(RuleFile(text, Defaults(), with_sizes=True))


@pytest.mark.parametrize("form", SAVED)
def test_a_saved_file_reads_like_a_clean_one(tmp_path, form):
    assert [(str(row.rule), row.n) for row in read(tmp_path, SAVED[form])] == [(PAPER_RULE, 1001), ("01001011", 6)]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("2.11212E+26,5", "spreadsheet"),
        ("211212112020000000000000000,5", "15th digit"),
        ("1101211110010120222222002,5", "leading zero"),
        ("1110,5", "leading zeros"),
        ("101,5", "W101"),
        ("10010110,1E+18", "rounded"),
        ("10010110,1,001", "more fields"),
        ('"10010110,5', "never closed"),
        ("#VALUE!,5", "not a state"),
        (",5", "no rule"),
    ],
)
def test_damage_is_named_and_the_other_rows_are_read(tmp_path, row, cause):
    first, bad, last = read(tmp_path, f"rule,n\n10010110,5\n{row}\n11001100,7\n")
    assert (first.n, bad.line, bad.rule, last.line, last.n) == (5, 3, None, 4, 7)
    assert cause in str(bad.error)


def test_a_list_of_numbers_is_not_taken_for_damage(tmp_path):
    assert [row.rule.number for row in read(tmp_path, "rule\n30\n110\n10010110\n")] == [30, 110, 150]
    assert "several" in str(read(tmp_path, "4,5\n")[0].error)


def test_our_own_lists_read_back(tmp_path):
    rule = Rule.parse("211212112020000000000000000")
    assert read(tmp_path, list_entry(rule.table, 3))[0].rule == rule


@pytest.mark.parametrize("options", [(), ("--no-witness",)])
def test_the_papers_table_as_it_is(cli, options):
    arguments = ("verify", "--file", ROOT / "examples/paper_tables.csv", *options)
    expected = [(row["rule"], int(row["n"]), row["reversible"] == "yes") for row in PAPER_ROWS]
    assert [(row["rule"], row["n"], row["reversible"]) for row in cli(*arguments, "--json").objects] == expected
    rows = list(csv.DictReader(io.StringIO(cli(*arguments, "--csv").stdout)))
    assert [(row["rule"], int(row["n"]), row["reversible"] == "true") for row in rows] == expected
    assert [int(row["line"]) for row in rows] == list(range(2, 120))
    assert cli(*arguments).stdout.count(" reversible") == 47


@pytest.mark.parametrize("options", [(), ("--no-witness",)])
def test_bad_rows_keep_their_place(cli, options):
    done = cli("verify", "--file", "-", "-n", 5, "--csv", *options, input="45 # odd\n\n=1+1\n30\n", status=2)
    rows = list(csv.DictReader(io.StringIO(done.stdout)))
    assert [(row["line"], row["reversible"]) for row in rows] == [("1", "true"), ("3", ""), ("4", "false")]
    assert "line 3:" in done.stderr
    assert not any(cell.startswith(("=", "+", "-", "@")) for row in rows for cell in row.values())


@pytest.mark.parametrize(
    "source",
    [
        ("generate", "--states", 3, "-n", 25, "--count", 3, "--seed", 0),
        ("generate", "--states", 2, "--width", 2, "-n", 25, "--boundary", "adiabatic", "--json"),
        ("verify", "--cells", "9,169,90,169,105,150,165,80", "--boundary", "null", "--json"),
        ("verify", "--cells", "9,169,90,169,105,150,165,80", "--boundary", "null", "--csv"),
        ("spectrum", 45, "--json"),
        ("invert", "W2828556973047", "--states", 3, "--json"),
    ],
    ids=lambda source: source[0],
)
def test_our_own_output_is_input(cli, source):
    verdicts = cli("verify", "--file", "-", "-n", 25, "--no-witness", "--json", input=cli(*source).stdout).objects
    assert {verdict["reversible"] for verdict in verdicts} == {True}


def test_chunks_of_mixed_rows_keep_their_order(monkeypatch):
    monkeypatch.setattr(bulk, "_DIGITS_AT_ONCE", 700)
    rng = random.Random(0)
    rules = [oracle.likely_rule(rng, *rng.choice([(2, 3), (4, 2), (2, 4), (3, 3)])) for _ in range(300)]
    text = "rule,states\n" + "".join(f"{list_entry(rule.table, rule.states)},{rule.states}\n" for rule in rules)
    chunks = bulk.decided_chunks(RuleFile(io.StringIO(text), Defaults(), True), lambda row: sized(row, [5, 6]), None)
    found = [(table, next(group.verdicts)) for entries in chunks for _, table, group in entries]
    assert found == [(str(rule), verify(rule, n).reversible) for rule in rules for n in (5, 6)]


def test_spectra_of_a_file(cli):
    rows = csv.DictReader(
        io.StringIO(cli("spectrum", "--file", ROOT / "tests/data/awkward_sizes.csv", "--up-to", 30, "--csv").stdout)
    )
    assert [row["reversible_sizes"] for row in rows] == [
        row["reversible_sizes_up_to_30"] for row in oracle.AWKWARD_ROWS
    ]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"PK\x03\x04....", "not a text file"),
        (b"rule,Rule\n", "more than one"),
        (b'[\n{\n"rule": 3', "one whole object"),
    ],
)
def test_files_that_cannot_be_read(cli, tmp_path, data, cause):
    (tmp_path / "f").write_bytes(data)
    assert cause in cli("verify", "--file", "f", "-n", 5, status=2).stderr

"""Rules as people write them. The inputs are our own, in forms that public code, data and papers use."""

import random
import shlex

import pytest

from carev_sat import Cells, Formula, InputError, Rule, convert, spectrum, verify, verify_many
from tests import oracle

pytestmark = pytest.mark.filterwarnings("ignore::carev_sat.ReadingWarning")


def tabulated(function, states=2, width=3, left=None):
    return Rule.from_function(lambda *cells: function(*cells) % states, states=states, width=width, left=left)


CHI = Rule.parse(210, left=0)
READINGS = [
    ("{15, 2}", {}, Rule.parse(15)),
    ("{1, 2, 1}", {}, Rule.parse(1)),
    ("{10, 10}", {}, Rule.parse(10, states=10)),
    ("'{30,2,1}',", {}, Rule.parse(30)),
    ("{270361043509, 3, 1}", {}, Rule.parse("W270361043509", states=3)),
    ("{777, {3, 1}}", {}, Rule.from_totalistic(777, states=3)),
    ("{20, {2, 1}, 2}", {}, Rule.from_totalistic(20, width=5)),
    ("{3915, 2, 3/2}", {}, Rule.parse(3915, width=4, left=2)),
    ("{6, 2, 1/2}", {}, Rule.parse(6, width=2, left=1)),
    ("{210, 2, {{0}, {1}, {2}}}", {}, CHI),
    ("300", {"width": 5}, Rule.parse(300, width=5)),
    ("7110222193934", {"states": 3}, Rule.parse(7110222193934, states=3)),
    *((text, {}, Rule.parse(150)) for text in ("0x96", "0X96", "0b10010110", "0b1001_0110", "R1,W96", "１５０")),
    ("0b1110", {}, Rule.parse(14)),
    ("R2,W69999999", {}, Rule.parse(0x69999999, width=5)),
    ("0xFF00F0F0", {}, Rule.parse(0xFF00F0F0, width=5)),
    ("150R", {}, tabulated(lambda x, y, z: 2 * (y % 2) + (x + y + z + y // 2) % 2, 4)),
    ("*01", {}, CHI),
    ("* 0 1", {}, CHI),
    ("0★10", {}, tabulated(lambda a, b, c, d: b + (1 - a) * c * (1 - d), width=4, left=1)),
    ("1-*01", {}, tabulated(lambda a, b, c, d, e: c + a * (1 - d) * e, width=5, left=2)),
    ("*11, 1*", {}, tabulated(lambda a, b, c, d: b + (a | c & d), width=4, left=1)),
    ("[0, 1, 1, 1, 1, 0, 0, 0]", {"form": "low-first"}, Rule.parse(30)),
    ([0, 1, 1, 1, 1, 0, 0, 0], {"form": "low-first"}, Rule.parse(30)),
    (str(list(range(12)) * 12), {"form": "low-first"}, tabulated(lambda x, y: y, 12, 2)),
    ("1011", {"form": "number", "width": 4}, Rule.parse(1011, width=4)),
    (777, {"form": "totalistic", "states": 3}, Rule.from_totalistic(777, states=3)),
    (
        "'0,0,0,0,4,1,5,7',",
        {"form": "first-degree", "states": 10},
        tabulated(lambda x, y, z: 4 * x + y + 5 * z + 7, 10),
    ),
    (
        "(1,2,3,4,0,0,0,0)",
        {"form": "first-degree", "states": 5},
        tabulated(lambda x, y, z: x * y * z + 2 * x * y + 3 * x * z + 4 * y * z, 5),
    ),
]
FORMULAS = [
    *(
        (text, CHI)
        for text in (
            "x_i + (1 + x_{i+1}) x_{i+2}",
            "x_i ⊕ ¬x_{i+1} x_{i+2}",
            "xᵢ ⊕ x̄ᵢ₊₁·xᵢ₊₂",
            r"$y_i = x_i \oplus \overline{x_{i+1}} \cdot x_{i+2}$",
            r"x_i^{t+1} = x_i^t \oplus \bar{x}_{i+1}^t x_{i+2}^{t}",
            "a[i] ^ (~a[(i+1)%5] & a[(i+2) % 5]);",
            "y[i+1] = x[i+1] ^ !x[i+2] & x[i+3]",
            "x(i) xor (not x(i+1)) ∧ x(i+2)",
            "x ^ (~rotl(x,1) & rotl(x,2))",
            "x ^ ~(x <<< 1) & ROTL^2(x)",
        )
    ),
    ("x[i-1] ^ x[i+1]", Rule.parse(90)),
    ("x_{-1} + x_0 + x_1", Rule.parse(150)),
    ("x[(i+n-1)%n] - x[i]", Rule.parse(6, width=2, left=1)),
    ("p ^ (q | r)", Rule.parse(30)),
    ("p ⊕ (q ∨ r)", Rule.parse(30)),
    ("f(l, c, r) = l ^ (c or r)", Rule.parse(30)),
    ("q", Rule.parse(204)),
    ("b + c + (a+b)(cd + e)", tabulated(lambda a, b, c, d, e: b + c + (a + b) * (c * d + e), width=5)),
    ("(1+x)(1+y+z)", tabulated(lambda x, y, z: (1 + x) * (1 + y + z))),
    ("x2 ⊕ x1(x3 ⊕ 1)x4", tabulated(lambda _, a, b, c, d: b + a * (c + 1) * d, width=5)),
    ("!x1 ∧ x2", tabulated(lambda x, y, z: (1 - y) * z)),
    ("x² + 2yz − ２５ (mod 7)", tabulated(lambda x, y, z: x * x + 2 * y * z - 25, 7)),
    ("(x0^{2} + x1x2) % 3", tabulated(lambda x, y, z: x * x + y * z, 3)),
]


@pytest.mark.parametrize(("text", "options", "rule"), READINGS, ids=lambda each: str(each)[:20])
def test_readings(text, options, rule):
    assert Rule.parse(text, **options) == rule


def test_operators_in_words_mark_a_formula():
    assert [Rule.parse(text).number for text in ("p xor (q or r)", "p XOR r", r"p \oplus r")] == [30, 90, 90]


@pytest.mark.parametrize(("text", "rule"), FORMULAS, ids=lambda each: str(each)[:20])
def test_formulas(text, rule):
    assert Rule.parse(text, form="formula") == rule
    assert len(text) == 1 or Rule.parse(text) == rule


@pytest.mark.parametrize(
    ("command", "reversible"),
    [
        ("'{15, 2}' -n 5", True),
        ("300 --width 5 -n 5", False),
        ("7110222193934 --states 3 -n ５", False),
        ("0,0,0,0,0,1,0,0 -n 6 --boundary null --as first-degree --states 10", True),
        ("0,0,0,0,4,1,5,7 -n 6 --boundary null --as first-degree --states 10", True),
        ("01001011 --as mask --boundary null", True),
        ("--cells 01001011 --as mask --boundary null", True),
        ("[5,80] --as cells --boundary null", True),
        ("-0*10 -n 9", True),
    ],
)
def test_verdicts(cli, command, reversible):
    assert cli("verify", *shlex.split(command), status=1 - reversible).stderr == ""


def test_spectra():
    sentences = [spectrum(text).sentence for text in ("150R", "0★10", "*011")]
    assert sentences == ["at every size", "at every size", "iff 3 does not divide n"]


def test_lists_and_masks(cli):
    assert Cells("R90-R90-R150") == Cells("Rule 90, rule 90, 150") == Cells([90, 90, 150])
    assert Cells("{90,150};") == Cells("01", form="mask") == Cells([90, 150])
    expected = Cells("90,90,90,90,90,150,150,90").to_json()["cells"]
    for words in (["8'h06"], ["0x06", "-n", 8], ["0x6", "-n", 8], ["8'b0000_0110"], ["0b110", "-n", 8]):
        found = cli("verify", *words, "--as", "mask", "--boundary", "null", "--json").objects[0]
        assert (found["cells"], found["n"]) == (expected, 8)
    assert verify(6, 8, form="mask", boundary="null").to_json()["cells"] == expected


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("1,5,0", "never join"),
        ("[1,0,2]", "never join"),
        ("W1,5,0", "never join"),
        ("90,150,90", "--as cells"),
        ("[[0,1],[1,0]]", "inner list"),
        ("--cells [[5,80],[5,80]]", "--file"),
        ("--cells @lists", "--file"),
        ("B3/S23", "a grid of 2 dimensions"),
        ("30 -n 5x5", "a line of cells"),
        ("{30,2,{1,1}}", "is for a grid"),
        ("{224,{2,{{2,2,2},{2,1,2},{2,2,2}}},{1,1}}", "is for a grid"),
        ("{30,2,1} --states 3", "--states"),
        ("{300,2}", "too large"),
        ("0x0096", "--width"),
        ("1000 --width 5", "W in front"),
        ("*01 --left 1", "--left"),
        ("0*1*0", "one star"),
        ("*" + "0" * 15, "limit of 15"),
        ("0x06 --as mask -n 3..4", "length"),
        ("8\\'h06 --as mask -n 9", "-n"),
        ("0x106 --as mask -n 8", "9 bits"),
        ("0,0,0,0,4,1,5,7 --as first-degree", "--states"),
        ("30 --as tabel", "choose from"),
        ("--formula x --as mask", "together"),
        ("--formula x_i+1", "x_{i+1}"),
        ("--formula l+c+r", "list them first"),
        ("--formula a⊕b∨c", "brackets"),
        ("--formula x[i]+y[i+1]", "one row"),
        ("--formula x+y%3", "brackets"),
        ("--formula x+0x1f", "hex"),
        ("--formula x[i+2] --left 3 --width 4", "offsets"),
        ("--formula x+rotl(x,1)", "whole word"),
        ("--formula rotl(x,1)^1", "whole word"),
        ("--formula x^(x>>>3)", "Java"),
        ("--formula x^rotl(x,1) --boundary null", "ring"),
    ],
)
def test_refusals(cli, tmp_path, command, cause):
    (tmp_path / "lists").write_text("[5,80]\n[5,80]\n")
    error = cli("verify", *shlex.split(command), *([] if " -n" in command else ["-n", 4]), status=2).stderr
    assert cause in error
    assert error.count("\n") <= 2


@pytest.mark.parametrize(
    ("command", "status", "other"),
    [
        ("run '[0, 1, 1, 1, 1, 0, 0, 0]' 0001000 --json", 0, "--as low-first"),
        ("verify 0,0,0,0,0,1,0,0 -n 6 --boundary null", 1, "--as first-degree"),
        ("verify --cells 01001011 -n 8 --boundary null", 1, "--as mask"),
        ("verify --formula x1+x2+x3 -n 5 --boundary null", 0, "x0 is unused"),
        ("verify --formula x^2+y -n 5", 1, "**2"),
        ("verify --formula b+c -n 5", 1, "f(a, b, c)"),
    ],
)
def test_another_common_reading_gets_one_line(cli, command, status, other):
    (line,) = cli(*shlex.split(command), status=status).stderr.splitlines()
    assert other in line


def test_output_says_what_was_read(cli):
    assert cli("run", "[0, 1, 1, 1, 1, 0, 0, 0]", "0001000", "--as", "low-first").stdout.split()[1] == "0011100"
    text = cli("verify", "--formula", "y + 3", "--states", 16, "--width", 3, "-n", 5).stdout
    assert "read as a formula" in text
    assert len(text) < 300
    assert len(cli("verify", "{5, 16}", "-n", 5, "--json", status=1).objects[0]["rule"]) == 4096


def test_python_errors_are_of_one_family():
    for call in (
        lambda: Rule.from_cellpylib(30),
        lambda: Rule.parse("01", form="mask"),
        lambda: Cells(5),
        lambda: Formula(5),
    ):
        with pytest.raises(InputError):
            call()


def test_many_numbers_are_not_taken_for_tables():
    numbers = ["270361043509", "277206003607", "711022219393"]
    assert verify_many(numbers, 25, states=3).tolist() == [True, True, False]
    assert verify_many([str(list(Rule.parse(75).table))], 5, form="low-first")[0]


def random_rule(rng, form):
    states, width = rng.choice([(2, 2), (2, 3), (2, 4), (2, 5), (3, 2), (3, 3), (5, 2), (11, 2)])
    left = rng.randrange(width)
    if form == "totalistic":
        return (
            Rule.from_totalistic(rng.randrange(states**width), states=states, width=width, left=left)
            if states < 5
            else Rule.parse(150)
        )
    if form == "first-degree":
        states = rng.choice([2, 6, 10])
        return Rule.parse(rng.choices(range(states), k=8), form=form, states=states)
    if form == "second-order":
        return Rule.parse(f"{rng.randrange(256)}R")
    if form == "landscape":
        flips = {word: rng.random() < 0.3 or not word for word in range(2**width)}
        own = 1 << width - 1 - left
        return Rule([int(bool(word & own) ^ flips[word & ~own]) for word in range(2**width)], 2, width, left)
    if form in ("hex", "mcell"):
        return oracle.likely_rule(rng, 2, rng.choice([3, 5]))
    return oracle.likely_rule(rng, states, width, left)


@pytest.mark.parametrize(
    "form",
    [
        "table",
        "low-first",
        "number",
        "hex",
        "wolfram",
        "mcell",
        "second-order",
        "totalistic",
        "landscape",
        "formula",
        "first-degree",
    ],
)
def test_each_form_reads_back(form):
    rng = random.Random(0)
    for rule in (random_rule(rng, form) for _ in range(60)):
        text = convert(rule, form)
        assert Rule.parse(text, form=form, states=rule.states, width=rule.width, left=rule.left) == rule
        if form in ("wolfram", "mcell", "second-order", "landscape", "formula"):
            assert Rule.parse(text, states=rule.states) == rule


def test_no_text_has_a_second_reading_in_silence(cli):
    """Unless a flag is given, the text of another form is read rightly, refused, or noted."""
    rng = random.Random(1)
    for form in ("low-first", "first-degree", "landscape", "formula", "wolfram", "hex") * 10:
        rule = random_rule(rng, form)
        done = cli("convert", convert(rule, form), "--states", rule.states, "--to", "table", status=(0, 2))
        assert (
            done.returncode == 2
            or "note:" in done.stderr
            or done.stdout.strip() == str(rule)
            or "--width" in done.stderr
        )


def test_convert(cli):
    assert cli("convert", "*01", "--to", "formula").stdout == "x[i] + x[i+2] + x[i+1]*x[i+2]\n"
    assert "--as table --left 0" in cli("convert", "*01", "--to", "table").stderr
    assert cli("convert", "8'h06", "--as", "mask", "--to", "cells").stdout == "90,90,90,90,90,150,150,90\n"
    assert convert(Cells("90,150"), "mask") == "01"
    assert convert("x ^ rotr(x,19)", "formula") == "x[i-19] + x[i]"
    for rule, form, why in [
        (30, "totalistic", "sum"),
        (30, "landscape", "own cell"),
        (30, "mask", "90"),
        ("{777,4}", "formula", "prime"),
    ]:
        assert why in cli("convert", rule, "--to", form, status=2).stderr


@pytest.mark.parametrize(
    ("content", "options", "rules"),
    [
        (
            "rules = [\n  '{15, 2}',\n  \"0x96\", // linear\n  '*01',\n  R1,W96\n  x[i-1] ^ x[i+1]\n]\n",
            [],
            [15, 150, 210, 150, 90],
        ),
        ("7110222193934\n7110222193935\n", ["--states", 3], [7110222193934, 7110222193935]),
        ("'0,0,0,0,1,1,1,0',\n(0, 0, 0, 0, 1, 0, 1, 0),\n", ["--as", "first-degree"], [150, 90]),
        ("[0, 1, 1, 1, 1, 0, 0, 0],\n01111000\n01111000\n", ["--as", "low-first"], [30, 30, 30]),
        ('Formula;States\n"x+y+z";2\n=x+z;\n', [], [150, 90]),
        ("formula\nx ^ rotl(x,1) ^ rotr(x,1)\n", [], [150]),
        ('cells,n\n"90,150",4\nR90-R90,\n', [], [[90, 150], [90, 90]]),
        ("[5,80],\n{90, 150};\n", ["--as", "cells"], [[5, 80], [90, 150]]),
        ("rule,n\n0x1,2\n10,\n", ["--as", "mask"], None),
    ],
)
@pytest.mark.parametrize("witness", [[], ["--no-witness"]])
def test_files(cli, content, options, rules, witness):
    done = cli("verify", "--file", "-", "-n", 5, "--json", *options, *witness, input=content, status=0 if rules else 2)
    if rules:
        found = [
            [int(t, 2) for t in row["cells"]] if "cells" in row else int(row["rule"], row["states"])
            for row in done.objects
        ]
        assert found == rules
    else:
        assert "leading zeros" in done.stderr


def test_a_file_gets_its_note_once(cli):
    done = cli("verify", "--file", "-", "-n", 5, input="[0,1,1,1,1,0,0,0]\n[0,1,1,0]\n[1,1,1,1,0,0,0,0]\n")
    assert done.stderr.count("\n") == done.stderr.count("low-first") == 1


def test_preimages_and_inverses_of_a_file(cli):
    assert [row["count"] for row in cli("preimages", "--file", "-", "000000", "--json", input="150\n15\n").objects] == [
        4,
        1,
    ]
    found, missing = cli("invert", "--file", "-", "--json", input="51\n210\n").objects
    assert (found["rule"], missing["rule"], missing["inverse_of"]["rule"]) == ("0011", None, "11010010")
    assert "count" in cli("preimages", "--file", "-", "0x0", "--csv", input="150\n").stdout

"""Texts that could be taken for another rule. Each is read rightly, noted, or refused with its mend."""

import json
import re
import shlex
import warnings

import pytest

from carev_sat import Cells, Formula, InputError, ReadingWarning, Rule, cnf, convert, measure, run, spectrum, verify
from carev_sat.runtime.messages import for_the_command
from tests import oracle

pytestmark = pytest.mark.filterwarnings("error::carev_sat.ReadingWarning")
IN_PYTHON = {
    "--as polynomial": 'form="polynomial"',
    "--as cells": 'form="cells"',
    "--as block": 'form="block"',
    "--left": "left",
    "--states": "states",
}


def tabulated(function, states=2, width=3, left=None):
    return Rule.from_function(lambda *cells: function(*cells) % states, states=states, width=width, left=left)


CHI, SUM_LEFT = Rule.parse(210, left=0), Rule.parse(6, width=2, left=1)


@pytest.mark.parametrize(
    ("text", "options", "rule"),
    [
        *(
            (text, {}, CHI)
            for text in (
                "x ⊕ ¬(x⋘1) ∧ x⋘2",
                "x ⊕ (¬(x⋘1) and x⋘2)",
                "x ^ (~(x<<<1) && x<<<2)",
                "x ^= ~rotl(x,1) & rotl(x,2);",
                r"\chi(x) = x \oplus \neg \operatorname{ROTL}^{1}(x) \land \mathrm{ROTL}^{2}(x)",
                "x[i] ^ # the cell itself\n  ~x[i+1] & x[i+2] // its neighbours",
                "x[i] /* own */ ^ ~x[i+1]\n & x[i+2]",
                r"x_i + (1 + x_{i+1}) \star x_{i+2}",
                r"$\star 01$",
            )
        ),
        *(
            (text, {}, SUM_LEFT)
            for text in (
                "x[t+1][i] = x[i-1] ^ x[i]",
                "x[t+1][i] = x[t][i-1] ^ x[t][i]",
                "x[i, t+1] = x[i-1, t] ^ x[i, t]",
                "x_{t+1}(i) = x(i-1) + x(i)",
                "x_{t+1}(i) = x_t(i-1) + x_t(i)",
                "x_{t+1} = x[i-1] + x[i]",
                "x_i(t+1) = x_{i-1}(t) + x_i(t)",
                "x_i^{t} = x_{i-1}^{t-1} + x_i^{t-1}",
                "x_i^{n+1} = x_{i-1} + x_i",
                "new_row[i+1] = x[i] + x[i+1]",
                "s_i <- s_{i-1} + s_i",
                r"s_i' \gets s_{i-1} + s_i",
            )
        ),
        ("F(x_0, x_1) = x_0^2 + x_1", {"states": 7}, tabulated(lambda a, b: a * a + b, 7, 2)),
        ("-x0**2 + 2x1^{3} mod 2^2", {}, tabulated(lambda a, b: 2 * b**3 - a * a, 4, 2)),
        ("(-x0+x1 mod 11)", {}, tabulated(lambda a, b: b - a, 11, 2)),
        ("30", {"form": "low-first"}, Rule.parse(0b01111000)),
        ("W5", {"form": "low-first", "states": 3, "width": 2}, Rule([0] * 7 + [1, 2], 3, 2)),
        ("{30, {2, {4, 2, 1}}}", {}, Rule.parse(30)),
        ("{10, {2, {1, 0, 2, 0, 1}}, 2}", {}, tabulated(lambda a, _, c, __, e: 10 >> a + 2 * c + e, width=5)),
        ("{30, 2, {1}}", {}, Rule.parse(30)),
        ("R1,W5A,H0", {}, Rule.parse(90)),
        ("W270 361 043 509", {"states": 3}, Rule.parse(270361043509, states=3)),
    ],
    ids=lambda each: str(each)[:30],
)
def test_right_readings(text, options, rule):
    assert Rule.parse(text, **options) == rule


@pytest.mark.parametrize(
    ("text", "function"),
    [
        ("x ^= x >> 3;", lambda x: x ^ x >> 3),
        ("x ⊕= rotl(x,1)", lambda x: x ^ (x << 1 | x >> 7)),
        ("h |= h << 2 ^ h >> 1", lambda x: x | (x << 2 ^ x >> 1)),
        ("x &= ~x >> 1 | x << 1", lambda x: x & ((255 - x) >> 1 | x << 1)),
        ("uint8_t y = x ^ (x >> 1);", lambda x: x ^ x >> 1),
    ],
)
def test_an_assignment_keeps_its_operator(text, function):
    assert [int(run(text, f"{word:08b}").rows[1], 2) for word in range(256)] == [function(x) & 255 for x in range(256)]


def test_the_verdicts_that_a_dropped_operator_reversed():
    assert verify("x ^= x >> 9;", 32)
    assert measure("x ^= rotl(x,1)", 8, only="image_size").image_size == 128
    assert verify("x[t+1][i] = x[i-1] ^ x[i]", 4, boundary="null")


@pytest.mark.parametrize(
    ("text", "options", "mend"),
    [
        ("x ^ shl(1, 3)", "--as formula", "--as code"),
        ("rotl(1 & x, 1)", "--as formula", "--as code"),
        ("x += x << 3", "--as formula", "--as code"),
        ("x <<= 3", "--as formula", "--as code"),
        ("y ^= x << 3", "--as formula", "another word"),
        ("int y = x ^ (x >> 3)", "--as formula", "signed"),
        ("uint32_t y = x ^ (x >> 3)", "--as formula", "-n"),
        ("x ^= x << 1; x ^= x >> 2", "--as formula", "--as code"),
        ("x[i] ^= x[i+1]", "--as formula", "in place"),
        ("x² ^ rotl(x,1)", "--as formula", "--as code"),
        ("x ⊕ (x⋘1) x⋘2", "", "brackets"),
        ("not x << 1", "", "brackets"),
        ("x ^ (x << 010)", "--as formula", "octal"),
        *((text, "", "--as code") for text in ("x*x", "x & 255", "(x|3)^(x*x)", "6*x+1", "h & 1", "x + x")),
        *((text, "", "--states") for text in ("x*x", "x & 255", "6*x+1")),
        *(
            (text, "--as formula", "--as polynomial")
            for text in ("x + x^{-1}", "x + x^-1", "x⁻¹ + x", "x**-1", "x + x^{2} + x^{4}", "x^2+x+1", "x**2+x+1")
        ),
        ("1 + x^{3} + x^{8}", "", "--as polynomial"),
        ("x0 ^ 1", "--states 4", "**"),
        ("y0 = x0 // 2; y1 = x1", "--states 4", "division"),
        ("x0 + x1 // x2", "", "division"),
        ("y0 = x1\nx0", "", "name each"),
        ("x1\n+ x0", "--as equations", "may continue"),
        ("y0 = x1 mod 3; y1 = x0 mod 5", "", "same states"),
        ("x[i-1] + x[i]\nx[i] + x[i+1]", "", "--file"),
        ("(x[i-1] + x[i]\nx[i] + x[i+1])", "", "--file"),
        ("$x+y$ $y+z$", "", "write *"),
        ("1\n5", "", "--file"),
        ("30\n90", "", "--file"),
        ("x[0][1]", "--as formula", "name no neighbour"),
        ("x0 + x [1]", "", "index"),
        ("x0 + x1(1)", "", "index"),
        ("x[i] + x[1 2]", "", "index"),
        ("x[i] + x[i+w]", "", "index"),
        ("x[i] + x[i+7%5]", "", "index"),
        ("x[(i+1)%5] + x[(i+2)%7]", "", "another size"),
        ("p nand q", "--as formula", "~(p & q)"),
        ("p nor q", "", "~(p | q)"),
        ("x + y'", "", "complement"),
        ("(x + y] + z", "", "closing bracket"),
        ("x_i^{t+1} = x_i^t + x_{i+1}^{t-1}", "", "another time"),
        ("x_i^{t+2} = x_i^t + x_{i+1}^t", "", "2 steps"),
        ("y[j+2] = x[i] + x[i+1]", "", "which cell"),
        ("y^2 = x0 + x1", "", "power"),
        ("x + y = z + 1", "", "before the = sign"),
        ("x + y mod 3 + z", "", "modulus closes"),
        ("{30, 2, {{1}}}", "", "width"),
        ("{30, {2, {4, 2}}}", "", "weight"),
        ("{30, 2, 1", "--as wolfram", "never closed"),
        ("R1,W5A,H3", "", "history"),
        ("7code77", "--as totalistic --states 3", "decimal digits"),
        ("30", "--boundary reflexive", "c b | a b c"),
        ("30", "--boundary Reflect", "a a | a b c"),
        ("30", "--radius 2 --width 3", "--radius"),
    ],
    ids=lambda each: each[:30],
)
def test_refusals(cli, text, options, mend):
    error = cli("verify", text, "-n", 8, *shlex.split(options), status=2).stderr
    assert mend in error
    assert error.count("\n") <= 2


@pytest.mark.parametrize(
    ("text", "options", "rule", "other"),
    [
        ("1 + x", {}, Rule.parse("0011"), "--as polynomial"),
        ("x*x", {"states": 2}, Rule.parse("1100"), "--as polynomial"),
        ("x**2", {"states": 3}, tabulated(lambda a, _: a * a, 3, 2), "--as polynomial"),
        ("y0 = x0 ^ (~x1 & x2)", {}, Rule.parse(210), "--left"),
        ("x = x + y + z", {}, Rule.parse(150), "--left"),
        ("x^(2)*y", {}, Rule.parse("1100"), "**2"),
        ("x0 + 3*x1", {}, Rule.parse("0110"), "1 mod 2"),
        ("x0 + x1**2", {}, Rule.parse("0110"), "--states"),
        ("x0 + x1^2", {"states": 4}, tabulated(lambda a, b: a + b * b, 4, 2), "**2"),
        ("x0 + X1", {}, Rule.parse("0110"), "one name"),
        ("x[i] + x[(i+1)%5]", {}, Rule.parse("0110"), "any size"),
        ("x_{t+1} = x_{t+1} + x_t", {}, SUM_LEFT, "recurrence"),
        ("x0\n- x1", {}, Rule.parse("0110"), "--file"),
        ("01011010\n10010110", {}, Rule.parse("0101101010010110"), "--file"),
        ("*01\n*11", {}, tabulated(lambda a, _, c: a + c, left=0), "--file"),
        ("1 5", {}, Rule.parse(15), "--as cells"),
        ("0x6B54F2E79A0C831D", {}, Rule.parse(0x6B54F2E79A0C831D, width=6), "--as block"),
    ],
    ids=lambda each: str(each)[:20],
)
def test_a_released_reading_stays_with_a_note(cli, text, options, rule, other):
    with pytest.warns(ReadingWarning) as caught:
        assert Rule.parse(text, **options) == rule
    assert {each.filename for each in caught} == {__file__}
    flags = [word for name, value in options.items() for word in (f"--{name}", value)]
    done = cli("verify", text, *flags, "-n", 7, "--json", status=(0, 1))
    notes = done.objects[0]["notes"]
    assert any(other in note for note in notes)
    assert notes == [line.removeprefix("note: ") for line in done.stderr.splitlines()]
    assert [for_the_command(each.message.text) for each in caught] == notes
    in_python = " ".join(str(each.message) for each in caught)
    assert IN_PYTHON.get(other, other) in in_python
    assert set(re.findall(r"--[a-z]+", in_python)) <= {"--file"}


def test_every_way_into_python_warns():
    for call in (
        lambda: verify("1 + x", 5),
        lambda: spectrum("1 + x"),
        lambda: Formula("1 + x"),
        lambda: Rule.from_formula("1 + x"),
        lambda: Cells(["1+x"]),
        lambda: Cells("0,1"),
        lambda: convert("1 + x", "table"),
        lambda: verify("x ^ rotl(x,40)", 32),
        lambda: verify("x[i] + x[(i+1)%n]", 5, boundary="null"),
    ):
        with pytest.warns(ReadingWarning):
            call()
    assert verify("x[i] + x[(i+1)%5]", 5).to_json()["notes"] == []


def test_equations_are_recognised_and_may_wrap(cli, tmp_path):
    assert verify("y0 = x1; y1 = x0").to_json()["form"] == "equations"
    (tmp_path / "f").write_text("```\ny0 = x0  // the first\ny1 = x1\n + x0\n```\n")
    found = cli("verify", "--equations", "f", "--json").objects[0]
    assert (found["n"], found["reversible"], found["formula"]) == (2, True, "y0 = x0; y1 = x1 + x0")
    assert run("y0 = x1; y1 = x0 + x1 mod 5", "34").rows[1] == "42"


@pytest.mark.parametrize(
    ("text", "echo"),
    [
        ("x ^= x >> 9", "x ^ shr(x,9) (2 states), read as a formula in which x is a word"),
        ("x ⊕ ¬(x⋘1) ∧ x⋘2", "x is a word: x ^ (~rotl(x,1) & rotl(x,2))"),
        ("a + b & c", "each x[i] is a cell: (x[i-1] + x[i]) & x[i+1]"),
        ("-x0 + x1x2^2 (mod 101)", "formula (-x[i-1]) + x[i]*x[i+1]**2 mod 101"),
    ],
)
def test_the_echo_is_written_from_what_was_parsed(cli, text, echo):
    assert echo in cli("run", text, "-n", 12).stderr


def test_a_formula_stays_one_when_it_has_a_table():
    text = "x[i] + x[i+1]**2"
    assert any(line.startswith("p cnf") for line in cnf(text, 3, states=4, encoding="circuit"))
    expected = oracle.reversible(tabulated(lambda a, b: a + b * b, 4, 2), 3)
    assert verify(text, 3, states=4, engine="sat", encoding="circuit").reversible is expected
    assert convert(text, "formula", states=4) == "x[i] + x[i+1]**2 mod 4"


def test_other_programs_words_for_the_lattice(cli):
    for boundary in ("ZeroPad", "zero"):
        assert verify(90, 4, boundary=boundary).boundary == "null"
    assert cli("verify", 300, "--radius", 2, "-n", 5, "--json", status=1).objects[0]["width"] == 5
    assert cli("census", "--radius", 2, "--all-sizes", "--json").objects[0]["reversible"] == 62


@pytest.mark.parametrize(
    ("content", "options", "rules"),
    [
        ('  4 => "----0101", -- four cells\n"-----011",\n', "--as mask", [[90, 150, 90, 150], [90, 150, 150]]),
        ("rule_list=[30,\n90,\n110]\n", "", [30, 90, 110]),
        ("rule_list=[30,  # chaotic\n0x5a,\n'*01']\n", "", [30, 90, 210]),
        ("rule_list=[30, 90, 110]\n", "", [30, 90, 110]),
        ("rule_list=['01011010', '10010110']\n", "", [90, 150]),
        ("rule_list=[[90, 150],\n[5, 80]]\n", "--as cells", [[90, 150], [5, 80]]),
        ("rule_list=[90, 150]\n", "--as cells", [[90, 150]]),
        ('["01011010", "10010110"]', "", [90, 150]),
        (json.dumps([{"rule": 30}, {"formula": "x+y+z", "n": 4}], indent=1), "", [30, 150]),
        ("[[0,1,1,1,1,0,0,0], [0,1,0,1,1,0,1,0]]", "--as low-first", [30, 90]),
        ("[0,1,1,1,1,0,0,0]", "--as low-first", [30]),
        ("```text\n30\n90 // 2nd\n```\n", "", [30, 90]),
        ("```csv\nrule,n\n30,4\n```\n", "", [30]),
    ],
)
def test_files_as_they_are_pasted(cli, content, options, rules):
    rows = cli("verify", "--file", "-", "-n", 5, "--json", *options.split(), input=content).objects
    assert [[int(t, 2) for t in row["cells"]] if "cells" in row else int(row["rule"], 2) for row in rows] == rules


@pytest.mark.parametrize(
    ("content", "cause"), [("x0 + x1 // 2\n", "division"), ("x + y'\n", "complement"), ("4281139410\n", "--width 5")]
)
def test_a_line_of_a_file_loses_nothing(cli, content, cause):
    assert cause in cli("verify", "--file", "-", "-n", 5, input=content, status=2).stderr


def test_converting_a_file(cli):
    done = cli("convert", "--file", "-", "--to", "number", input="01011010\n012\n*01\n", status=2)
    assert done.stdout.splitlines() == ["90", "# line 2 was refused", "210"]
    assert "--left 0" in done.stderr
    rows = cli("convert", "--file", "-", "--to", "hex", "--json", input="90\n150\n").objects
    assert [(row["line"], row["text"], row["read_as"]) for row in rows] == [
        (1, "0x5A", "number"),
        (2, "0x96", "number"),
    ]


def test_a_refusal_is_no_warning():
    with warnings.catch_warnings(record=True) as caught, pytest.raises(InputError):
        verify("3*x + y +", 5)
    assert not caught


@pytest.mark.parametrize("comment", ["# used for 4 rounds", "// used with staggered update", "# with states 3"])
def test_a_comment_at_the_end_asks_for_nothing(comment):
    assert run(f"x[i-1] + x[i] + x[i+1] {comment}", "001000").rows[1] == "011100"
    assert run(f"x[i-1] + x[i] + x[i+1] {comment}\nfor 2 rounds", "001000").rows[1] == "101010"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("block: 0 1 2 3\n1 0 3 2", "a table of two rows"),
        ("block: uint8_t S[8] = {1, 0, 3, 2};", "declared with 8 entries"),
        ("block: const S: [u8; 16] = [1, 0, 3, 2];", "declared with 16 entries"),
        ("150 then 210 for 2 rounds then 90", "the rounds in part 2"),
    ],
)
def test_a_text_with_two_meanings_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        verify(text, 12)


@pytest.mark.parametrize(("shape", "notes"), [("3x5", 0), ("5x5", 1)])
def test_a_grid_that_wraps_at_another_size_gets_a_note(shape, notes, cli):
    (found,) = cli("verify", "x[(i+1)%3, j]", "-n", shape, "--json").objects
    assert len(found["notes"]) == notes


@pytest.mark.parametrize("value", ["x + 1 << 1", "x + 1 << 1 + 1 << 1", "x << 1 ^ x + 1 << 2"])
def test_a_sum_before_a_shift_gets_its_note(value):
    with pytest.warns(ReadingWarning, match=r"read as \(a \+ b\) << k"):
        verify(f"code: x = {value}", 8)
    assert not verify("code: x = (x + 1) << 1", 8)


@pytest.mark.parametrize("steps", ["150 then code: x *= 5", "code: x *= 5 then 150"])
def test_steps_with_code_say_their_boundary(steps):
    assert "on a word of 8 bits, boundary null" in str(verify(steps, 8, boundary="null"))
    assert "boundary" not in str(verify(steps, 8))

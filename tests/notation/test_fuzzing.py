"""Every parser gives a sound result or an `InputError`, whatever it is fed, and gives a fair share of each."""

import json
import random
import re
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from carev_sat import Cells, InputError, Rule, run
from carev_sat.files.rows import Defaults, RuleFile
from carev_sat.files.text import opened
from carev_sat.methods.census import checkpoint
from carev_sat.methods.generate.reading import read_fixes
from carev_sat.model.boundary import Boundary
from carev_sat.notation.boundaries import parse_boundary
from carev_sat.notation.recognising import FORMS
from carev_sat.notation.rows import read_configuration
from carev_sat.notation.sizes import parse_sizes
from carev_sat.notation.writers.registry import writer_for
from carev_sat.rules.reading import held, read_rule
from tests.oracle import PAPER_RULE, ROOT

pytestmark = pytest.mark.filterwarnings("ignore::carev_sat.ReadingWarning")

# At least this many different inputs must be accepted, and as many refused.
FLOOR = 30


def any_character(rng):
    """From ASCII, the rest of the alphabets, or all of Unicode, but for the surrogates."""
    code = rng.randrange(rng.choice([0x80, 0x3000, 0x110000]))
    return "\ufffd" if 0xD800 <= code < 0xE000 else chr(code)


def jumble(rng, vocabulary):
    """Mostly the parser's own vocabulary, so that the input gets past the first check."""
    pieces = [*vocabulary, *"012 ,", "²", "٣", "\0"]
    return "".join(rng.choice(pieces) if rng.random() < 0.85 else any_character(rng) for _ in range(rng.randint(0, 12)))


def damaged(rng, text, vocabulary):
    """One or two digits are changed, or pieces are put in, dropped or replaced."""
    for _ in range(rng.randint(1, 2)):
        digits = [place for place, each in enumerate(text) if each.isdecimal()]
        if digits and rng.random() < 0.6:
            place = rng.choice(digits)
            text = text[:place] + rng.choice("0011223456789"[: rng.choice([4, 6, 13])]) + text[place + 1 :]
        else:
            place = rng.randint(0, len(text))
            text = text[:place] + rng.choice(["", *vocabulary]) + text[place + rng.randint(0, 1) :]
    return text


def texts(rng, seeds, vocabulary):
    """Damaged copies of valid texts, and jumbles."""
    copies = [damaged(rng, rng.choice(seeds), vocabulary) for _ in range(200)]
    return [*seeds, *copies, *(jumble(rng, vocabulary) for _ in range(200))]


def accepted(read, inputs):
    """Each input that is read, with its value. Only `read` may refuse: what the caller does next is not caught."""
    values, refused = {}, 0
    for each in dict.fromkeys(inputs):
        try:
            values[each] = read(each)
        except InputError as error:
            assert str(error), each
            refused += 1
    assert len(values) >= FLOOR, f"only {len(values)} inputs were accepted"
    assert refused >= FLOOR, f"only {refused} inputs were refused"
    return values.items()


def plain_matches(pattern, values):
    """The accepted texts that are so plain that the test can say what they mean."""
    matches = [(match, value) for text, value in values if (match := re.fullmatch(pattern, text))]
    assert len(matches) >= 10
    return matches


RULE_PIECES = ["W", "rule", "0110", "E+", ".", "z", PAPER_RULE]


def test_rules():
    rng = random.Random(0)

    def any_shape():
        return rng.choice([None, rng.randint(-1, 5), rng.randint(-(2**70), 2**70) >> rng.randrange(70)])

    def read(case):
        text, states, width, left = case
        return Rule.parse(text, states=states, width=width, left=left)

    inputs = texts(rng, ["W110", "rule 45", "01101001", PAPER_RULE], RULE_PIECES)
    cases = [(text, None, None, None) for text in inputs] + [
        (text, *(any_shape() for _ in range(3))) for text in inputs
    ]
    for (_, *shape), rule in accepted(read, cases):
        assert all(asked in (None, own) for asked, own in zip(shape, (rule.states, rule.width, rule.left), strict=True))
        assert len(rule.table) == rule.states**rule.width
        assert read((str(rule), rule.states, rule.width, rule.left)) == rule


def test_lists_of_rules():
    values = accepted(Cells, texts(random.Random(0), ["90,150,30", "W45,W210", "01101001,11110000"], RULE_PIECES))
    for _, cells in values:
        assert len({(rule.states, rule.width, rule.left) for rule in cells.rules}) == 1
    for match, cells in plain_matches(r"W?[1-9][0-9]{1,2}(,W?[1-9][0-9]{1,2})+", values):
        assert [rule.number for rule in cells.rules] == [int(each) for each in match[0].replace("W", "").split(",")]


@given(st.integers(2, 4), st.integers(2, 3), st.randoms())
def test_tables_and_numbers_round_trip(states, width, rng):
    rule = Rule([rng.randrange(states) for _ in range(states**width)], states, width)
    assert Rule.parse(f"W{rule.number}", states=states, width=width) == rule
    assert int(str(rule), states) == rule.number


def test_sizes():
    pieces = ["..", "^", "**", "e", "E+", "-", "+", "_", ".", "999999", ",000"]
    values = accepted(
        parse_sizes,
        texts(random.Random(0), ["3..40", "12..345", "5,7,257", "10^18+1", "2^31+11", "1e6", "1_000"], pieces),
    )
    for _, sizes in values:
        assert all(type(size) is int for size in sizes)
        assert min(sizes) >= 1
    for match, sizes in plain_matches(r"([0-9]+)\.\.([0-9]+)", values):
        assert sizes == list(range(int(match[1]), int(match[2]) + 1))
    for match, sizes in plain_matches(r"([0-9]+)\^([0-9]+)\+([0-9]+)", values):
        assert sizes == [int(match[1]) ** int(match[2]) + int(match[3])]


def test_formulas():
    rng = random.Random(0)
    pieces = ["x", "y", "x0", "x3", "(", ")", "+", "-", "*", "**", "^", "&", "|", "~"]
    inputs = texts(rng, ["x0 + 2*x1*x2 + 1", "x0 ^ (~x1 & x2)", "(1+x)*y - z**2"], pieces)
    cases = [(text, rng.randint(1, 4)) for text in inputs]
    values = accepted(lambda case: Rule.from_formula(case[0], states=case[1]), cases)
    for (_, states), rule in values:
        assert rule.states == states
        assert max(rule.table) < states
    rules = [(text, rule) for (text, _), rule in values]
    for match, rule in plain_matches(r"x0 \+ ([0-9])\*x([0-2])\*x([0-2]) \+ ([0-9])", rules):
        factor, first, second, constant = map(int, match.groups())
        words = product(range(rule.states), repeat=rule.width)
        assert list(rule.table) == [(x[0] + factor * x[first] * x[second] + constant) % rule.states for x in words]


def test_constraints():
    inputs = texts(
        random.Random(0),
        ["012=1", "0*1=2", "**2=0", "21* = 1", "1 0 2=02", "*20=1"],
        ["012", "*", "=", "0*1=", "a", " "],
    )
    for text, (fix,) in accepted(lambda text: read_fixes(text, False, 3, 3), inputs):
        pattern, output = "".join(text.split()).replace("*", ".").split("=")
        words = map("".join, product("012", repeat=3))
        assert list(fix.entries) == [entry for entry, word in enumerate(words) if re.fullmatch(pattern, word)]
        assert fix.state == int(output) < 3


ROW_PIECES = ["(01)^", "(", ")", "^", '["01",', "]", "fixed:", "null", "99"]


def test_rows():
    inputs = texts(random.Random(0), ["0110100", "1(01)^12", '[["01", 3], ["1", 2]]', "0x1f"], ROW_PIECES)
    values = accepted(lambda text: read_configuration(text, 2), inputs)
    for _, row in values:
        assert row.size == sum(len(block) * repeats for block, repeats in row.blocks) >= 1
        assert all(set(block) <= {"0", "1"} for block, _ in row.blocks)
        assert read_configuration(str(row), 2) == row
    for match, row in plain_matches(r"([01]*)\(([01]+)\)\^([0-9]{1,3})", values):
        assert list(row.cells()) == list(map(int, match[1] + match[2] * int(match[3])))


def test_boundaries():
    seeds = ["fixed:1,0", "fixed:02,1", "Fixed: 2, 2", "fixed:1, 01", "Fixed:0,2", "null", "periodic"]
    inputs = texts(random.Random(0), seeds, [*ROW_PIECES, " ", " ", "0"])
    values = accepted(lambda text: parse_boundary(text, 3), inputs)
    for _, boundary in values:
        assert set(boundary.values) <= {0, 1, 2}
        assert parse_boundary(str(boundary), 3) == boundary
    for match, boundary in plain_matches(r"[Ff]ixed: ?([0-9]+), ?([0-9]+)", values):
        assert boundary == Boundary("fixed", (int(match[1]), int(match[2])))


def test_files(tmp_path):
    def read(data):
        """A file with no sound row counts as refused."""
        (tmp_path / "f").write_bytes(data)
        with opened(str(tmp_path / "f")) as text:
            rows = list(RuleFile(text, Defaults(), with_sizes=True))
        assert all((row.rule is None) is bool(row.error) for row in rows)
        if not any(row.rule for row in rows):
            raise InputError("no row has a rule")
        return rows

    rng, encodings = random.Random(0), ["utf-8", "utf-16", "utf-16-be"]
    pieces = ["rule,n\n", "rule;states\n", '{"rule":', '"45"', "}", "\n", "\r", '"', "#", "45", ";", "\t", PAPER_RULE]
    seeds = ["rule,n\n45,7\n150,12\n", f"rule;states\n{PAPER_RULE};3\n", '{"rule": "45"}\n', "# two\n30\n90\n"]
    sources = {text.encode(rng.choice(encodings)): text for text in texts(rng, seeds, pieces)}
    values = accepted(read, [*sources, *(rng.randbytes(rng.randint(0, 40)) for _ in range(100))])
    for _, rows in values:
        assert [row.line for row in rows] == sorted({row.line for row in rows})
    tables = [(sources.get(data, ""), rows) for data, rows in values]
    for match, rows in plain_matches(r"rule,n\n([2-9][0-9]),([1-9])\n.*\n", tables):
        assert (rows[0].line, rows[0].rule.number, rows[0].n) == (2, int(match[1]), int(match[2]))


def test_checkpoints(tmp_path):
    def read(data):
        (tmp_path / "c").write_bytes(data)
        return checkpoint.load(tmp_path / "c")

    rng, whole = random.Random(0), (ROOT / "tests/data/checkpoint_v1_search.json").read_bytes()
    inputs = []
    for _ in range(200):
        place = rng.randrange(len(whole))
        inputs.append(whole[:place] + rng.randbytes(rng.randint(0, 3)) + whole[place + rng.randint(0, 4) :])
        # White space is harmless between values, and a digit nowhere.
        inputs.append(whole[:place] + rng.choice([b" ", b"\n", b"\t", b"1"]) + whole[place:])
    job, progress = read(whole)
    assert (job["n"], progress.done) == (24, 31)
    for changed, loaded in accepted(read, inputs):
        assert json.loads(changed) == json.loads(whole)
        assert loaded == (job, progress)


PIECES = [
    *"{}[]()*★-R'_^=;\n",
    "{2,1}",
    "3/2",
    "0x",
    "8'h",
    "R1,W",
    "x",
    "x_{i",
    "+1",
    "y0=",
    "rotl(",
    "⊕",
    "<<",
    "mod ",
]
# For each form, valid texts and more of its vocabulary.
SAMPLES = {
    "table": (["01101001", PAPER_RULE], [" ", "0110"]),
    "low-first": (["[0, 1, 1, 1, 1, 0, 0, 0]", "012120201"], [", ", "0110"]),
    "number": (["W110", "rule 45", "150"], ["W", "rule "]),
    "hex": (["0x96", "0x6996", "0b10010110"], [*"abcdef"]),
    "wolfram": (["{30, 2, 1}", "{777, {3, 1}}", "{3915, 2, 3/2}"], ["{3, 1}", ", "]),
    "mcell": (["R1,W96", "R2,W6999A5C3,H0"], [*"ABCDEF", ",H0"]),
    "second-order": (["150R", "rule 37R", "W122R"], ["W", "r"]),
    "totalistic": (["10", "12", "6"], [*"0123456789"]),
    "landscape": (["1-*01,0*10", "0★10", "10*-1"], [*"01-", ",0*1"]),
    "formula": (["x0 + x1*x2 + 1", "x[i-1] ^ (x[i] & ~x[i+2])", "x0 + 2*x1 mod 3"], ["x1", "&", "|", "~"]),
    "equations": (["y0 = x1; y1 = x0 + x1", "y0 = x0 + x1*x2; y1 = x1 + 1; y2 = x2"], ["x1", "+x0", " "]),
    "first-degree": (["0,0,0,0,1,1,0,1", "1,0,1,0,0,1,1,0"], [" ", ","]),
    "cells": (["W90,W150,W30", "R90-R150", "cells: 45,210"], [",90", "W"]),
    "mask": (["01001011", "8'h06", "0110"], [*"01"]),
    "block": (["C56B90AD3EF84712", "0,1,3,2", "1,0,2,3,7,6,4,5"], [" ", ","]),
    "code": (
        ["uint8_t f(uint8_t x) { x ^= x >> 3; return x * 5 + 1; }", "x ^= x << 2; x *= 13; x += 41;"],
        ["~", "x += 1;", ">>"],
    ),
    "polynomial": (["x^-1 + 1 + x", "x^-2 + 2*x + 1 mod 3", "1 + x + y^-1"], ["+x^2", "y"]),
    "life": (["B3/S23", "B36/S125", "23/3"], [*"45678", "V"]),
    "feedback": (["x0 + x1*x2", "x0 ^ x3 ^ (~x1 & x6)"], ["+x2", "&", "~"]),
}
# Text in these forms is not recognised unless the form is named.
ONLY_BY_NAME = ("low-first", "totalistic", "first-degree", "mask", "block", "feedback")


def one_step(found):
    """From a seeded row, on a lattice that suits the map."""
    n = found.fit.own_size or (12,) * found.fit.dimensions
    return run(held(found), n=n, seed=0).rows


@pytest.mark.parametrize("form", [None, *FORMS])
def test_every_form(form):
    rng = random.Random(str(form))
    samples = [SAMPLES[form]] if form else [SAMPLES[name] for name in FORMS if name not in ONLY_BY_NAME]
    seeds = [seed for own, _ in samples for seed in own]
    vocabulary = [piece for _, own in samples for piece in own]
    inputs = texts(rng, seeds, [*PIECES, *vocabulary * 4])
    cases = [(text, None, None) for text in inputs[: len(inputs) // 2]]
    cases += [(text, rng.choice([None, None, 2, 3, 40, -1]), rng.choice([None, None, 3, 0])) for text in inputs[::2]]
    values = dict(accepted(lambda case: read_rule(case[0], form, *case[1:]), cases))
    assert [seed for seed in seeds if (seed, None, None) not in values] == []
    for (text, states, _), reading in values.items():
        found = reading.map
        assert reading.rule.to_json()["states"] == found.states >= 2, text
        # A second-order cell holds two of the given states.
        assert states is None or found.states == states ** (2 if reading.form == "second-order" else 1), text
        again = read_rule(writer_for(found).standalone_text()).map
        assert writer_for(again).text() == writer_for(found).text() or one_step(again) == one_step(found), text


LONG = 60_000
# Where the form's reader takes a piece that is repeated and followed by x. It refuses all the others.
READ_WHEN_REPEATED = {"formula": {" "}, "polynomial": {" ", "x+"}, "code": {" ", "x+", "1,", "a"}}


def as_written(text, form):
    return writer_for(read_rule(text, form).map).text()


@pytest.mark.parametrize("form", [None, *FORMS])
@pytest.mark.slow
def test_long_and_deep_text(form):
    # Length alone is no reason to refuse.
    (valid, *_), _ = SAMPLES[form or "formula"]
    assert as_written(" " * LONG + valid, form) == as_written(valid, form)
    for piece in ("{", "(0,", "1,", "x+", "*0", "~", "9", "y0=", "{1,", " ", "x_{", "rotl(", "a", "*,"):
        text = piece * (LONG // len(piece)) + "x"
        if piece not in READ_WHEN_REPEATED.get(form, ()):
            with pytest.raises(InputError) as refusal:
                read_rule(text, form)
            assert 0 < len(str(refusal.value)) < 1000, "a refusal quotes only a part of the text"
        elif form == "code":
            assert as_written(text, form).replace(" ", "") == "code:" + text.strip()
        else:
            # An odd number of x add up to x.
            assert read_rule(text, form).rule == read_rule("x", form).rule

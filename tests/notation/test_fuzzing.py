"""Every parser gives a result or an `InputError`, whatever it is fed."""

import json
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from carev_sat import Cells, InputError, Rule
from carev_sat.files.rows import Defaults, RuleFile
from carev_sat.files.text import opened
from carev_sat.model.boundary import Boundary
from carev_sat.model.configuration import read_configuration
from carev_sat.model.reading import read_rule
from carev_sat.notation.forms import FORMS
from carev_sat.notation.sizes import parse_sizes
from carev_sat.search.census import checkpoint
from carev_sat.search.design.request import read_fixes
from tests.oracle import PAPER_RULE, ROOT

pytestmark = pytest.mark.filterwarnings("ignore::carev_sat.ReadingWarning")


def texts(*pieces):
    """Mostly the parser's own vocabulary, so that the input gets past the first check."""
    piece = st.sampled_from([*pieces, *"012 ,", "²", "٣", "\0"])
    return st.lists(piece | piece | piece | st.text(max_size=2), max_size=12).map("".join)


shapes = st.none() | st.integers(-1, 5) | st.integers()


@given(texts("W", "rule", "0110", "E+", ".", "z", PAPER_RULE), shapes, shapes, shapes)
def test_rules(text, states, width, left):
    with suppress(InputError):
        rule = Rule.parse(text, states=states, width=width, left=left)
        assert Rule.parse(str(rule), states=rule.states, width=rule.width, left=rule.left) == rule
    with suppress(InputError):
        assert Cells(text).rules


@given(st.integers(2, 4), st.integers(2, 3), st.randoms())
def test_tables_and_numbers_round_trip(states, width, rng):
    rule = Rule([rng.randrange(states) for _ in range(states**width)], states, width)
    assert Rule.parse(f"W{rule.number}", states=states, width=width) == rule
    assert int(str(rule), states) == rule.number


@given(texts("..", "^", "**", "e", "E+", "-", "+", "_", ".", "999999", ",000"))
def test_sizes(text):
    with suppress(InputError):
        assert min(parse_sizes(text)) >= 1


@given(texts("x", "y", "x0", "x3", "(", ")", "+", "-", "*", "**", "^", "&", "|", "~"), st.integers(1, 4))
def test_formulas(text, states):
    with suppress(InputError):
        assert max(Rule.from_formula(text, states=states).table) < states


@given(texts("012", "*", "=", "0*1=", "a"))
def test_constraints(text):
    with suppress(InputError):
        (fix,) = read_fixes(text, False, 3, 3)
        assert fix.state < 3
        assert max(fix.entries) < 27


@given(texts("(01)^", "(", ")", "^", '["01",', "]", "fixed:", "null", "99"))
def test_rows_and_boundaries(text):
    with suppress(InputError):
        assert read_configuration(text, 2).size >= 1
    with suppress(InputError):
        assert max(Boundary.parse(text, 3).values) < 3


FILES = texts("rule,n\n", "rule;states\n", '{"rule":', '"45"', "}", "\n", "\r", '"', "#", "45", ";", "\t", PAPER_RULE)


@given(st.builds(str.encode, FILES, st.sampled_from(["utf-8", "utf-16", "utf-16-be"])) | st.binary(max_size=40))
def test_files(tmp_path, data):
    (tmp_path / "f").write_bytes(data)
    with suppress(InputError), opened(str(tmp_path / "f")) as text:
        for row in RuleFile(text, Defaults(), with_sizes=True):
            assert (row.rule is None) is bool(row.error)


@given(st.integers(0, 10_000), st.integers(0, 4), st.binary(max_size=3))
def test_checkpoints(tmp_path, position, dropped, added):
    whole = (ROOT / "tests/data/checkpoint_v1_search.json").read_bytes()
    position %= len(whole)
    changed = whole[:position] + added + whole[position + dropped :]
    (tmp_path / "c").write_bytes(changed)
    with suppress(InputError):
        checkpoint.load(tmp_path / "c")
        assert json.loads(changed) == json.loads(whole)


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


@pytest.mark.parametrize("form", [None, *FORMS])
@given(
    text=texts(*PIECES), states=st.sampled_from([None, None, 2, 3, 40, -1]), width=st.sampled_from([None, None, 3, 0])
)
def test_every_form(form, text, states, width):
    with suppress(InputError):
        assert read_rule(text, form, states, width).rule.to_json()["states"] >= 2


@pytest.mark.parametrize("form", [None, *FORMS])
@pytest.mark.slow
def test_long_and_deep_text(form):
    for piece in ("{", "(0,", "1,", "x+", "*0", "~", "9", "y0=", "{1,", " ", "x_{", "rotl(", "a", "*,"):
        with suppress(InputError):
            assert read_rule(piece * (60_000 // len(piece)) + "x", form).rule

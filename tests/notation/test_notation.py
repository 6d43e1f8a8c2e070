"""Rules, formulas, sizes and rows as people write them."""

import random
from itertools import product

import cellpylib
import numpy as np
import pytest

from carev_sat import Cells, InputError, Rule, run
from carev_sat.notation.sizes import parse_size, parse_sizes
from tests import oracle
from tests.oracle import PAPER_RULE

pytestmark = pytest.mark.filterwarnings("ignore::carev_sat.ReadingWarning")


@pytest.mark.parametrize(
    "text", [45, np.int64(45), "45", "W45", "w45", "Rule 45", "00101101", "[0,0,1,0, 1,1,0,1]", "'0010_1101'"]
)
def test_spellings_of_one_rule(text):
    assert Rule.parse(text) == Rule([1, 0, 1, 1, 0, 1, 0, 0], 2)


@pytest.mark.parametrize(
    ("text", "options", "shape"),
    [
        (PAPER_RULE, {}, (3, 3)),
        ("0110", {}, (2, 2)),
        ("01" * 8, {}, (2, 4)),
        ("0123" * 4, {}, (4, 2)),
        ("0123" * 16, {}, (4, 3)),
        ("01" * 32, {"states": 4}, (4, 3)),
        ("0" * 27, {}, (3, 3)),
        ("A" * 1331, {}, (11, 3)),
        ("45", {"states": 3}, (3, 3)),
        ("45", {"width": 5}, (2, 5)),
    ],
)
def test_shapes(text, options, shape):
    rule = Rule.parse(text, **options)
    assert (rule.states, rule.width) == shape


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("", {}, "empty"),
        (PAPER_RULE[1:], {}, "has 27"),
        (PAPER_RULE[2:], {}, "has 27"),
        (PAPER_RULE + "1", {}, "has 27"),
        ("0101101", {}, "has 8"),
        ("000101101", {}, "has 8"),
        ("045", {}, "leading zero"),
        ("256", {}, "W in front"),
        ("270361043509", {}, "W in front"),
        ("10010210", {}, "position 6"),
        (PAPER_RULE[:-1] + "3", {}, "too large for 3 states"),
        ("W256", {}, "too large"),
        (-1, {}, "at least 0"),
        ("2.11212E+26", {}, "spreadsheet"),
        ("0010-1101", {}, "position 5"),
        ("45", {"states": 1}, "states"),
        ("45", {"width": 1}, "width"),
        ("45", {"left": 20}, "left"),
        (True, {}, "whole number"),
        ([0, 1, 1, 0], {}, "expected one rule"),
    ],
)
def test_bad_rules(text, options, cause):
    with pytest.raises(InputError, match=cause):
        Rule.parse(text, **options)


def test_a_wolfram_number_of_5000_digits():
    rule = Rule.parse("W1" + "0" * 4900, states=16)
    assert rule.number == 10**4900


@pytest.mark.parametrize(
    ("formula", "states", "function"),
    [
        ("x ^ (y | z)", 2, lambda x, y, z: x ^ (y | z)),
        ("x0 ^ ~x1 & x2", 2, lambda x, y, z: x ^ (1 - y) & z),
        ("X | y ^ z + x", 2, lambda x, y, z: x | y ^ (z + x) % 2),
        ("-x**2 + 2*y*z - 7", 5, lambda x, y, z: (-(x**2) + 2 * y * z - 7) % 5),
        ("x - y - z", 3, lambda x, y, z: (x - y - z) % 3),
        ("(x2 + 1)**0", 4, lambda x, y, z: 1),
    ],
)
def test_formulas(formula, states, function):
    assert Rule.from_formula(formula, states=states) == Rule.from_function(function, states=states)


def test_the_width_follows_the_variables():
    assert [Rule.from_formula(text).width for text in ("x0", "x+y", "z", "x0+x4")] == [2, 2, 3, 5]
    assert Rule.from_formula("x", width=3).number == 240


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("x^y", r"\*\*"),
        ("x & y", "two states"),
        ("x + x1", "mixes"),
        ("x 2", "operator"),
        ("(x", "closing"),
        ("x**y", "exponent"),
        ("9**9**9", "exponent"),
        ("__import__('os')", "unknown name"),
        ("(" * 500 + "x" + ")" * 500, "nested"),
        ("-" * 500 + "x", "nested"),
        ("x+" * 50_000 + "x", "longer"),
        ("x63", "width"),
    ],
    ids=lambda text: text[:12],
)
def test_bad_formulas(formula, cause):
    with pytest.raises(InputError, match=cause):
        Rule.from_formula(formula, states=3)


@pytest.mark.parametrize(
    ("text", "size"),
    [
        ("1_000_000", 10**6),
        ("10^18", 10**18),
        ("1e6", 10**6),
        ("1.5E3", 1500),
        ("10**18 + 1", 10**18 + 1),
        ("1,001", 1001),
    ],
)
def test_sizes(text, size):
    assert parse_sizes(text) == [size]


@pytest.mark.parametrize("text", ["0", "-3", "2.5", "1.001", "", "1e999999999", "9^99999999", "2 5", "x", 2.0])
def test_bad_sizes(text):
    with pytest.raises(InputError):
        parse_size(text)


def test_lists_of_sizes():
    assert parse_sizes("3..5,257") == [3, 4, 5, 257]
    assert parse_sizes("5,257") == [5, 257]


def test_lists_of_rules():
    assert Cells("<90, W150 01011010>") == Cells([90, 150, 90])
    for text, cause in [("90,,150", "cell rule 2"), (f"90,{PAPER_RULE}", "differs"), ("", "empty")]:
        with pytest.raises(InputError, match=cause):
            Cells(text)


def test_sensitivities():
    assert Rule.parse(210).sensitivities == (1, 0.5, 0.5)


def evolved(row, steps, radius, function):
    rows = cellpylib.evolve(np.array([list(map(int, row))]), steps + 1, lambda cells, *_: function(cells), r=radius)
    return tuple("".join(map(str, row)) for row in rows)


@pytest.mark.parametrize(
    ("states", "width", "left"), [(2, 3, 1), (3, 3, 1), (2, 5, 2), (2, 4, 1), (3, 2, 1), (2, 3, -1)]
)
def test_tables_for_cellpylib(states, width, left):
    rule = Rule(random.Random(0).choices(range(states), k=states**width), states, width, left)
    table, ours = rule.to_cellpylib(), run(rule, n=17, seed=0, steps=6).rows
    assert ours == evolved(ours[0], 6, len(next(iter(table))) // 2, lambda cells: cellpylib.table_rule(cells, table))


def test_tables_from_cellpylib():
    random.seed(0)
    table, _, _ = cellpylib.random_rule_table(k=4, r=1, quiescent_state=0)
    rule = Rule.from_cellpylib(table)
    assert rule.to_cellpylib() == table
    assert (oracle.step(rule, "0123301"),) == evolved(
        "0123301", 1, 1, lambda cells: cellpylib.table_rule(cells, table)
    )[1:]


@pytest.mark.parametrize(("code", "states", "width"), [(777, 3, 3), (20, 2, 5)])
def test_totalistic_codes(code, states, width):
    expected = [cellpylib.totalistic_rule(np.array(w), states, code) for w in product(range(states), repeat=width)]
    assert list(Rule.from_totalistic(code, states=states, width=width).table) == expected

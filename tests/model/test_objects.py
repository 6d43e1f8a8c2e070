"""The rules and rows that users hold, and the lattices that each kind of map takes."""

import pickle
import re
from itertools import product, repeat

import pytest

from carev_sat import AnyRule, Cells, Formula, InputError, Rule, Steps, convert, invert, run, verify

pytestmark = pytest.mark.filterwarnings("ignore::carev_sat.ReadingWarning")
GRID, EQUATIONS = "x[i,j] + x[i,j+1]", "y0 = x1; y1 = x0 + x1"
TYPED = "uint8_t f(uint8_t x) { x ^= x >> 3; return x * 5; }"
MANY_TERMS = " + ".join(f"x{a}*x{b}*x{c}" for a, b, c in product(range(12), repeat=3)) + " mod 3"

REFUSED = {
    "has 8 entries, not 4": lambda: Rule([0, 1, 1, 0], 2),
    "entry 2 is too large for 2 states": lambda: Rule(b"\0\2\1\0", 2, 2),
    "CellPyLib table is empty": lambda: Rule.from_cellpylib({}),
    "must have all 4 neighbourhoods": lambda: Rule.from_cellpylib({"00": 0, "01": 1, "11": 0}),
    "apart above 10 states": lambda: Rule([0] * 121, 11, 2).to_cellpylib(),
    "not those asked for": lambda: verify(Rule.parse(150), 5, states=3),
    "several steps, and no Rule": lambda: Rule.parse("150 then 210"),
    "a flat sequence, not list": lambda: verify([[0, 1], [1, 0]], 5, form="table"),
    "a flat sequence, not float": lambda: verify(1.5, 5, form="number"),
    "a block, a program or a grid's rule is no Rule": lambda: Rule.parse(GRID),
    "shifts and equations make no local rule": lambda: Rule.parse(EQUATIONS),
    "too many terms for a table": lambda: Rule.parse(MANY_TERMS),
    "a grid's rule is no Formula": lambda: Formula(GRID),
    "so they take no `boundary`": lambda: verify(EQUATIONS, boundary="null"),
    "say what the end cells read": lambda: verify("x ^ shl(x, 1)", 8, boundary="reflective"),
    "there are 2 equations, but n is 3": lambda: verify(Steps([EQUATIONS, 150]), 3),
    "its words have 8 bits, but n is 16": lambda: verify(Steps([TYPED]), 16),
    "head has 3 cells, but n is 4": lambda: verify("f(a, b, c) = a + b*c", 4, form="feedback"),
    "a register has a limit": lambda: verify("x0 + x1", 10**12, form="feedback"),
    "cannot be written out": lambda: verify(150, 3 * 10**18).witness.b.cells(),
    "C has no type of 256 bits": lambda: invert("x *= 3; x += 1;", 256, to="c"),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refusals(cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        REFUSED[cause]()


@pytest.mark.slow
def test_an_endless_list_of_cells_is_refused():
    with pytest.raises(InputError, match="limit of 1,000,000 cell rules"):
        Cells(repeat(90))


def test_the_repr_of_a_formula_makes_it_again():
    formula = Formula("x[i-1] + 2*x[i+2] mod 5")
    again = eval(repr(formula))
    assert (str(again), again.states, again.width, again.left) == (str(formula), 5, 4, 1)


def test_other_maps_are_equal_by_their_text():
    first, same, other = (verify(text, form="block").rule for text in ("0231", "0, 2, 3, 1", "0213"))
    assert first == same != other
    assert first != str(first)
    assert len({first, same, other}) == 2
    assert re.fullmatch("<.*block.*>", repr(first))


def test_a_long_program_survives_pickling():
    rule = pickle.loads(pickle.dumps(Steps(["uint8_t f(uint8_t x) {" + "x ^= x >> 3; x *= 5;" * 150 + "return x; }"])))
    x = 0b10110001
    for _ in range(150):
        x = (x ^ x >> 3) * 5 % 256
    assert run(rule, "10110001").rows[1] == f"{x:08b}"


def test_untyped_code_takes_the_size_of_each_call():
    steps = Steps(["x ^= x >> 3; x *= 5;"])
    assert repr(steps.steps[0]) == "<program on words of n bits>"
    for bits in (5, 9, 5):
        assert run(steps, f"{27:0{bits}b}").rows[1] == f"{(27 ^ 27 >> 3) * 5 % 2**bits:0{bits}b}"


def test_a_program_as_a_formula_is_its_own_text():
    assert run(convert(TYPED, "formula"), "10110001").rows[1] == f"{(177 ^ 177 >> 3) * 5 % 256:08b}"


def test_a_block_over_a_composite_number_of_states_has_no_formula():
    with pytest.raises(InputError, match="the cells have different rules"):
        convert([1, 0, *range(2, 16)], "formula", form="block", states=4)


@pytest.mark.slow
def test_a_row_with_no_short_period_is_a_recurrence():
    # The polynomial of degree 21 is primitive, so the rows that it sends to 0 have the period 2^21 - 1.
    n = 2**21 - 1
    witness = verify("x[i] + x[i+2] + x[i+21]", n).witness
    row = witness.b
    with pytest.raises(InputError, match="it is a recurrence"):
        row.blocks  # noqa: B018
    cells = row.cells()
    assert len(cells) == n
    turned = [int.from_bytes(cells[k:] + cells[:k]) for k in (0, 2, 21)]
    assert turned[0] == turned[1] ^ turned[2] != 0


@pytest.mark.slow
def test_a_row_of_a_huge_torus_is_shown_as_a_tile():
    witness = verify("x[i,j] * x[i,j+1] * x[i+1,j]", "1000000x1000000").witness
    stored = witness.b.to_json()
    lines, columns = stored["tile_shape"]
    assert re.fullmatch(rf"the tile {stored['tile']} of {lines} ?[x×] ?{columns} cells, repeated", str(witness.b))


def test_a_callers_own_subclass_is_what_comes_back():
    class Named(Rule):
        pass

    rule = Named.parse(45)
    assert verify(rule, 5).rule is Cells([rule, 30]).rules[0] is Steps([Steps([rule]), 30]).steps[0] is rule


@pytest.mark.parametrize(
    "text", ["45", "cells: 90,150", "x[i] + x[i+30]", "45 then 30", "block: 0231", "code: x *= 3;"]
)
def test_every_map_is_held_in_one_base(text):
    rule = verify(text, 4).rule
    assert isinstance(rule, AnyRule)
    assert rule.states == rule.to_json()["states"] == 2
    assert verify(rule, 4).rule == rule

"""`Steps` as an object, and compositions written as one rule."""

import random
import re
from itertools import product

import pytest

from carev_sat import InputError, Rule, Steps, convert, invert, preimages, run, verify
from tests import oracle

pytestmark = pytest.mark.filterwarnings("ignore::carev_sat.ReadingWarning")

REFUSED = {
    "as text or as a sequence, not int": lambda: Steps(150),
    "there are no steps": lambda: Steps([]),
    "more steps than the limit of 1,000": lambda: Steps(["150 for 600 rounds", "210 for 600 rounds"]),
    "an even number of cells and no offset": lambda: Steps("block: 01234576", update="staggered"),
    "moves a block by half": lambda: Steps("block: 0231 with offset 1", update="staggered"),
    "only a block has an offset": lambda: Steps("150 with offset 1"),
    "must be from 0 to 1": lambda: Steps("block: 0231 with offset 2"),
    "and only once": lambda: Steps("150 with even cells", update="staggered"),
    "is for a local rule or a block": lambda: Steps("feedback: x0 + x1", update="staggered"),
    "left must be from 0 to 2": lambda: Steps([150], left=-1, update="staggered"),
    "differ in their dimensions": lambda: Steps([150, "x[i,j] + x[i,j+1]"]),
    "differ in their number of words": lambda: verify(Steps(["x += 1; x *= 3;", "x += y; y ^= x;"]), 8),
    "step 2: the rule has 7 digits": lambda: Steps("150 then 0101101"),
    "step 2: the block has": lambda: Steps("0231 then 0,1,2", form="block"),
    "convert each step alone": lambda: convert("x[i] + x[i+4000] then x[i] + x[i+3000]", "formula"),
    "small enough to write": lambda: convert(
        "table: 3210012332100132 with states 4, width 2 then x[i] + x[i+20] mod 4", "formula"
    ),
    "make no local rule": lambda: convert("feedback: x0 + x1 then 150", "formula", n=5),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refusals(cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        REFUSED[cause]()


def test_its_parts_and_its_repr():
    steps = Steps([210, 150], rounds=3)
    assert (steps.steps, steps.rounds) == ((Rule.parse(210), Rule.parse(150)), 3)
    assert eval(repr(steps)) == steps != Steps([150, 210], rounds=3)
    assert len(Steps([54], update="staggered").steps) == 2


def test_a_step_that_is_not_in_the_named_form_is_recognised():
    assert run("0231 then W30", "00011011", form="block").rows[1] == oracle.step(30, "00101101")


@pytest.mark.parametrize(
    ("text", "states", "first", "second"),
    [
        (
            "x[i-9] + 2*x[i+1] + 1 mod 5 then x[i] + 3*x[i+11] mod 5",
            5,
            lambda x: x(-9) + 2 * x(1) + 1,
            lambda x: x(0) + 3 * x(11),
        ),
        ("x[i+1] + x[i+15] then x[i+2] + x[i+14]", 2, lambda x: x(1) + x(15), lambda x: x(2) + x(14)),
        (
            "x[i] + x[i-12]*x[i+1] then x[i-1]*x[i+13] + 1",
            2,
            lambda x: x(0) + x(-12) * x(1),
            lambda x: x(-1) * x(13) + 1,
        ),
    ],
)
def test_a_composition_too_wide_for_a_table_becomes_one_formula(text, states, first, second):
    n, rng, formula = 97, random.Random(0), convert(text, "formula")
    assert "then" not in formula
    row = start = [rng.randrange(states) for _ in range(n)]
    for step in (first, second):
        row = [step(lambda offset, i=i, row=row: row[(i + offset) % n]) % states for i in range(n)]
    assert run(formula, start).rows[1] == "".join(map(str, row))


@pytest.mark.parametrize(
    ("rule", "n", "boundary"),
    [(153, 3, "null"), (105, 4, "null"), (150, 1, "adiabatic"), (105, 1, "reflective"), (76, 1, "null")],
)
def test_a_staggered_update_is_undone(rule, n, boundary):
    steps = Steps([rule], update="staggered")
    inverse = invert(steps, n, boundary=boundary)
    # Equations say what the end cells read, and so take no boundary.
    options = {} if "y0 =" in str(inverse) else {"boundary": boundary}
    for row in map("".join, product("01", repeat=n)):
        assert run(inverse, staggered(rule, row, boundary), **options).rows[1] == row


@pytest.mark.parametrize(
    ("rule", "n", "boundary"), [(150, 1, "adiabatic"), (150, 1, "reflective"), (201, 4, "adiabatic"), (76, 2, "null")]
)
def test_predecessors_where_a_cell_is_its_own_neighbour_or_its_rule_loses_it(rule, n, boundary):
    rows = list(map("".join, product("01", repeat=n)))
    for image in rows:
        found = preimages(rule, image, boundary=boundary, update="staggered")
        assert found.count == sum(staggered(rule, row, boundary) == image for row in rows)


@pytest.mark.parametrize(("rule", "n", "boundary"), [(150, 1, "adiabatic"), (150, 1, "reflective"), (76, 1, "null")])
def test_running_back_where_no_cell_can_be_undone_by_its_table(rule, n, boundary):
    for row in map("".join, product("01", repeat=n)):
        image = staggered(rule, row, boundary)
        assert run(rule, image, backward=True, boundary=boundary, update="staggered").rows[1] == row


def test_a_half_update_of_a_formula_reads_back():
    steps = Steps("x[i] + x[i+1]*x[i+2] with staggered update")
    rule = Rule.parse("x[i] + x[i+1]*x[i+2]")
    assert run(str(steps), "01101110").rows[1] == staggered(rule, "01101110", "periodic")


@pytest.mark.parametrize(("rule", "n", "boundary"), [(201, 3, "adiabatic"), (105, 2, "reflective"), (76, 2, "null")])
def test_a_half_update_is_undone(rule, n, boundary):
    inverse = invert(f"{rule} with odd cells", n, boundary=boundary)
    options = {} if "y0 =" in str(inverse) else {"boundary": boundary}
    for row in map("".join, product("01", repeat=n)):
        image = row[0] + oracle.step(rule, row, boundary)[1] + row[2:]
        assert run(inverse, image, **options).rows[1] == row


def staggered(rule, row, boundary):
    for parity in (0, 1):
        new = oracle.step(rule, row, boundary)
        row = "".join(new[i] if i % 2 == parity else row[i] for i in range(len(row)))
    return row

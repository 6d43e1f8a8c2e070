"""Every command with every way to write a rule, in the command and in Python."""

import json

import pytest
from pysat.solvers import Solver

import carev_sat
from carev_sat import Formula, InputError, Rule
from tests import oracle

ROW = "0010111"
# χ with its own cell first, and as rule 210, whose images are turned by one cell.
CHI = [("*01", None), ("x[i] + (x[i+1]+1)*x[i+2]", None), ("x ^ (~rotl(x,1) & rotl(x,2))", "formula")]
RULE_210 = [
    *((text, None) for text in ("210", "W210", "11010010", "{210,2,1}", "0xD2", "0b11010010", "R1,WD2", "p ⊕ ¬q r")),
    ("[0,1,0,0,1,0,1,1]", "low-first"),
    ("210", "number"),
    ("0,0,0,1,1,0,1,0", "first-degree"),
]
LISTS = [
    (",".join(["210"] * 7), "cells"),
    ("; ".join(f"y{i} = x{(i - 1) % 7} + (x{i}+1)*x{(i + 1) % 7}" for i in range(7)), "equations"),
]
COUNTS = [
    "orphans",
    "collisions",
    "most_preimages",
    "degree",
    "inverse_degree",
    "differential_uniformity",
    "nonlinearity",
]
OTHERS = [
    ("6", "totalistic"),
    ("150R", None),
    ("0100101", "mask"),
    ("x ^ rotr(x,19) ^ rotr(x,28)", None),
    ("x0 + x12*(x30+1)", None),
    ("rotr(x,2) ^ rotr(x,3) ^ shr(x,3)", None),
    ("0-1-0*1-1-0", None),
    ("x0 + 3*x1 mod 101", None),
]


@pytest.mark.parametrize(("text", "form"), CHI + RULE_210 + LISTS, ids=lambda each: str(each)[:14])
def test_one_rule_in_all_its_spellings(cli, text, form):
    rule, image = (
        (text, *(("--as", form) if form else ())),
        oracle.step(Rule.parse(210, left=int((text, form) not in CHI)), ROW),
    )

    def both(name, *rest, status=0, **options):
        flags = [word for key, value in options.items() for word in ("-n" if key == "n" else f"--{key}", value)]
        found = cli(name, *rule, *rest, *flags, "--json", status=status).objects[0]
        assert (
            json.loads(json.dumps(getattr(carev_sat, name)(text, *rest, form=form, **options).to_json())).items()
            <= found.items()
        )
        return found

    assert both("verify", n=7)["reversible"]
    assert both("run", ROW)["rows"] == [ROW, image]
    assert both("preimages", image)["preimages"] == [ROW]
    assert [both("measure", n=7)[key] for key in COUNTS] == [0, 0, 1, 2, 4, 32, 32]
    inverse = both("invert", n=7)
    inverse = Formula(inverse["formula"]) if "formula" in inverse else Rule.parse(inverse["rule"], left=inverse["left"])
    assert carev_sat.run(inverse, image).rows[1] == ROW
    assert cli("cnf", *rule, "-n", 7).stdout == "".join(carev_sat.cnf(text, 7, form=form))
    assert cli("draw", "states", *rule, "-n", 7).stdout.encode() == carev_sat.draw(
        "states", text, n=7, form=form
    ).render("dot")
    assert carev_sat.run(carev_sat.convert(text, "formula", form=form), ROW).rows[1] == image
    if (text, form) not in LISTS:
        assert both("spectrum")["divisors"] == [2]
        assert not both("verify", n=6, status=1)["reversible"]
        assert both("measure", n=6, only="orphans")["orphans"] == 8


@pytest.mark.parametrize(("text", "form"), OTHERS + LISTS, ids=lambda each: str(each)[:14])
def test_each_pair_works_or_says_what_does(cli, text, form):
    n, rule = 7, (text, *(("--as", form) if form else ()))
    row = ",".join(ROW) if "mod" in text else ROW
    for command in (
        ("verify", "-n", n),
        ("spectrum",),
        ("measure", "-n", n),
        ("run", row),
        ("run", row, "--backward"),
        ("preimages", row),
        ("invert",),
        ("invert", "-n", n),
        ("cnf", "-n", 2 if "mod" in text else n),
        ("convert", "--to", "formula"),
        ("convert", "--to", "table"),
        *(("draw", kind) for kind in ("tree", "debruijn")),
        ("draw", "states", "-n", n),
    ):
        split = 2 if command[0] == "draw" else 1
        done = cli(*command[:split], *rule, *command[split:], status=(0, 1, 2))
        if done.returncode == 2:
            assert command[0] in ("spectrum", "invert", "convert", "draw"), done.stderr
            assert ";" in done.stderr, done.stderr
        assert done.stdout or done.stderr


NEW_KINDS = {
    "steps": (["150 then 210"], "7", ROW),
    "rounds": (["45", "--rounds", "3"], "7", ROW),
    "staggered": (["201", "--update", "staggered"], "6", ROW[:6]),
    "block": (["[1,2,3,0]", "--as", "block"], "6", ROW[:6]),
    "register": (["x0 + x1 + x2*x3", "--as", "feedback"], "7", ROW),
    "program": (["x ^= x >> 3; x *= 5;"], "7", ROW),
    "polynomial": (["x^-1 + 1 + x"], "7", ROW),
    "tracks": (["[[1, x], [x^-1, 0]]"], "3", None),
    "grid": (["x[i,j] + x[i-1,j] + x[i,j+1]"], "2x4", None),
    "life": (["B3/S23"], "3x3", None),
}


@pytest.mark.parametrize("kind", NEW_KINDS)
def test_each_kind_of_map_works_or_says_what_does(cli, kind):
    rule, n, row = NEW_KINDS[kind]
    row, image = cli("run", *rule, *([row] if row else ["-n", n, "--seed", 1]), "--json").objects[0]["rows"]
    reversible = cli("verify", *rule, "-n", n, "--cross-check", "--json", status=(0, 1)).objects[0]["reversible"]
    assert (cli("measure", *rule, "-n", n, "--json").objects[0]["orphans"] == 0) == reversible
    assert row in cli("preimages", *rule, image, "-n", n, "--limit", 512, "--json").objects[0]["preimages"]
    if reversible:
        assert cli("run", *rule, image, "-n", n, "--backward", "--json").objects[0]["rows"] == [image, row]
    lines = [line.split() for line in cli("cnf", *rule, "-n", n).stdout.splitlines() if line[0] not in "cp"]
    with Solver(bootstrap_with=[list(map(int, line[:-1])) for line in lines]) as solver:
        assert solver.solve() != reversible
    cli("draw", "states", *rule, "-n", n)
    for command, rest in (
        (["spectrum"], []),
        (["invert"], []),
        (["invert"], ["-n", n]),
        (["verify"], ["-n", n, "--certificate", "c.json"]),
        (["verify"], ["-n", n, "--boundary", "null"]),
        *((["convert"], ["--to", form]) for form in ("formula", "table", "polynomial")),
        *((["draw", picture], []) for picture in ("tree", "debruijn")),
        (["draw", "spacetime"], ["-n", n, "-o", "run.svg"]),
    ):
        done = cli(*command, *rule, *rest, status=(0, 1, 2))
        if done.returncode == 2:
            assert ";" in done.stderr or "--boundary" in rest, done.stderr


def test_options_that_mean_the_same_have_one_name():
    from carev_sat.cli.main import cli

    for name in ("verify", "spectrum", "measure", "run", "preimages", "invert", "cnf", "draw", "convert"):
        options = {flag for option in cli.get_command(None, name).params for flag in option.opts}
        assert {
            "--as",
            "--formula",
            "--cells",
            "--equations",
            "--totalistic",
            "--states",
            "--width",
            "--left",
        } <= options
    with pytest.raises(InputError, match="own states"):
        carev_sat.verify(Formula("x0+x20"), 5, states=3)


@pytest.mark.parametrize(
    "request_", ["--states 4 -n 5", "--cells-from 90,150,210 -n 5", "--cells-from 6,9,12 --width 2 -n 5"]
)
@pytest.mark.parametrize("as_json", [[], ["--json"]])
def test_designs_pipe_into_verify_and_measure(cli, request_, as_json):
    found = cli("generate", *request_.split(), "--count", 2, "--seed", 0, *as_json).stdout
    assert [row["reversible"] for row in cli("verify", "--file", "-", "-n", 5, "--json", input=found).objects] == [
        True
    ] * 2
    assert [row["orphans"] for row in cli("measure", "--file", "-", "-n", 5, "--json", input=found).objects] == [0] * 2

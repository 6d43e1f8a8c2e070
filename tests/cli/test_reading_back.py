"""Whatever a command prints as a rule reads back as the same map, with its modulus, `left` and boundary."""

import csv
import io
import random
import re
import shlex

import pytest

from carev_sat import Formula, Rule, run

N = 5
# Each has a `left`, a modulus, a boundary or a shape that its bare table would lose.
RULES = {
    "left": ("*01", {}, "null"),
    "modulus": ("x[i] + 2x[i+1] mod 5", {}, "periodic"),
    "minus": ("-x0+2*x1 mod 101", {}, "fixed:1,0"),
    "wide": ("x0 + x12*(x30+1)", {"left": 3}, "reflective"),
    "rotations": ("x ^ rotr(x,19) ^ rotr(x,28)", {}, "periodic"),
    "shifts": ("x ^= x >> 2", {}, "periodic"),
    "constant": ("7", {"states": 101, "form": "formula"}, "periodic"),
    "unused state": ("W5", {"states": 4, "width": 2}, "adiabatic"),
    "tail of zeros": ("2_11212112020000000000000000", {}, "periodic"),
    "cells": ("cells: 90,150", {"left": 0}, "null"),
    "equations": ("y1=x2; y2=-x1; y3=x3+x1; y4=x5; y5=x4 mod 3", {}, "periodic"),
}
COMMANDS = {
    "verify": ["-n", N],
    "measure": ["-n", N, "--only", "fixed_points"],
    "preimages": ["0,0,0,0,0", "-n", N],
    "spectrum": [],
}
each_rule = pytest.mark.parametrize("name", RULES)
pytestmark = pytest.mark.filterwarnings("ignore::carev_sat.ReadingWarning")


def flags(options):
    return [word for key, value in options.items() for word in ("--as" if key == "form" else f"--{key}", value)]


def behaviour(rule, boundary="periodic", **options):
    return [run(rule, n=N, seed=seed, boundary=boundary, **options).rows for seed in range(8)]


def behaviour_of_fields(fields):
    shape = {key: int(fields[key]) for key in ("states", "width", "left") if fields.get(key) not in (None, "")}
    boundary = fields.get("boundary", "periodic")
    if cells := fields.get("cells"):
        return behaviour(cells, boundary, form="cells", **shape)
    if fields["rule"]:
        return behaviour(fields["rule"], boundary, **shape)
    return behaviour(fields["formula"], boundary, form="formula", **shape)


def text_row(table):
    header, row = table.splitlines()
    return dict(zip(header.split(), re.split(r"\s{2,}", row), strict=False))


@each_rule
@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("layout", ["--csv", "--json"])
def test_files_that_commands_write(cli, name, command, layout):
    text, options, boundary = RULES[name]
    if command == "spectrum" and name in ("wide", "cells", "equations", "minus"):
        boundary, text, options = "null", "x[i] + 3x[i+20] mod 7", {}
    arguments = (*flags(options), "--boundary", boundary, layout)
    printed = cli(command, " " + text, *COMMANDS[command], *arguments, status=(0, 1, 3))
    (fields,) = printed.objects if layout == "--json" else csv.DictReader(io.StringIO(printed.stdout))
    assert not str(fields["rule"]).startswith(("-", "+", "="))
    expected = behaviour(text, boundary, **options)
    assert behaviour_of_fields(fields) == expected
    (again,) = cli("verify", "--file", "-", "-n", N, "--json", input=printed.stdout).objects
    assert behaviour_of_fields(again) == expected


@pytest.mark.parametrize("name", ["left", "modulus", "minus", "wide", "rotations", "unused state", "cells"])
def test_text_tables(cli, name):
    text, options, boundary = RULES[name]
    printed = cli("verify", " " + text, *flags(options), "--boundary", boundary, "-n", f"{N}..{N}").stdout
    assert behaviour_of_fields(text_row(printed)) == behaviour(text, boundary, **options)


@each_rule
def test_converted_text(cli, name):
    text, options, boundary = RULES[name]
    done = cli(
        "convert",
        " " + text,
        *flags(options),
        "--to",
        {"cells": "cells", "unused state": "number"}.get(name, "formula"),
    )
    needed = shlex.split(done.stderr.rpartition("give ")[2])
    (fields,) = cli("run", done.stdout, *needed, "-n", N, "--boundary", boundary, "--json").objects
    assert behaviour_of_fields(fields) == behaviour(text, boundary, **options)


@pytest.mark.parametrize(
    "command",
    [
        "'x[i] + 2x[i+1] mod 5' -n 5",
        "'x[i] + 2x[i+1] mod 5' -n 5 --boundary null",
        "'x[i] + 1 mod 101' -n 5",
        "'rotl(x,5)' -n 5",
        "'*01' -n 5",
        "W2828556973047 --states 3",
        "'y0=x1; y1=x0+x1*x1; y2=x2; y3=x3; y4=x4 mod 3'",
    ],
)
def test_an_inverse_pasted_back(cli, command):
    arguments = shlex.split(command)
    rows = cli("run", *arguments, *["-n", N] * ("-n" not in arguments), "--seed", 1, "--json").objects[0]["rows"]
    image = rows[1] if isinstance(rows[1], str) else ",".join(map(str, rows[1]))
    text = cli("invert", *arguments).stdout.strip()
    pasted = text.split() if "--states" in text else [text]
    assert cli("run", *pasted, image, "--json").objects[0]["rows"][1] == rows[0]
    for layout in ("--csv", "--json"):
        found = cli(
            "preimages",
            "--file",
            "-",
            ",".join(map(str, rows[0])),
            "--json",
            input=cli("invert", *arguments, layout).stdout,
        )
        assert found.objects[0]["preimages"] == [rows[1]]


def test_the_echo_of_a_random_formula_reads_back(cli):
    rng = random.Random(0)

    def term(depth):
        if not depth:
            return rng.choice(["x0", "x1", "x20", "1"])
        sign = rng.choice([*"+-*^&|", "∧", "~", "-"])
        if sign == "~" or rng.random() < 0.1:
            return rng.choice(["~{}", "-{}", "({})**1", "({})"]).format(term(depth - 1))
        return f"{term(depth - 1)} {sign} {term(depth - 1)}"

    for _ in range(60):
        text = f"x20 + {term(2)}".replace("^ -1", "^ 1").replace("^ (-1", "^ (1")
        echo = cli("verify", text, "-n", N, "--csv", status=(0, 1)).stdout
        assert behaviour(next(csv.DictReader(io.StringIO(echo)))["rule"]) == behaviour(Formula(text)), text


def test_generate_says_what_its_lines_leave_out(cli):
    done = cli("generate", "-n", N, "--left", 0, "--boundary", "null", "--seed", 0)
    needed = done.stderr.rpartition("give ")[2].split()
    (found,) = cli("verify", "--file", "-", "-n", N, "--json", *needed, input=done.stdout).objects
    assert (found["left"], found["boundary"], found["reversible"]) == (0, "null", True)
    assert Rule.parse(done.stdout).table == Rule.parse(found["rule"]).table

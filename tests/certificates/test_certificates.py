"""Certificates are written and check; and whatever the checker accepts is true by the oracle."""

import ast
import copy
import json
import random
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

from carev_sat import Cells, InputError, Rule, Steps, check, spectrum, verify
from carev_sat.certificates import checker
from tests import oracle
from tests.conftest import needs

WITH_EXCEPTIONS = "221222222012011111100100000"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "certificate.json"


@pytest.mark.parametrize("boundary", oracle.BOUNDARIES)
@pytest.mark.slow
def test_every_elementary_rule(boundary, path):
    for rule in range(256):
        sizes = spectrum(rule, boundary=boundary, certificate=path)
        assert check(path)
        n = (5, 6, 10**18, 10**18 + 1)[rule % 4]
        assert verify(rule, n, boundary=boundary, certificate=path).reversible == (n in sizes)
        assert check(path).claim.endswith(f" is {'' if n in sizes else 'ir'}reversible at n = {n}")


@pytest.mark.parametrize(
    "row",
    [*oracle.AWKWARD_ROWS, *(pytest.param(row, marks=pytest.mark.slow) for row in oracle.PAPER_ROWS)],
    ids=lambda row: row["rule"],
)
def test_the_papers_rows_and_awkward_sizes(row, path):
    spectrum(row["rule"], certificate=path)
    assert check(path)
    verify(row["rule"], row.get("n") or 10**18, certificate=path)
    assert check(path)


def rule_of(fields):
    shape = {name: fields[name] for name in ("states", "width", "left")}
    if fields["boundary"] == "periodic":
        # Another left only turns the row before the step.
        shape["left"] = 0
    if fields.get("affine"):
        constant, weights = fields["affine"]["constant"], fields["affine"]["weights"]
        return Rule.from_function(
            lambda *cells: (constant + sum(map(int.__mul__, weights, cells))) % shape["states"], **shape
        )
    return Cells([Rule.parse(text, form="table", **shape) for text in fields.get("cells") or [fields["rule"]]])


def assert_true(content):
    claim, steps = content["claim"], content.get("steps", [content])
    for n in [claim["n"]] if "n" in claim else range(1, 10):
        if steps[0]["states"] ** n <= 600:
            if "divisors" in claim:
                expected = all(n % each for each in claim["divisors"]) or n in claim["exceptions"]
            else:
                expected = (
                    claim["reversible"]
                    if "n" in claim
                    else (n % claim["period"] in claim["residues"]) != (n in claim["exceptions"])
                )
            assert all(oracle.reversible(rule_of(each), n, each["boundary"]) for each in steps) == expected, content


def attacked(rng, content):
    """With one number, digit or flag changed, or one part dropped."""
    content = copy.deepcopy(content)
    holder, key = content, rng.choice([*content, "claim", "claim", "evidence", "evidence", "rule"])
    while isinstance(holder[key], dict | list) and holder[key] and rng.random() < 0.93:
        holder = holder[key]
        key = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
    value = holder[key]
    if rng.random() < 0.15 or value is None or isinstance(value, dict):
        del holder[key]
    elif key == "boundary":
        holder[key] = rng.choice(oracle.BOUNDARIES)
    elif isinstance(value, str):
        place = rng.randrange(len(value))
        holder[key] = value[:place] + rng.choice("012") + value[place + 1 :]
    elif isinstance(value, list):
        value.append(rng.randint(1, 4))
    else:
        holder[key] = not value if isinstance(value, bool) else value + rng.choice([-2, -1, 1, 2])
    return content


@pytest.mark.parametrize("seed", [*range(3), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(3, 16))])
def test_whatever_survives_an_attack_is_true(seed, path):
    rng, outcomes = random.Random(seed), Counter()
    for case in range(24):
        rule, n, boundary = oracle.small_case(rng, 250)
        if isinstance(rule, Rule) and case % 2:
            spectrum(rule, boundary=boundary, certificate=path)
        else:
            steps = [rule, oracle.likely_rule(rng, rule.to_json()["states"], 2)] if case % 4 == 0 else [rule]
            verify(Steps(steps), n, boundary=boundary, certificate=path)
        assert_true(content := json.loads(path.read_text()))
        for _ in range(25):
            changed = attacked(rng, content)
            try:
                _, gap = checker.check(json.dumps(changed).encode())
            except checker.NotACertificate:
                outcomes["refused"] += 1
                continue
            outcomes["not shown" if gap else "holds"] += 1
            if gap is None:
                assert_true(changed)
    assert min(outcomes["refused"], outcomes["not shown"], outcomes["holds"]) > 20, outcomes


@pytest.mark.parametrize("seed", range(4))
def test_the_checker_follows_lists_as_the_oracle_does(seed, monkeypatch):
    """These need no evidence, so each of the two claims can be put to it."""
    monkeypatch.setattr(checker, "MOST_ROWS_LISTED", 0)
    rng = random.Random(seed)
    for _ in range(40):
        states, width = rng.choice([(2, 2), (2, 3), (3, 2)])
        left, n, boundary = rng.randrange(width), rng.randint(1, 8 if states == 2 else 5), rng.choice(oracle.BOUNDARIES)
        cells = Cells([oracle.likely_rule(rng, states, width, left) for _ in range(rng.randint(2, 3))])
        rule = checker.Rule(cells.to_json() | {"boundary": boundary}, checker.Work())
        checker.check_one_size(rule, n, expected := oracle.reversible(cells, n, boundary), {})
        with pytest.raises(checker.NotShown):
            checker.check_one_size(rule, n, not expected, {})


@pytest.mark.parametrize(
    ("text", "n"),
    [
        ("x ^ rotr(x,19) ^ rotr(x,28)", 64),
        ("x[i] + x[i+40]", 1000),
        ("x[i-9] + 2*x[i] + 4*x[i+70] + 5 mod 2^64", 3000),
        ("x[i] + x[i+3] + x[i+80] then *01", 10**5 - 1),
        ("RCA54", 10**18),
        ("90,150,30", 10**18),
    ],
)
def test_affine_rules_lists_and_steps(text, n, path, cli):
    options = {"form": "cells"} if "," in text[:3] else {}
    verdict = verify(text, n, certificate=path, **options)
    assert check(path).claim.endswith(f"{'' if verdict else 'ir'}reversible at n = {n}")
    content = json.loads(path.read_text())
    content["claim"]["reversible"] ^= True
    path.write_text(json.dumps(content))
    cli("check", path, status=(1, 2))


@pytest.mark.parametrize(
    "stored", sorted((oracle.ROOT / "tests/data").glob("certificate_v*.json")), ids=lambda path: path.stem
)
def test_stored_certificates_always_check(stored):
    assert check(stored)


def test_the_checker_runs_alone(tmp_path, path, cli):
    alone = shutil.copy(checker.__file__, tmp_path / "alone.py")
    tree = ast.parse(Path(alone).read_text(encoding="utf-8"))
    imports = [node for node in ast.walk(tree) if isinstance(node, ast.Import | ast.ImportFrom)]
    assert {getattr(node, "module", node.names[0].name).split(".")[0] for node in imports} <= sys.stdlib_module_names
    spectrum(WITH_EXCEPTIONS, certificate=path)
    good = path.read_text()
    for status, text in enumerate([good, good.replace("6,7,11]", "6,7]", 1), good[:-40]]):
        path.write_text(text)
        done = subprocess.run([sys.executable, "-I", "-S", alone, path], capture_output=True, text=True)
        assert (done.returncode, done.stdout) == (status, cli("check", path, status=status).stdout)


@pytest.mark.parametrize(
    "text", ["", "[]", "[" * 10**6, "9" * 10**6, '{"format": "carev-sat certificate", "version": 2}'], ids=len
)
def test_what_is_no_certificate(text, path):
    path.write_text(text)
    with pytest.raises(InputError, match="no certificate"):
        check(path)


@pytest.mark.parametrize(
    "arguments",
    [
        ["verify", "x ^= x >> 3; x *= 3;", "-n", 32, "--certificate", "c.json"],
        ["verify", "x0 + x12*x30", "-n", 32, "--certificate", "c.json"],
        ["verify", "x0 + x12 + x30", "-n", 10**5 + 1, "--certificate", "c.json"],
        ["spectrum", "150 then 210", "--certificate", "c.json"],
        ["spectrum", 150, "--boundary", "null", "--certificate", "c.v"],
    ],
)
def test_other_maps_are_refused_first(arguments, cli, tmp_path):
    assert "is for" in cli(*arguments, status=2).stderr
    assert not list(tmp_path.iterdir())


def compiled(tmp_path, text):
    (tmp_path / "Claim.v").write_text(text)
    return subprocess.run(["coqc", "Claim.v"], cwd=tmp_path, capture_output=True, text=True)


@needs("coqc")
@pytest.mark.slow
@pytest.mark.parametrize(
    ("rule", "n", "theorem"),
    [
        (210, None, "forall n, 0 < n -> (reversible n <-> n mod 2 <> 0)."),
        (WITH_EXCEPTIONS, None, "(reversible n <-> n = 1 \\/ n = 2 \\/ n = 3 \\/ n = 6 \\/ n = 7 \\/ n = 11)."),
        (Rule.parse(15, left=-1), None, "forall n, 0 < n -> reversible n."),
        (oracle.PAPER_RULE, 10**18 + 1, "main : reversible (N.to_nat 1000000000000000001)."),
        (90, 6, "main : ~ reversible 6."),
    ],
    ids=["chi", "exceptions", "always", "huge", "irreversible"],
)
def test_coq_accepts(rule, n, theorem, tmp_path):
    path = tmp_path / "Written.v"
    spectrum(rule, certificate=path) if n is None else verify(rule, n, certificate=path)
    assert theorem in path.read_text()
    done = compiled(tmp_path, path.read_text())
    assert (done.returncode, done.stdout) == (0, "Closed under the global context\n"), done.stderr


@needs("coqc")
@pytest.mark.slow
@pytest.mark.parametrize(
    ("true", "false"), [("[0; 1; 0; 0; 1; 0; 1; 1]", "[0; 1; 1; 0; 1; 0; 0; 1]"), ("<-> n mod 2", "<-> n mod 4")]
)
def test_coq_rejects_what_is_false(true, false, tmp_path):
    spectrum(210, certificate=(path := tmp_path / "Written.v"))
    assert true in path.read_text()
    assert compiled(tmp_path, path.read_text().replace(true, false)).returncode != 0

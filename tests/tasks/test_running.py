"""run, preimages and invert."""

import random

import pytest

from carev_sat import Cells, ImpossibleError, InputError, Rule, generate, invert, preimages, run, verify
from tests import oracle


@pytest.mark.parametrize("seed", range(4))
def test_against_the_oracle(seed):
    rng, endings = random.Random(seed), set()
    for _ in range(120):
        subject, n, boundary = oracle.small_case(rng, most_rows=260)
        images, options = oracle.predecessors(subject, n, boundary), {"n": n, "boundary": boundary}
        row, image = run(subject, seed=rng.randrange(99), **options).rows
        assert image == oracle.step(subject, row, boundary)
        for target in (row, image):
            expected, found = images.get(target, []), preimages(subject, target, limit=300, **options)
            assert (found.count, list(found.preimages)) == (len(expected), expected)
            endings.add(min(found.count, 2))
            if found.count == 1:
                assert run(subject, target, backward=True, **options).rows == (target, *expected)
            else:
                with pytest.raises(ImpossibleError, match="several" if expected else "no predecessor"):
                    run(subject, target, backward=True, **options)
    assert endings == {0, 1, 2}


@pytest.mark.parametrize(
    ("rule", "n", "boundary"),
    [
        (210, 257, "periodic"),
        (oracle.PAPER_RULE, 1001, "periodic"),
        (90, 600, "null"),
        (Rule.parse(150, left=-2), 100, "periodic"),
        (Cells("9,169,90,169,105,150,165,80"), None, "null"),
    ],
)
def test_backward_undoes_forward(rule, n, boundary):
    forward = run(rule, n=n, seed=0, steps=20, boundary=boundary).rows
    assert run(rule, forward[-1], steps=20, backward=True, boundary=boundary).rows == forward[::-1]


def test_counting_does_not_enumerate(cli):
    found = cli("preimages", 0, "0" * 2000, "--limit", 2, "--json").objects[0]
    assert (found["count"], len(found["preimages"])) == (2**2000, 2)
    assert "predecessors" in str(preimages(0, "0" * 20_000, limit=0))


def test_confirming_an_orphan_of_any_size():
    assert preimages(45, verify(45, 10**18).witness.orphan).count == 0


def test_inverses_compose_to_the_identity():
    published = [Rule.parse(number, states=3) for number in (2828556973047, 538556225233)]
    designed = [*generate(3, all_sizes=True, count=12, seed=0), *generate(4, all_sizes=True, count=4, seed=0)]
    for rule in [*published, *designed, *map(Rule.parse, (15, 51, 170)), Rule.parse(16740555, width=5, left=0)]:
        inverse, row = invert(rule), run(rule, n=300, seed=0, steps=0).rows[0]
        assert oracle.step(inverse, oracle.step(rule, row)) == row == oracle.step(rule, oracle.step(inverse, row))


def test_the_printed_inverse_is_arguments_for_run(cli):
    inverse = cli("invert", "W2828556973047", "--states", 3).stdout.split()
    image = cli("run", "W2828556973047", "0122101120", "--states", 3, "--json").objects[0]["rows"][1]
    assert cli("run", *inverse, image).stdout.split() == [image, "0122101120"]


def test_where_there_is_no_way_back(cli):
    assert "run --backward" in cli("invert", 210, status=1).stderr
    assert "no predecessor" in cli("run", 0, "010", "--backward", status=1).stderr


def test_rows_from_files_and_rules_in_every_form(cli, tmp_path):
    (tmp_path / "row").write_text("# start\r\n1011\r\n000\r\n", encoding="utf-16")
    (tmp_path / "cells").write_text("150\n" * 7)
    for form in (("150",), ("--formula", "x^y^z"), ("--totalistic", 10), ("--cells", "@cells")):
        assert cli("run", *form, "@row").stdout.split() == ["1011000", oracle.step(150, "1011000")]


@pytest.mark.parametrize(
    ("rule", "row", "cause"),
    [
        (30, "0120", "position 3"),
        (30, [0, 1, 2], "position 3"),
        (Cells("30,45"), "010", "position 3"),
        (30, 101, "text"),
    ],
)
def test_bad_rows(rule, row, cause):
    with pytest.raises(InputError, match=cause):
        run(rule, row)

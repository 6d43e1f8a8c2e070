"""Every method for every figure, against a plain listing of all rows and against published values."""

import random
import re
from collections import Counter
from itertools import combinations, product
from math import lcm

import pytest

from carev_sat import Cells, Formula, Rule, draw, measure
from carev_sat.methods.draw.shapes import shapes_of
from carev_sat.methods.measure import affine, listing, orphans, planning, sequences, walks
from carev_sat.methods.measure.question import Question
from carev_sat.results.measures import KEYS, USUAL_KEYS
from carev_sat.rules.placing import automaton_of
from carev_sat.runtime.deadline import Deadline
from tests import oracle
from tests.conftest import needs
from tests.engines.test_formulas import random_case


def degree(values):
    size = len(values)
    return max(
        (
            u.bit_count()
            for u in range(size)
            if any(sum(values[x] >> b & 1 for x in range(size) if x & u == x) % 2 for b in range(size.bit_length()))
        ),
        default=0,
    )


def plainly(images, states):
    """From each image with its predecessors."""
    step = {row: image for image, rows in images.items() for row in rows}
    size, sizes, lengths, transient = len(step), list(map(len, images.values())), Counter(), 0
    basins = Counter()
    for row in step:
        seen = {}
        while row not in seen:
            seen[row], row = len(seen), step[row]
        transient = max(transient, seen[row])
        basins[len(seen) - seen[row]] += 1
        lengths[len(seen)] += seen[row] == 0
    cycles = tuple((length, count // length) for length, count in sorted(lengths.items()) if count)
    figures = dict.fromkeys(KEYS) | {
        "orphans": size - len(images),
        "image_size": len(images),
        "collisions": sum(each * (each - 1) // 2 for each in sizes),
        "most_preimages": max(sizes),
        "fixed_points": lengths[1],
        "cycles": cycles,
        "basins": tuple(sorted(basins.items())),
        "longest_cycle": cycles[-1][0],
        "longest_transient": transient,
        "order": None if transient else lcm(*dict(cycles)),
        "maximal": cycles[-1][0] >= size - 1,
    }
    pairs = combinations(step.items(), 2)
    distances = (sum(map(str.__ne__, a + f_a, b + f_b)) for (a, f_a), (b, f_b) in pairs)
    figures["branch_number"] = min(distances, default=None)
    if states == 2:
        f, rows = [int(step[row], 2) for row in sorted(step)], range(size)
        figures["degree"] = degree(f)
        figures["inverse_degree"] = None if transient else degree([f.index(y) for y in rows])
        figures["differential_uniformity"] = max(max(Counter(f[x] ^ f[x ^ a] for x in rows).values()) for a in rows[1:])
        distances = (sum((f[x] & b ^ x & a).bit_count() % 2 for x in rows) for a in rows for b in rows[1:])
        figures["nonlinearity"] = min(min(each, size - each) for each in distances)
    return figures


def assert_every_method_agrees(subject, n, boundary, images):
    question = Question(automaton_of(subject, n, boundary), Deadline(), patient=True)
    expected = plainly(images, question.automaton.states)
    states = question.automaton.states
    if question.automaton.affine_rules and states in (2, 3, 5, 7):
        expected["kernel_dimension"] = next(k for k in range(n + 1) if states**k == expected["most_preimages"])
    for method in planning.plan(question, KEYS)[0]:
        wanted = [
            key
            for key in method.keys
            if question.automaton.states == 2 or key in (*KEYS[:10], "basins", "branch_number", "kernel_dimension")
        ]
        for key, value in method.find(question, wanted).items():
            assert (None if isinstance(value, str) else value) == expected[key], (
                subject,
                n,
                boundary,
                key,
                method.find,
            )
    found = measure(subject, n, boundary=boundary)
    assert {key: getattr(found, key) for key in KEYS} == expected
    assert set(found.reasons) == {key for key in USUAL_KEYS if expected[key] is None}


@pytest.mark.parametrize("seed", range(4))
def test_tables_and_lists(monkeypatch, seed):
    monkeypatch.setattr(listing, "_NECKLACES_FROM_ROWS", 0)
    monkeypatch.setattr(orphans, "_LEVEL_BY_LEVEL_UP_TO", 100 * (seed % 2))
    rng = random.Random(seed)
    for _ in range(60):
        subject, n, boundary = oracle.small_case(rng, most_rows=260)
        shape = subject if isinstance(subject, Rule) else subject.rules[0]
        if shape is subject and boundary == "periodic":
            subject = Rule.parse(subject, left=rng.randint(-2, subject.width + 1))
        if seed % 2 or len(shape.table) <= 9:
            n = min(n, 5) if shape.states == 2 else n
            assert_every_method_agrees(subject, n, boundary, oracle.predecessors(subject, n, boundary))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_formulas(seed):
    rng = random.Random(seed)
    for _ in range(70):
        formula, n, boundary, images = random_case(rng, affine=seed > 0, most_rows=600)
        if formula.states > 2 or n <= 5:
            assert_every_method_agrees(formula, n, boundary, images)


def test_algebra_against_listing_on_longer_lattices():
    rng = random.Random(0)
    for _ in range(150):
        states, n = rng.choice(
            [(2, 8), (2, 12), (2, 14), (2, 16), (3, 6), (3, 9), (4, 6), (4, 8), (5, 5), (8, 4), (9, 3), (6, 6)]
        )
        rules = [
            Rule.parse([0] * 4 + rng.choices(range(states), k=4), form="first-degree", states=states)
            for _ in range(rng.choice([1, 1, 2]))
        ]
        question = Question(
            automaton_of(Cells(rules), n, rng.choice(["periodic", "periodic", "null", "reflective"])), Deadline(), True
        )
        expected = listing.METHOD.find(question, KEYS)
        for method in (affine.METHODS[index] for index in (0, 2, 4, 5)):
            assert method.find(question, method.keys).items() <= expected.items(), (
                rules,
                n,
                question.automaton.wiring,
            )


def test_far_terms_against_near_ones(monkeypatch):
    rng, keys = random.Random(0), ["orphans", "collisions", "fixed_points"]
    cases = [
        (Cells(rng.choices(range(256), k=rng.choice([1, 1, 2]))), rng.randint(150, 160), rng.choice(oracle.BOUNDARIES))
        for _ in range(12)
    ]
    by_recurrence = [measure(cells, n, boundary=boundary, only=keys).to_json() for cells, n, boundary in cases]
    monkeypatch.setattr(orphans, "_LEVEL_BY_LEVEL_UP_TO", 1000)
    for module in (walks, sequences):
        monkeypatch.setattr(module, "terms_needed", lambda _, index: index + 1)
    assert by_recurrence == [measure(cells, n, boundary=boundary, only=keys).to_json() for cells, n, boundary in cases]


@pytest.mark.parametrize(
    ("rule", "longest"),
    [
        (30, [1, 1, 1, 8, 5, 1, 63, 40, 171, 15, 154, 102, 832, 1428, 1455, 6016, 10846, 2844, 3705, 6150]),
        (110, [1, 1, 1, 2, 1, 9, 14, 16, 7, 25, 110, 18, 351, 91, 295, 32]),
        (60, [1, 1, 3, 1, 15, 6, 7, 1, 63, 30, 341, 12, 819]),
    ],
    ids=["OEIS A334497", "OEIS A204371", "OEIS A038553"],
)
def test_longest_cycles(rule, longest):
    assert [measure(rule, n, only="longest_cycle").longest_cycle for n in range(1, len(longest) + 1)] == longest
    assert rule != 60 or measure(60, 37).longest_cycle == 3_233_097


@pytest.mark.slow
def test_rule_30_on_30_cells():
    assert measure(30, 30, only="cycles").cycles[-1][0] == 374_265


@pytest.mark.parametrize(
    ("n", "cells"), [(8, (1, 2)), (16, (0, 14)), (32, (0, 14)), (64, (2, 4)), (128, (0, 28)), (256, (0, 126))]
)
def test_lists_of_maximal_period(n, cells):
    """As the FXT library lists them."""
    mask = [int(cell in cells) for cell in range(n)]
    found = measure(mask, form="mask", boundary="null")
    assert (found.maximal, found.order, found.cycles) == (True, 2**n - 1, ((1, 1), (2**n - 1, 1)))
    assert measure([1 - mask[0], *mask[1:]], form="mask", boundary="null", only="maximal").maximal is False


def test_chi():
    """doi 10.1007/s10623-023-01349-8 and 10.1007/s10623-024-01395-w; the last two figures are from Sage."""
    for n in (5, 7, 9, 11):
        found = measure("*01", n)
        assert (found.order, found.inverse_degree) == (2 ** ((n + 1) // 2 - 1).bit_length(), (n + 1) // 2)
        assert found.differential_uniformity == found.nonlinearity == 2 ** (n - 2)
    assert [measure(210, n, only="orphans").orphans for n in (4, 12, 64, 5000)] == [4, 64, 2**32, 2**2500]
    assert (measure(210, 6).collisions, measure(210, 6).most_preimages) == (9, 3)
    assert measure(Cells("9,169,90,169,105,150,165,80"), boundary="null").longest_cycle == 241
    assert measure(Formula("x0 + x31" + "".join(f"*(x{k}+1)" for k in range(1, 31))), 256).degree == 31


@pytest.mark.slow
def test_what_is_out_of_reach_is_said(cli):
    (found,) = cli("measure", 30, "-n", 200, "--json").objects
    assert found["orphans"] + found["image_size"] == 2**200
    assert (found["cycles"], found["fixed_points"], found["reasons"]["order"][:14]) == (None, 3, "does not apply")
    assert [measure(30, n).fixed_points for n in (10**18, 10**18 + 1)] == [3, 1]
    assert measure(204, 10**18).reasons["fixed_points"] == measure(232, 10**18).reasons["fixed_points"]
    assert "--only cycles" in measure(30, 30).reasons["cycles"]
    assert "out of reach" in cli("measure", 30, "-n", 200, "--only", "cycles", status=3).stdout
    assert "out of time" in cli("measure", 30, "-n", 29, "--only", "cycles", "--timeout", 0.2, status=3).stdout
    assert "factoring" in measure("x+y+2*z", 47, states=1_000_003, only="order", timeout=3).reasons["order"]
    assert "nearest is nonlinearity" in cli("measure", 30, "-n", 5, "--only", "nonlinarity", status=2).stderr


def test_many_rules_and_sizes(cli):
    rows = cli("measure", "--file", "-", "-n", "4,5", "--only", "orphans", "--json", input="*01\n204\n").objects
    assert [row["orphans"] for row in rows] == [4, 0, 0, 0]
    assert cli("measure", 170, "-n", 2, "--only", "cycles", "--csv").stdout.splitlines()[1].endswith('"1,2 2,1",,,1')


def test_shapes_against_plain_canonical_forms():
    rng = random.Random(0)
    for _ in range(100):
        small = rng.choices(range(size := rng.randint(1, 7)), k=size)
        following = [small[row] * 6 + (turn + 2) % 6 for row, turn in product(range(size), range(6))]
        shapes, parents = shapes_of(following)

        def tree(row, parents=parents):
            return sorted(map(tree, parents[row]))

        forms = [min([tree(row) for row in cycle[k:] + cycle[:k]] for k in range(len(cycle))) for cycle, _ in shapes]
        assert len(set(map(str, forms))) == len(forms)
        assert sum(count * (str(form).count("[") - 1) for form, (_, count) in zip(forms, shapes, strict=True)) == len(
            following
        )


@needs("dot")
def test_the_graph_of_rows():
    drawing = draw("states", 90, n=6)
    assert re.findall(r"\d+ × cycle of \d+", drawing.render("dot").decode()) == ["6 × cycle of 2", "4 × cycle of 1"]
    assert (drawing.note, b"<svg" in drawing.render("svg")) == (None, True)
    assert "cut at level" in draw("states", 30, n=14).note

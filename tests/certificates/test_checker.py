"""The checker alone, on certificates that no engine wrote: true ones hold, and each kind of forgery is caught."""

import json
import random
from collections import Counter
from itertools import combinations, product

import pytest

from carev_sat import Cells, Rule
from carev_sat.certificates import checker
from tests import oracle

OPEN_BOUNDARIES = ("null", "fixed:1,0", "fixed:0,1", "reflective", "adiabatic")
HUGE = 10**18


@pytest.fixture(autouse=True)
def a_runaway_ends_soon(monkeypatch):
    monkeypatch.setattr(checker, "MAX_WORK", 10**6)


def table(digits, states=2, width=3, left=1, boundary="periodic"):
    return {"rule": digits, "states": states, "width": width, "left": left, "boundary": boundary}


def elementary(number, boundary="periodic"):
    return table(f"{number:08b}", boundary=boundary)


def affine(weights, constant=0, states=2, left=1):
    return table(None, states, len(weights), left) | {"affine": {"weights": weights, "constant": constant}}


def fields_of(rules, boundary):
    texts = ["".join(oracle.DIGITS[state] for state in reversed(rule.table)) for rule in rules]
    return table(None, rules[0].states, rules[0].width, rules[0].left, boundary) | {"cells": texts}


def at_size(rule, n, reversible, **evidence):
    return rule | {"claim": {"n": n, "reversible": reversible}, "evidence": evidence}


def ring_spectrum(rule, divisors, exceptions=(), **evidence):
    return rule | {"claim": {"divisors": divisors, "exceptions": exceptions}, "evidence": {"families": []} | evidence}


def open_spectrum(rule, period, residues, exceptions=()):
    return rule | {"claim": {"period": period, "residues": residues, "exceptions": exceptions}, "evidence": {}}


def in_steps(steps, n, reversible, **evidence):
    return at_size({"rule": None, "steps": [{"evidence": {}} | step for step in steps]}, n, reversible, **evidence)


def encoded(content):
    return json.dumps({"format": "carev-sat certificate", "version": 1} | content).encode()


def holds(content):
    """False means "not shown", which comes with the claim and a reason. What is no certificate raises."""
    claim, gap = checker.check(encoded(content))
    assert "reversible" in claim
    assert gap is None or " " in gap
    return gap is None


def sentence(content):
    return checker.check(encoded(content))[0]


def assert_no_certificate(content):
    with pytest.raises(checker.NotACertificate, match=" "):
        checker.check(content if isinstance(content, bytes) else encoded(content))


def assert_only_the_truth_holds(rule, n, reversible):
    assert holds(at_size(rule, n, reversible))
    assert not holds(at_size(rule, n, not reversible))


def stored(name):
    return json.loads((oracle.ROOT / f"tests/data/certificate_v1_{name}.json").read_text())


def rows(states, n):
    return ["".join(row) for row in product(oracle.DIGITS[:states], repeat=n)]


# Rule 210 is reversible on the rings of odd size, rule 150 where 3 does not divide the size, and rule 15 on all.
CHI, SUM_OF_THREE, SHIFT = elementary(210), elementary(150), elementary(15)
CHI_RANKS = {
    "ranks": [0, 3, 3, 5, 3, 0, 6, 8, 3, 6, 0, 2, 4, 7, 1, 0],
    "phases": [0, 0, 1, 0, 0, 0, 0, 0, 1, 1, 0, 0, 0, 0, 0, 0],
    "periods": [0, 0, 0, 2, 0, 0, 2, 0, 0],
}
CHI_FAMILY = [["01", "10"]]
SUM_OF_THREE_RANKS = {
    "ranks": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1],
    "phases": [0, 0, 2, 1, 0, 0, 1, 2, 2, 1, 0, 0, 1, 2, 0, 0],
    "periods": [3, 0],
}
SHIFT_RANKS = {"ranks": [0, 8, 12, 11, 3, 0, 10, 9, 7, 6, 0, 2, 5, 4, 1, 0], "phases": [0] * 16, "periods": [0] * 13}
# Under rule 0 any two rows collide.
ZERO = elementary(0)


def zero_family(*lengths):
    return [["0" * length, "1" * length] for length in lengths]


# The sentence.

CHI_IN_WORDS = "the rule 11010010 (2 states, width 3, left 1)"
NULL_CHI = elementary(210, "null")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (at_size(CHI, 3, True), "on a ring is reversible at n = 3"),
        (at_size(CHI, 4, False, families=[]), "on a ring is irreversible at n = 4"),
        (at_size(CHI, 3, True) | {"rounds": 1}, "on a ring is reversible at n = 3"),
        (at_size(CHI, 3, True) | {"rounds": 2}, "on a ring, all for 2 rounds, is reversible at n = 3"),
        (at_size(elementary(210, "fixed:1,0"), 1, True), "with the boundary fixed:1,0 is reversible at n = 1"),
        (ring_spectrum(CHI, []), "on a ring is reversible at every size"),
        (ring_spectrum(CHI, [2]), "on a ring is reversible iff n is no multiple of 2"),
        (ring_spectrum(CHI, [8, 3, 3]), "on a ring is reversible iff n is no multiple of 3 or 8"),
        (ring_spectrum(CHI, [2], [8, 2]), "on a ring is reversible iff n is no multiple of 2, and also at n = 2, 8"),
        (ring_spectrum(CHI, [1]), "on a ring is reversible at no size"),
        (ring_spectrum(CHI, [2, 1], [1]), "on a ring is reversible at no size, but at n = 1"),
        (open_spectrum(NULL_CHI, 1, []), "with the boundary null is reversible at no size"),
        (open_spectrum(NULL_CHI, 2, [1, 0]), "with the boundary null is reversible at every size"),
        (open_spectrum(NULL_CHI, 2, [1, 1]), "with the boundary null is reversible iff n mod 2 is one of 1"),
        (open_spectrum(NULL_CHI, 9, [8, 0]), "with the boundary null is reversible iff n mod 9 is one of 0, 8"),
        (
            open_spectrum(NULL_CHI, 1, [0], [8, 1]),
            "with the boundary null is reversible at every size, with the opposite at n = 1, 8",
        ),
    ],
)
def test_the_sentence_states_the_claim(content, words):
    assert sentence(content) == f"{CHI_IN_WORDS} {words}"


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        (table("210210210", 3, 2, 0), "the rule 210210210 (3 states, width 2, left 0)"),
        (table(None) | {"cells": ["11010010"]}, CHI_IN_WORDS),
        (
            table(None, width=2, left=-1) | {"cells": ["0110", "1100"]},
            "the repeating list of rules 0110,1100 (2 states, width 2, left -1)",
        ),
        (affine([2, 0, 1, 3], 4, states=5), "the rule 2*x[i-1] + 1*x[i+1] + 3*x[i+2] + 4 mod 5"),
    ],
)
def test_the_sentence_names_the_rule(rule, words):
    assert sentence(at_size(rule, 1, True, inverse=[1])) == f"{words} on a ring is reversible at n = 1"


def test_the_sentence_names_each_step_in_order():
    assert sentence(in_steps([CHI, elementary(15, "null")], 3, True)) == (
        f"{CHI_IN_WORDS} on a ring, then the rule 00001111 (2 states, width 3, left 1) with the boundary null "
        "is reversible at n = 3"
    )


# What is no certificate.

GOOD = at_size(CHI, 3, True)
GOOD_AFFINE = at_size(affine([0, 1, 0]), 3, True, inverse="100")
LIST = table(None) | {"cells": ["11010010", "00001111"]}
MALFORMED = {
    "another format": GOOD | {"format": "a certificate"},
    "a later version": GOOD | {"version": 2},
    "a version that is a flag": GOOD | {"version": True},
    "no JSON": encoded(GOOD)[:-1],
    "no object": b"[]",
    "nested too deeply": b"[" * 10**5,
    "a key twice": encoded(GOOD)[:-1] + b', "left": 1}',
    "no claim": CHI | {"evidence": {}},
    "one state": at_size(affine([0, 0, 0], states=1), 1, True, inverse=[0]),
    "too many states": at_size(affine([0, 1, 0], states=2**64 + 1), 1, True, inverse=[1]),
    "one cell wide": at_size(affine([1], left=0), 1, True, inverse=[1]),
    "too wide": at_size(affine([1] + [0] * 10**4), 1, True, inverse=[1]),
    "too far left": GOOD | {"left": 10**4 + 1},
    "too far right": GOOD | {"left": -(10**4) - 1},
    "too many vertices": at_size(table("0" * 3**7, 3, 7), 1, True),
    "an unknown boundary": GOOD | {"boundary": "twisted"},
    "a boundary that is no text": GOOD | {"boundary": 0},
    "one fixed state": GOOD | {"boundary": "fixed:1"},
    "three fixed states": GOOD | {"boundary": "fixed:1,0,1"},
    "a fixed state too large": at_size(elementary(204, "fixed:0,2"), 1, True),
    "a negative fixed state": at_size(elementary(204, "fixed:-1,0"), 1, True),
    "an open rule that lies right of its cell": GOOD | {"boundary": "null", "left": -1},
    "an open rule that lies left of its cell": GOOD | {"boundary": "null", "left": 3},
    "an open affine rule": GOOD_AFFINE | {"boundary": "null"},
    "no rule": GOOD | {"rule": None},
    "a rule and a list": GOOD | {"cells": ["11010010"]},
    "a rule and an affine rule": GOOD_AFFINE | {"rule": "11010010"},
    "an empty list": GOOD | {"rule": None, "cells": []},
    "a short table": GOOD | {"rule": "1101001"},
    "a long table": GOOD | {"rule": "011010010"},
    "an output too large": GOOD | {"rule": "11010012"},
    "too few weights": GOOD_AFFINE | {"width": 4},
    "a weight too large": GOOD_AFFINE | affine([0, 1, 2]),
    "a negative weight": GOOD_AFFINE | affine([0, 1, -1]),
    "a constant too large": GOOD_AFFINE | affine([0, 1, 0], 2),
    "a negative constant": GOOD_AFFINE | affine([0, 1, 0], -1),
    "an inverse of another size": at_size(affine([0, 1, 0]), 3, True, inverse="10"),
    "no cells": at_size(CHI, 0, True),
    "a size that is no whole number": at_size(CHI, 3.0, True),
    "a size too large": at_size(CHI, 10**1000 + 1, True),
    "a verdict that is no flag": at_size(CHI, 3, 1),
    "a second claim": GOOD | {"claim": {"n": 3, "reversible": True, "divisors": [2], "exceptions": []}},
    "no rounds": at_size(CHI, 2, False, collision=["01", "10"]) | {"rounds": 0},
    "empty rows": at_size(CHI, 2, False, collision=["", ""]),
    "three rows": at_size(CHI, 2, False, collision=["01", "10", "11"]),
    "a row with a state too large": at_size(elementary(204), 2, False, collision=["00", "02"]),
    "a negative rank": at_size(CHI, 3, True, **CHI_RANKS | {"ranks": [-1] * 16}),
    "a period too large": at_size(CHI, 3, True, **CHI_RANKS | {"periods": [17] * 9}),
    "too few ranks": at_size(CHI, 3, True, **CHI_RANKS | {"ranks": CHI_RANKS["ranks"][:-1]}),
    "no steps": in_steps([], 3, True),
    "steps that differ in their states": in_steps([CHI, table("210210210", 3, 2)], 3, True),
    "a rule beside steps": in_steps([CHI], 3, True) | ZERO,
    "a failing step before the first": in_steps([CHI, ZERO | {"evidence": {"families": []}}], 3, False, step=0),
    "a failing step after the last": in_steps([CHI, ZERO], 3, False, step=3),
    "a spectrum of steps": ring_spectrum({"rule": None, "steps": [SHIFT]}, [], **SHIFT_RANKS),
    "a spectrum with rounds": ring_spectrum(SHIFT, [], **SHIFT_RANKS) | {"rounds": 2},
    "a spectrum of a list": ring_spectrum(LIST, [2], **CHI_RANKS, families=[]),
    "a spectrum of an affine rule": ring_spectrum(affine([0, 1, 0]), []),
    "divisors with an open boundary": ring_spectrum(NULL_CHI, [1]),
    "residues on a ring": open_spectrum(CHI, 2, [1]),
    "the divisor 0": ring_spectrum(CHI, [0]),
    "the exception 0": open_spectrum(NULL_CHI, 1, [], [0]),
    "the period 0": open_spectrum(NULL_CHI, 0, []),
    "a residue too large": open_spectrum(elementary(90, "null"), 2, [0, 2]),
    "a negative residue": open_spectrum(elementary(90, "null"), 2, [0, -1]),
}


@pytest.mark.parametrize("fault", MALFORMED)
def test_a_malformed_file_is_no_certificate(fault):
    assert_no_certificate(MALFORMED[fault])


AT_THE_LIMITS = {
    "the plain table": GOOD,
    "the plain affine rule": GOOD_AFFINE,
    "states": at_size(affine([0, 1, 0], 2**64 - 1, states=2**64), 1, True, inverse=[1]),
    "width": at_size(affine([1] + [0] * (10**4 - 1)), 1, True, inverse=[1]),
    "left": GOOD | {"left": 10**4},
    "right": GOOD | {"left": -(10**4)},
    "vertices": at_size(table("0" * 2**9, width=9), 1, False, collision=["0", "1"]),
    "digits": at_size(table("z" * 36**2, 36, 2), 1, False, collision=["y", "z"]),
    "size": at_size(SHIFT, 10**1000, True, **SHIFT_RANKS),
}


@pytest.mark.parametrize("limit", AT_THE_LIMITS)
def test_a_certificate_at_a_limit_of_the_format_holds(limit):
    assert holds(AT_THE_LIMITS[limit])


def test_a_file_may_reach_the_limit_of_bytes_but_not_pass_it(monkeypatch):
    monkeypatch.setattr(checker, "MAX_BYTES", len(encoded(GOOD)))
    assert holds(GOOD)
    assert_no_certificate(encoded(GOOD) + b" ")


def test_an_inverse_may_reach_the_limit_of_cells_but_not_pass_it(monkeypatch):
    monkeypatch.setattr(checker, "MAX_CELLS", 3)
    assert holds(GOOD_AFFINE)
    assert_no_certificate(at_size(affine([0, 1, 0]), 4, True, inverse="1000"))


def test_work_may_reach_its_limit_but_not_pass_it():
    work = checker.Work()
    work.add(checker.MAX_WORK - 1)
    work.add(1)
    with pytest.raises(checker.NotACertificate, match="limit"):
        work.add(1)


def test_a_claim_that_would_take_too_long_is_no_certificate():
    assert_no_certificate(open_spectrum(elementary(204, "null"), 1, [0], [checker.MAX_WORK]))


def test_no_part_of_a_check_takes_work_back():
    counts = []
    work = checker.Work(lambda: counts.append(work.done))
    checker.check(encoded(at_size(ZERO, 17, True)), work)
    assert len(counts) > 10
    assert counts == sorted(counts)


def test_a_short_row_needs_only_the_start_of_a_long_list(monkeypatch):
    monkeypatch.setattr(checker, "MAX_WORK", 5000)
    assert holds(at_size(table(None, boundary="null") | {"cells": ["11001100"] * 5000}, 5, True))


def test_the_caller_can_end_a_check():
    def interrupt():
        raise TimeoutError

    with pytest.raises(TimeoutError):
        checker.check(encoded(GOOD), checker.Work(interrupt))


# One step, and collisions.


@pytest.mark.parametrize("boundary", ["periodic", *OPEN_BOUNDARIES])
def test_a_step_of_tables_is_the_oracles(boundary):
    rng = random.Random(0)
    for width, n in product([2, 3, 4], [1, 2, 3, 5]):
        for left in range(width):
            rules = [Rule(rng.choices(range(3), k=3**width), 3, width, left) for _ in range(rng.randint(1, 2))]
            rule = checker.Rule(fields_of(rules, boundary), checker.Work())
            for _ in range(3):
                row = rng.choices(range(3), k=n)
                assert "".join(map(str, rule.step(row))) == oracle.step(Cells(rules), "".join(map(str, row)), boundary)


@pytest.mark.parametrize("states", [2, 5, 11, 16, 255, 2**16, 2**64])
def test_an_affine_step_is_the_sum_that_it_names(states):
    rng = random.Random(states)
    for width, n in product([2, 3, 9, 300], [1, 4]):
        # The largest values give the longest sums.
        for draw in (lambda: rng.randrange(states), lambda: states - 1):
            weights, row = [draw() for _ in range(width)], [draw() for _ in range(n)]
            constant, left = draw(), rng.randint(-3, 5)
            sums = (sum(weight * row[(i - left + k) % n] for k, weight in enumerate(weights)) for i in range(n))
            rule = checker.Rule(affine(weights, constant, states, left), checker.Work())
            assert rule.step(row) == tuple((each + constant) % states for each in sums)


@pytest.mark.parametrize("boundary", ["periodic", "fixed:1,0"])
def test_two_rows_are_a_collision_iff_they_differ_and_have_one_image(boundary):
    outcomes = Counter()
    for a, b in product(rows(2, 3), repeat=2):
        collide = a != b and oracle.step(110, a, boundary) == oracle.step(110, b, boundary)
        assert holds(at_size(elementary(110, boundary), 3, False, collision=[a, b])) == collide
        outcomes[collide] += 1
    assert outcomes[True] >= 2


def test_a_collision_shows_only_its_own_size():
    assert [n for n in range(1, 6) if holds(at_size(CHI, n, False, collision=["01", "10"]))] == [2]


def test_rows_of_two_lengths_are_no_collision():
    assert not holds(at_size(ZERO, 2, False, collision=["01", "011"]))


def test_a_collision_does_not_show_reversibility():
    assert not holds(at_size(CHI, 2, True, collision=["01", "10"]))


def test_one_row_in_two_spellings_is_no_collision():
    assert holds(at_size(CHI, 2, False, collision=["01", [1, 0]]))
    assert not holds(at_size(CHI, 2, False, collision=["01", [0, 1]]))


def test_each_digit_stands_for_its_state():
    rule = checker.Rule(affine([1, 0], states=36), checker.Work())
    assert rule.row(oracle.DIGITS) == list(range(36))


# Affine rules.


@pytest.mark.parametrize(("weights", "n"), [([1, 1, 2], 3), ([0, 2, 0], 1), ([1, 0, 1], 3), ([1, 1, 1], 2)])
def test_only_the_row_that_maps_to_the_unit_is_an_inverse(weights, n):
    linear = Rule([sum(map(int.__mul__, weights, word)) % 3 for word in product(range(3), repeat=3)], 3, 3, 1)
    inverses = [row for row in rows(3, n) if holds(at_size(affine(weights, 2, states=3), n, True, inverse=row))]
    assert inverses == oracle.predecessors(linear, n).get("1".ljust(n, "0"), [])
    assert bool(inverses) == oracle.reversible(linear, n)


def test_an_inverse_does_not_show_irreversibility():
    assert not holds(at_size(affine([0, 1, 0]), 3, False, inverse="100"))
    assert not holds(at_size(affine([0, 1, 0]), 3, False, inverse="110"))


def test_an_affine_rule_can_have_a_collision():
    assert holds(at_size(affine([1, 1, 1], 1), 3, False, collision=["000", "110"]))
    assert not holds(at_size(affine([1, 1, 1], 1), 3, False, collision=["000", "111"]))


# Ranks.


@pytest.mark.parametrize("n", [1, 2, 3, 4, 6, 17, 18, 20, 21, HUGE, HUGE + 1, HUGE + 2])
def test_true_ranks_show_just_the_reversible_sizes(n):
    assert holds(at_size(CHI, n, True, **CHI_RANKS)) == (n % 2 != 0)
    assert holds(at_size(SUM_OF_THREE, n, True, **SUM_OF_THREE_RANKS)) == (n % 3 != 0)
    assert holds(at_size(SHIFT, n, True, **SHIFT_RANKS))


@pytest.mark.parametrize("n", [*range(17, 24), HUGE, HUGE + 2])
def test_without_ranks_all_pairs_are_followed(n):
    assert holds(at_size(SUM_OF_THREE, n, True)) == (n % 3 != 0)


def test_rows_too_many_to_list_are_not_listed():
    # This is x[i] + x[i+1] mod 3, under which 1212... collides with 0000...
    rule = table("102021210", 3, 2, 0)
    assert [n for n in range(13, 17) if holds(at_size(rule, n, True))] == [13, 15]


def test_hundreds_of_pairs_are_followed_at_once():
    assert holds(at_size(table("1" * 16 + "0" * 16, width=5), 17, True))


FORGED_RANKS = {
    "a collision in a rank with the period 0": {"ranks": [0] * 16, "phases": [0] * 16, "periods": [0]},
    "phases that stand still": {"ranks": [0] * 16, "phases": [0] * 16, "periods": [7]},
    "a period that the phases do not have": CHI_RANKS | {"periods": [0, 0, 0, 4, 0, 0, 4, 0, 0]},
    "edges that lower the rank, each in step": {"ranks": list(range(16)), "phases": [0] * 16, "periods": [1] * 16},
    "the ranks of another rule": SHIFT_RANKS,
}


@pytest.mark.parametrize("forgery", FORGED_RANKS)
def test_forged_ranks_hide_no_collision(forgery):
    assert not holds(at_size(CHI, 18, True, **FORGED_RANKS[forgery]))


@pytest.mark.parametrize("pair", range(4))
def test_the_edges_of_every_pair_are_checked(pair):
    """Under the rule 0000 each pair leads to each, so the one with the high rank has all the bad edges."""
    ranks = [int(each == pair) for each in range(4)]
    evidence = {"ranks": ranks, "phases": [0] * 4, "periods": [1, 1], "families": [zero_family(1)]}
    assert holds(ring_spectrum(table("0000", width=2), [1], **evidence | {"ranks": [0] * 4}))
    assert not holds(ring_spectrum(table("0000", width=2), [1], **evidence))


def test_a_rank_and_a_period_may_be_as_large_as_the_number_of_pairs():
    ranks = [16 if rank == 12 else rank for rank in SHIFT_RANKS["ranks"]]
    assert holds(at_size(SHIFT, 3, True, **SHIFT_RANKS | {"ranks": ranks, "periods": [0] * 16 + [16]}))


def test_ranks_of_the_first_rule_say_nothing_of_a_list():
    cells = table(None) | {"cells": ["00001111", "00000000"]}
    assert not holds(at_size(cells, 4, True, **SHIFT_RANKS))


def test_a_lone_collision_is_found_among_thousands_of_starts():
    """With a rank for each pair only loops are followed, and the one unequal loop is that of 1...1 with 0...0."""
    rule = checker.Rule(table("0" * 2**8, width=8), checker.Work())
    pairs, lone = 128 * 128, 127 * 128
    for earlier_starts in (0, 1, 4095, 4096):
        periods = [int(pair < earlier_starts or pair == lone) for pair in range(pairs)]
        # This is the same loop with the two rows exchanged.
        periods[127], periods[lone - 1] = 0, periods[127]
        assert not checker.is_reversible_on_a_ring(rule, 17, list(range(pairs)), periods)


# Families.


@pytest.mark.parametrize("lengths", [(1,), (3,), (3, 5), (4, 6), (7, 5, 11), (2, 2, 9)])
def test_a_family_shows_just_the_sums_of_its_lengths(lengths):
    sums = {0}
    for n in range(1, 26):
        if any(n - length in sums for length in lengths):
            sums.add(n)
        assert holds(at_size(ZERO, n, False, families=[zero_family(*lengths)])) == (n in sums)


def test_any_one_family_may_show_the_size_but_two_are_not_joined():
    families = [zero_family(3), zero_family(5)]
    assert [n for n in range(1, 11) if holds(at_size(ZERO, n, False, families=families))] == [3, 5, 6, 9, 10]


def test_a_family_shows_a_huge_size():
    assert holds(at_size(CHI, HUGE, False, families=[CHI_FAMILY]))
    assert not holds(at_size(CHI, HUGE + 1, False, families=[CHI_FAMILY]))


@pytest.mark.parametrize(
    ("family", "is_sound"),
    [
        ([["010", "100"], ["0111", "1011"]], True),
        ([["0", "1"], ["0010", "1101"]], True),
        ([["000", "010"], ["0000", "0100"]], True),
        ([["010", "100"], ["1111", "1011"]], False),
        ([["010", "100"], ["0111", "1111"]], False),
        ([["010", "100"], ["1011", "0111"]], False),
        ([["000", "001"], ["0000", "0001"]], False),
        ([], False),
    ],
)
def test_a_family_starts_with_one_unequal_pair(family, is_sound):
    assert holds(at_size(ZERO, 7, False, families=[family])) == is_sound


def test_each_member_of_a_family_must_collide():
    assert not holds(at_size(CHI, 5, False, families=[[["01", "10"], ["010", "100"]]]))


def test_a_family_does_not_show_reversibility():
    assert not holds(at_size(CHI, 4, True, families=[CHI_FAMILY]))


def test_a_family_says_nothing_of_an_open_lattice():
    assert not holds(at_size(elementary(90, "null"), 6, False, families=[[["000", "101"]]]))


def test_a_family_says_nothing_of_a_list():
    rules, collision = [Rule.parse(90), Rule.parse(150), Rule.parse(150)], ["0", "1"]
    assert oracle.reversible(Cells(rules), 4)
    assert not holds(at_size(fields_of(rules, "periodic"), 4, False, families=[[collision]]))


# Spectra on a ring.


def test_only_the_true_divisors_hold():
    for count in range(3):
        for divisors in combinations(range(1, 7), count):
            is_true = all(any(n % each == 0 for each in divisors) == (n % 2 == 0) for n in range(1, 13))
            assert holds(ring_spectrum(CHI, divisors, **CHI_RANKS, families=[CHI_FAMILY])) == is_true


def test_a_rule_without_collisions_needs_no_family():
    assert holds(ring_spectrum(SHIFT, [], **SHIFT_RANKS))
    assert not holds(ring_spectrum(SHIFT, [5], **SHIFT_RANKS))


def test_without_ranks_a_collision_may_have_any_size():
    assert holds(ring_spectrum(ZERO, [1], families=[zero_family(1)]))
    assert not holds(ring_spectrum(ZERO, [2], families=[zero_family(1)]))


@pytest.mark.parametrize("n", [2, 18, HUGE])
def test_a_size_with_a_collision_is_no_exception(n):
    assert holds(ring_spectrum(CHI, [2], [n + 1], **CHI_RANKS, families=[CHI_FAMILY]))
    assert not holds(ring_spectrum(CHI, [2], [n], **CHI_RANKS, families=[CHI_FAMILY]))


@pytest.mark.parametrize(
    ("lengths", "is_enough"),
    [
        ([[2]], True),
        ([[4]], False),
        ([[2], [4]], True),
        ([[4], [2]], True),
        ([[4, 6]], False),
        ([[4, 6], [2]], True),
        ([[4, 8], [6, 12]], False),
    ],
)
def test_families_must_reach_every_multiple(lengths, is_enough):
    families = [[["01" * (n // 2), "10" * (n // 2)] for n in family] for family in lengths]
    assert holds(ring_spectrum(CHI, [2], **CHI_RANKS, families=families)) == is_enough


@pytest.mark.parametrize("missing", [None, 1, 2, 3, 6, 7, 11])
def test_each_exception_must_be_listed(missing, monkeypatch):
    monkeypatch.setattr(checker, "MOST_ROWS_LISTED", 30)
    content = stored("ring_spectrum")
    content["claim"]["exceptions"] = [n for n in (1, 2, 3, 6, 7, 11) if n != missing]
    assert holds(content) == (missing is None)


def test_sizes_between_the_multiples_need_no_collision():
    """This rule is reversible at the odd sizes and at 2, so the sums of its one family start with a gap."""
    ranks = """0 4 5 5 13 23 43 41 32 3 0 5 8 5 20 42 40 24 5 5 0 17 14 5 33 25 5 5 7 12 0 2 5 27 37 22 6 5 11 1 0
        5 26 36 21 10 9 5 5 5 0 25 33 5 31 30 25 35 34 33 0 5 5 39 38 33 29 28 25 5 0 5 19 18 5 16 15 5 5 5 0"""
    phases = "000100000000010000000001001100000000010000000001000221003003000001001000001001000"
    evidence = {
        "ranks": list(map(int, ranks.split())),
        "phases": list(map(int, phases)),
        "periods": [{5: 2, 25: 4, 33: 4}.get(rank, 0) for rank in range(44)],
        "families": [[["0020", "0221"], ["002021", "022120"]]],
    }
    rule = table("201222222012011011120100100", 3)
    assert holds(ring_spectrum(rule, [2], [2], **evidence))
    assert not holds(ring_spectrum(rule, [2], [], **evidence))


# Lists, and open lattices.


def random_rules(rng, most):
    states, width = rng.choice([(2, 2), (2, 3), (2, 3), (3, 2), (2, 4)])
    left = rng.randrange(width)
    return [oracle.likely_rule(rng, states, width, left) for _ in range(rng.randint(1, most))]


@pytest.mark.parametrize("boundary", ["periodic", *OPEN_BOUNDARIES])
@pytest.mark.parametrize("seed", range(2))
def test_following_the_pairs_gives_the_oracles_verdict(seed, boundary, monkeypatch):
    monkeypatch.setattr(checker, "MOST_ROWS_LISTED", 0)
    rng, verdicts = random.Random(f"{seed} {boundary}"), Counter()
    for _ in range(8):
        rules = random_rules(rng, 3)
        if boundary == "periodic" and len(rules) == 1:
            rules *= 2
        for n in range(1, 7 if rules[0].states == 2 else 5):
            reversible = oracle.reversible(Cells(rules), n, boundary)
            assert_only_the_truth_holds(fields_of(rules, boundary), n, reversible)
            verdicts[reversible] += 1
    assert min(verdicts[True], verdicts[False]) >= 5


@pytest.mark.parametrize(("states", "width"), [(2, 2), (2, 3), (3, 2), (3, 3)])
def test_one_more_cell_reaches_just_the_pairs_of_entries_with_one_output(states, width):
    rng, q = random.Random(0), states ** (width - 1)
    rule = checker.Rule(table("0" * states**width, states, width), checker.Work())
    for _ in range(10):
        outputs = rng.choices(range(states), k=states**width)
        parted = {pair for pair in product(range(q), repeat=2) if rng.random() < 0.2}
        expected = {
            (a % q, b % q)
            for a, b in product(range(states**width), repeat=2)
            if outputs[a] == outputs[b]
            and ((a // states, b // states) in parted or (a != b and a // states == b // states))
        }
        masks = checker.reached(
            rule, outputs, tuple(sum(1 << v for v in range(q) if (u, v) in parted) for u in range(q))
        )
        assert {(u, v) for u, v in product(range(q), repeat=2) if masks[u] >> v & 1} == expected


@pytest.mark.parametrize(
    ("rule", "sizes"),
    [
        (table("021021021", 3, 2, 0, "reflective"), [1, 2]),
        (table("0101010101010101", 2, 4, 0, "reflective"), [1, 2, 4]),
        (table("0101101011110000", 2, 4, 1, "null"), [1, 2, 3, 4, 5]),
        (table("1001100100110011", 2, 4, 2, "null"), [1, 2, 3, 4, 5]),
    ],
)
def test_a_rule_that_is_reversible_only_on_short_rows(rule, sizes):
    subject = Rule.parse(rule["rule"], states=rule["states"], width=rule["width"], left=rule["left"])
    for n in range(1, sizes[-1] + 2):
        assert oracle.reversible(subject, n, rule["boundary"]) == (n in sizes)
    for n in [*range(1, 14), HUGE]:
        assert_only_the_truth_holds(rule, n, n in sizes)
    assert holds(open_spectrum(rule, 1, [], sizes))
    assert not holds(open_spectrum(rule, 1, [], sizes[:-1]))
    assert not holds(open_spectrum(rule, 1, [0]))


def is_an_invertible_linear_map(cells, n, boundary):
    """By elimination mod 2, on the oracle's images of the rows with a single 1."""
    basis = []
    for cell in range(n):
        image = int(oracle.step(cells, f"{1 << cell:0{n}b}", boundary), 2)
        for other in basis:
            image = min(image, image ^ other)
        basis.append(image)
    return all(basis)


@pytest.mark.parametrize(
    ("numbers", "boundary"),
    [
        ((90, 150), "periodic"),
        ((90, 150, 150), "periodic"),
        ((150, 60, 90), "periodic"),
        ((150,), "reflective"),
        ((90, 150), "null"),
        ((150, 90, 150), "null"),
        ((150, 150, 90), "adiabatic"),
        ((90, 150, 170), "null"),
        ((60, 90, 150), "reflective"),
    ],
)
def test_long_rows_get_the_verdict_of_linear_algebra(numbers, boundary):
    rules, verdicts = [Rule.parse(number) for number in numbers], set()
    for n in range(17, 25):
        reversible = is_an_invertible_linear_map(Cells(rules), n, boundary)
        assert holds(at_size(fields_of(rules, boundary), n, reversible))
        verdicts.add(reversible)
    assert verdicts == {True, False}


@pytest.mark.parametrize("n", range(HUGE, HUGE + 3))
def test_a_huge_open_lattice_has_one_verdict(n):
    assert_only_the_truth_holds(elementary(150, "null"), n, n % 3 != 2)


@pytest.mark.parametrize(
    ("number", "boundary", "period", "residues", "exceptions"),
    [
        (150, "null", 3, {0, 1}, set()),
        (150, "reflective", 3, {0, 2}, {1}),
        (90, "fixed:1,0", 4, {0, 2}, set()),
        (30, "null", 1, set(), {1}),
        (51, "adiabatic", 1, {0}, set()),
    ],
)
def test_an_open_spectrum_holds_until_any_part_is_changed(number, boundary, period, residues, exceptions):
    rule = elementary(number, boundary)
    for n in range(1, 6):
        assert oracle.reversible(number, n, boundary) == ((n % period in residues) != (n in exceptions))
    assert holds(open_spectrum(rule, period, sorted(residues), sorted(exceptions)))
    for residue in range(period):
        assert not holds(open_spectrum(rule, period, sorted(residues ^ {residue}), sorted(exceptions)))
    for n in (1, 2, 3, 4, 5, 40):
        assert not holds(open_spectrum(rule, period, sorted(residues), sorted(exceptions ^ {n})))


@pytest.mark.parametrize(
    ("number", "period", "residues", "exceptions"),
    [
        (204, 1, [], list(range(1, 21))),
        (204, 30, list(range(1, 30)), []),
        (150, 1, [0], list(range(2, 21, 3))),
        (150, 4, [0, 1, 2], [2, 3, 5, 7, 8, 14, 15]),
    ],
)
def test_an_open_spectrum_that_fails_only_late_does_not_hold(number, period, residues, exceptions):
    assert not holds(open_spectrum(elementary(number, "null"), period, residues, exceptions))


# Steps.


@pytest.mark.parametrize("place", range(3))
def test_every_step_must_be_reversible(place):
    steps = [SHIFT | {"evidence": SHIFT_RANKS}, SUM_OF_THREE]
    assert holds(in_steps(steps, 4, True))
    steps.insert(place, CHI)
    assert not holds(in_steps(steps, 4, True))


@pytest.mark.parametrize("place", range(3))
def test_the_step_that_is_named_must_be_irreversible(place):
    evidence = {"evidence": {"collision": ["01", "10"]}}
    steps = [SHIFT | evidence, SUM_OF_THREE | evidence]
    steps.insert(place, CHI | evidence)
    assert [step for step in (1, 2, 3) if holds(in_steps(steps, 2, False, step=step))] == [place + 1]


def test_each_step_has_its_own_evidence():
    steps = [affine([0, 1, 0]) | {"evidence": {"inverse": "100"}}, affine([1, 0, 0]) | {"evidence": {"inverse": "001"}}]
    assert holds(in_steps(steps, 3, True))

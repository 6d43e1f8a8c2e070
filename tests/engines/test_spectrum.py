import random
from collections import defaultdict
from itertools import product

import pytest

from carev_sat import Rule, spectrum, verify
from carev_sat.engines.pair import beams
from carev_sat.results.spectrum import SizePattern, pattern_of_verdicts
from tests import oracle


@pytest.mark.parametrize("boundary", ["periodic", "null", "reflective", "adiabatic"])
def test_agreement_with_the_tree_up_to_200(boundary):
    rng, sentences = random.Random(boundary), set()
    for _ in range(30):
        rule = oracle.likely_rule(rng, *rng.choice([(2, 3), (2, 4), (3, 2), (3, 3)]))
        found = spectrum(rule, boundary=boundary)
        sentences.add(found.sentence)
        by_tree = [n for n in range(1, 201) if verify(rule, n, boundary=boundary, engine="tree", witness=False)]
        assert found.sizes(200) == by_tree
    assert len(sentences) >= 4


@pytest.mark.parametrize(
    ("rule", "sentence", "divisors", "exceptions"),
    [
        (204, "at every size", [], []),
        (30, "at no size", [1], []),
        (45, "iff n is odd", [2], []),
        ("120001212212222121001110000", "iff 6 does not divide n", [6], []),
        ("201222222012011011120100100", "iff n is odd, and also at n = 2", [2], [2]),
        ("221222222012011111100100000", "only at n = 1, 2, 3, 6, 7, 11", [1], [1, 2, 3, 6, 7, 11]),
    ],
)
def test_sentence_and_json(rule, sentence, divisors, exceptions):
    found = spectrum(rule)
    fields = found.to_json(12)
    assert (found.sentence, fields["divisors"], fields["exceptions"]) == (sentence, divisors, exceptions)
    assert fields["reversible_sizes"] == [n for n in range(1, 13) if n in exceptions or all(n % p for p in divisors)]
    assert found.regular_from == max([0, *exceptions]) + 1


def test_spectra_are_equal_just_when_their_sets_are():
    found = [spectrum(rule, boundary=boundary) for rule in range(256) for boundary in oracle.BOUNDARIES]
    by_sizes = {tuple(each.sizes(120)): each for each in found}
    assert all(each == by_sizes[tuple(each.sizes(120))] for each in found)
    assert len(set(found)) == len(by_sizes)


def test_the_infinite_line():
    """A rule is onto iff every word has a predecessor. Words of 9 cells settle it for elementary rules."""
    for number in range(256):
        found, words = spectrum(number), product("01", repeat=11)
        table = Rule.parse(number).table
        images = {tuple(table[int("".join(word[i : i + 3]), 2)] for i in range(9)) for word in words}
        assert found.surjective is (len(images) == 2**9)
        assert found.injective is (number in (15, 51, 85, 170, 204, 240))


def test_patterns_are_minimal():
    sizes = [n == 2 or n % 3 == 1 for n in range(1, 17)]
    assert pattern_of_verdicts(sizes, 12) == SizePattern(None, 3, (1,), (2,))


def test_membership_at_any_size():
    assert 10**900 + 1 in spectrum(45)
    assert 10**900 not in spectrum(45)


def test_a_verdict_for_each_size(cli):
    assert [row["reversible"] for row in cli("verify", 45, "-n", "3..6", "--json").objects] == [True, False] * 2
    assert [row["n"] for row in cli("verify", 45, "-n", "5,7,257", "--json").objects] == [5, 7, 257]
    assert cli("spectrum", 150, "--up-to", 5, "--json").objects[0]["reversible_sizes"] == [1, 2, 4, 5]


@pytest.mark.parametrize(("states", "width"), [(2, 8), (3, 5), (9, 3)])
def test_the_narrow_search_agrees_with_the_whole_graph(states, width, monkeypatch):
    rng, words = random.Random(states), list(product(range(states), repeat=width))
    questions = []
    for cell, boundary in product((0, width // 2, width - 1), ("periodic", rng.choice(oracle.BOUNDARIES[1:]))):
        outputs = defaultdict(lambda: rng.sample(range(states), states))
        table = [outputs[word[:cell] + word[cell + 1 :]][word[cell]] for word in words]
        questions.append((Rule(table, states, width), boundary))
    closed_walk, used = beams.AperiodicPair.closed_walk, []
    monkeypatch.setattr(beams.AperiodicPair, "closed_walk", lambda *given: used.append(1) or closed_walk(*given))
    narrow = [spectrum(rule, boundary=boundary) for rule, boundary in questions]
    for (rule, boundary), sizes in zip(questions, narrow, strict=True):
        for n in (width + 1, 13, 29, 10**18 + 9):
            assert verify(rule, n, boundary=boundary, engine="pair").reversible is (n in sizes)
    assert used
    monkeypatch.setattr(beams, "walk_between", lambda *_: None)
    used.clear()
    assert [each.to_json() for each in narrow] == [spectrum(rule, boundary=b).to_json() for rule, b in questions]
    assert not used

"""Results that others published, and rules with awkward sizes."""

import pytest

from carev_sat import Cells, Rule, census, invert, spectrum, verify, verify_many
from tests.oracle import AWKWARD_ROWS

ENGINES = ("tree", "pair")
# fedimser/quant_comp, finding_all_reversible_rules.ipynb, for n = 4 to 20.
ELEMENTARY = {
    "periodic": {
        "at every size": ([15, 51, 85, 170, 204, 240], lambda n: True),
        "iff n is odd": ([45, 75, 89, 101, 154, 166, 180, 210], lambda n: n % 2),
        "iff 3 does not divide n": ([105, 150], lambda n: n % 3),
    },
    "null": {
        "at every size": ([51, 60, 102, 153, 195, 204], lambda n: True),
        "iff n is even": ([90, 165], lambda n: n % 2 == 0),
        "iff n mod 3 ≠ 2": ([105, 150], lambda n: n % 3 != 2),
    },
}


@pytest.mark.parametrize("boundary", ELEMENTARY)
@pytest.mark.slow
def test_elementary_rules_by_size(boundary):
    spectra = [spectrum(rule, boundary=boundary) for rule in range(256)]
    for sentence, (rules, _) in ELEMENTARY[boundary].items():
        assert {spectra[rule].sentence for rule in rules} == {sentence}
    for n in range(4, 21):
        expected = sorted(rule for rules, holds in ELEMENTARY[boundary].values() if holds(n) for rule in rules)
        assert [rule for rule in range(256) if n in spectra[rule]] == expected
        assert verify_many(range(256), n, boundary=boundary).nonzero()[0].tolist() == expected
        for engine in ENGINES:
            assert [rule for rule in range(256) if verify(rule, n, boundary=boundary, engine=engine)] == expected


def test_first_failures_of_elementary_rules():
    """Wolfram, A New Kind of Science, p. 436 and p. 1017, as are the next three tests."""
    first = [next((n for n in range(1, 13) if not verify(rule, n)), None) for rule in range(256)]
    assert [first.count(n) for n in (1, 2, 3, 4, None)] == [128, 64, 44, 14, 6]


@pytest.mark.parametrize(("states", "width", "rules", "families"), [(3, 3, 1800, 172), (2, 5, 62, 20)])
def test_rules_reversible_at_every_size(states, width, rules, families):
    found = census(states, width=width, all_sizes=True, inequivalent=True)
    assert (found.rules, found.families, found.reversible) == (rules, families, families)


@pytest.mark.parametrize("number", [270361043509, 277206003607, 1123289366095])
def test_three_state_rules(number):
    rule = Rule.parse(number, states=3)
    assert spectrum(rule).injective
    assert all(verify(rule, n) for n in range(1, 31))


@pytest.mark.parametrize(
    ("number", "states", "width", "narrowest"), [(2828556973047, 3, 3, 3), (538556225233, 3, 3, 5), (16740555, 2, 5, 6)]
)
def test_narrowest_inverses(number, states, width, narrowest):
    assert invert(Rule.parse(number, states=states, width=width)).width == narrowest


def test_oeis_a261864():
    assert [census(2, width=width, all_sizes=True).reversible for width in (3, 4, 5)] == [6, 16, 62]


def test_chi():
    """doi 10.1007/s10623-023-01349-8"""
    chi = Rule.from_formula("x0 + (x1+1)*x2")
    assert chi.number == 210
    assert spectrum(chi).sentence == "iff n is odd"


def test_kappa():
    """The formula is from arXiv 2509.24839."""
    kappa = Rule.from_formula("x0 + x2*(1+x1) + x4*(1+x3)*(1+x1)")
    assert (kappa.number, kappa.width) == (4281139410, 5)
    assert spectrum(kappa).sentence == "iff 6 does not divide n"
    assert [n for n in range(1, 37) if not verify(kappa, n)] == list(range(6, 37, 6))


@pytest.mark.parametrize("rules", ["9,169,90,169,105,150,165,80", "10,105,106,150,90,150,169,5"])
@pytest.mark.parametrize("engine", [*ENGINES, "sat", "brute"])
def test_cipher_rule_lists(rules, engine):
    """kamalikaB/BlockCipher"""
    assert verify(Cells(rules), boundary="null", engine=engine).reversible is True
    assert verify(Cells(rules), engine=engine).reversible is False


@pytest.mark.parametrize("row", AWKWARD_ROWS, ids=lambda row: row["rule"])
def test_awkward_sizes(row):
    rule = Rule.parse(row["rule"], states=int(row["states"]), width=int(row["width"]))
    expected = [int(n) for n in row["reversible_sizes_up_to_30"].split()]
    assert spectrum(rule).sizes(30) == expected
    assert [n for n in range(1, 31) if verify_many([rule], n)[0]] == expected
    for engine in ("auto", *ENGINES, "sat"):
        assert [n for n in range(1, 31) if verify(rule, n, engine=engine)] == expected

"""What the public functions do with arguments of the wrong kind, and at their limits."""

import pytest

import carev_sat
from carev_sat import (
    ImpossibleError,
    InputError,
    UndecidedError,
    check,
    convert,
    draw,
    invert,
    preimages,
    run,
    spectrum,
    verify,
)


def test_the_package_lists_its_public_names():
    assert set(dir(carev_sat)) == {*carev_sat.__all__, "__version__"}


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: check({"format": 1}), "the path of a certificate, not dict"),
        (lambda: draw("tree", ["30", "45"]), "takes one rule"),
        (lambda: draw("tree", []), "takes one rule"),
        (lambda: draw("spectrum", []), "takes from 1 to"),
        (lambda: verify(150, 5, engine=10**5000), "a huge number"),
        (lambda: spectrum(150, certificate="a\0b.json"), "null character"),
    ],
)
def test_a_bad_argument_is_refused_with_its_cause(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_a_long_row_with_a_predecessor_is_not_called_an_orphan():
    with pytest.raises(UndecidedError, match="has a predecessor, but counting stops"):
        preimages(150, "(0)^10000001")


@pytest.mark.slow
def test_a_list_of_predecessors_has_a_limit():
    with pytest.raises(InputError, match="list would pass the limit"):
        preimages(0, "(0)^300", limit=10**6)


@pytest.mark.parametrize(
    ("rule", "row"),
    [("(x[i-1]+x[i]+x[i+1])**3 mod 6", "0152343"), ("(x[i,j]+x[i,j+1]+x[i+1,j])**2 mod 3", "012/221/100")],
)
def test_a_formula_too_long_to_multiply_out_stays_as_it_is(monkeypatch, rule, row):
    monkeypatch.setattr("carev_sat.methods.convert.formulas._MAX_PRODUCTS", 1)
    text = convert(rule, "formula")
    assert ")**" in text
    assert run(text, row).rows == run(rule, row).rows


def test_over_a_prime_only_the_normal_form_will_do(monkeypatch):
    monkeypatch.setattr("carev_sat.methods.convert.formulas._MAX_PRODUCTS", 1)
    with pytest.raises(InputError, match="normal form passes the limit"):
        convert("(x[i-20]+x[i]+x[i+20])**2 mod 3", "formula")


def test_patterns_too_long_to_combine_are_undecided(monkeypatch):
    monkeypatch.setattr("carev_sat.results.spectrum._LONGEST_LAP", 5)
    with pytest.raises(UndecidedError, match="too long to list"):
        spectrum("90 then 150", boundary="null")


@pytest.mark.parametrize(
    ("rule", "n", "cause"),
    [("210 then 210", 5, "an inverse exists on a ring of 5"), ("1 + 2*x mod 4", None, "too wide to write")],
)
def test_an_inverse_too_large_to_write_is_not_said_to_be_missing(monkeypatch, rule, n, cause):
    monkeypatch.setattr("carev_sat.methods.invert.on_one_lattice", lambda *_: None)
    with pytest.raises(UndecidedError, match=cause):
        invert(rule, n, form=None if n else "polynomial")


@pytest.mark.parametrize("rule", ["x ^ (x << 1)", "204 then x ^ (x << 1)"])
def test_a_word_that_is_reversible_at_every_size_may_have_no_local_inverse(rule):
    with pytest.raises(ImpossibleError, match="on the infinite line two rows have one image"):
        invert(rule)

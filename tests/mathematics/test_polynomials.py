"""Polynomials in one variable: python-flint's arithmetic and the plain one, against each other and brute force."""

import random
from itertools import count, product
from operator import mul

import pytest
from flint import nmod_poly

from carev_sat.mathematics import polynomials, residues
from carev_sat.mathematics.polynomials import coefficients, variable
from carev_sat.mathematics.recurrences import first_terms, least_recurrence
from carev_sat.runtime.deadline import Deadline

NO_LIMIT = Deadline()


def monics(degree, prime):
    return [nmod_poly([*lower, 1], prime) for lower in product(range(prime), repeat=degree)]


@pytest.mark.parametrize("work_at_once", [0, 10**7])
@pytest.mark.parametrize("prime", [2, 3, 257, 2**61 - 1])
def test_both_arithmetics_agree(monkeypatch, prime, work_at_once):
    monkeypatch.setattr(polynomials, "_WORK_AT_ONCE", work_at_once)
    rng = random.Random(prime)
    for degree in (1, 2, 8, 11):
        a, b, lower = ([rng.randrange(prime) for _ in range(degree)] for _ in range(3))
        modulus = nmod_poly([*lower, 1], prime)
        plain = residues.Residues([*lower, 1], prime, NO_LIMIT)
        assert plain.product(a, b) == coefficients(nmod_poly(a, prime) * nmod_poly(b, prime) % modulus, degree)
        assert residues.cyclic_product(a, b, prime) == polynomials.cyclic_product(a, b, prime, NO_LIMIT)
        for exponent in (0, 1, 2**40 + 5):
            power = polynomials.power_of_t(exponent, modulus, NO_LIMIT)
            assert plain.power_of_t(exponent, NO_LIMIT) == coefficients(power, degree)


@pytest.mark.parametrize(("degree", "prime"), [(6, 2), (3, 3)])
def test_orders_and_irreducibility(degree, prime):
    t = variable(prime)
    divisors = [each for lower in range(1, degree) for each in monics(lower, prime)]
    for modulus in monics(degree, prime):
        is_irreducible = all(modulus % divisor != 0 for divisor in divisors)
        assert polynomials.is_irreducible(modulus) == is_irreducible
        if modulus[0] == 0:
            continue
        order = next(exponent for exponent in count(1) if t**exponent % modulus == 1)
        assert polynomials.short_order_of_t(modulus, order, NO_LIMIT) == order
        assert polynomials.short_order_of_t(modulus, order - 1, NO_LIMIT) is None
        if is_irreducible:
            assert polynomials.order_in_field(t, modulus, NO_LIMIT) == order


def test_a_multiplicity_has_a_bound():
    t = variable(3)
    assert [polynomials.multiplicity(t + 1, t * (t + 1) ** 2, most) for most in (1, 2, 5)] == [1, 2, 2]


@pytest.mark.parametrize(("n", "modulus"), [(4, 2), (2, 6), (2, 8), (1, 72)])
def test_a_cyclic_inverse_is_found_if_there_is_one(n, modulus):
    everything = list(map(list, product(range(modulus), repeat=n)))
    one = [1] + [0] * (n - 1)
    for a in everything:
        expected = next((b for b in everything if residues.cyclic_product(a, b, modulus) == one), None)
        assert polynomials.cyclic_inverse(a, modulus, NO_LIMIT) == expected


@pytest.mark.parametrize(("degree", "prime"), [(5, 2), (2, 5)])
def test_a_recurrence_and_its_terms_give_each_other(degree, prime):
    start = [0] * (degree - 1) + [1]
    for recurrence in map(coefficients, monics(degree, prime)):
        terms = list(start)
        while len(terms) < 2 * degree:
            terms.append(-sum(map(mul, recurrence, terms[-degree:])) % prime)
        assert first_terms(recurrence, start, prime, len(terms), NO_LIMIT) == terms
        assert least_recurrence(terms, prime) == recurrence

"""Digits, primes and powers, against brute force."""

from operator import add

import pytest

from carev_sat.mathematics import factoring, primes
from carev_sat.mathematics.digits import index_of, word_of
from carev_sat.mathematics.powers import power_by_squaring, reduced_period
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError

PRIMES = [p for p in range(2, 300) if all(p % k for k in range(2, p))]


def test_digits_are_most_significant_first():
    assert word_of(5, 3, 3) == bytes([0, 1, 2])
    assert [index_of(word_of(index, 3, 4), 3) for index in range(81)] == list(range(81))


def test_the_primes_of_small_numbers():
    for number in range(1, 300):
        divisors = [prime for prime in PRIMES if number % prime == 0]
        assert factoring.primes_of(number) == divisors
        assert factoring.is_prime(number) == (number in PRIMES)
        assert factoring.is_squarefree(number) == all(number % k**2 for k in range(2, 18))
        assert primes.small_prime_factors(number) == [prime for prime in divisors if prime <= 256]
        assert primes.is_small_prime(number) == (number in PRIMES and number <= 256)


@pytest.mark.parametrize("prime", [2, 3])
def test_powers_of_a_prime(prime):
    powers = [prime**exponent for exponent in range(8)]
    for number in range(1, 100):
        assert primes.prime_part(number, prime) == max(each for each in powers if number % each == 0)
        assert primes.least_power_reaching(number, prime) == min(each for each in powers if each >= number)


@pytest.mark.parametrize(("base", "exponent"), [(2, 1), (2, 60), (3, 20), (7, 12)])
def test_the_primes_of_one_less_than_a_power(base, exponent):
    expected = factoring.primes_of(base**exponent - 1)
    assert factoring.factors_within_reach(base, exponent, Deadline()) == (expected, [])


def test_a_power_has_as_many_factors_as_its_exponent():
    for exponent in range(1, 40):
        assert power_by_squaring(add, "ab", exponent) == "ab" * exponent


def test_a_power_stops_at_its_deadline():
    deadline = Deadline()
    deadline.cancel()
    with pytest.raises(UndecidedError):
        power_by_squaring(add, 1, 5, deadline)


@pytest.mark.parametrize("least", [1, 8, 15, 360])
def test_a_period_is_reduced_to_the_least(least):
    assert reduced_period(360, [2, 3, 5], lambda period: period % least == 0) == least

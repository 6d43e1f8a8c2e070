"""Far terms of a sequence of counts that follows a linear recurrence.

The series of such a sequence is a quotient P/Q of two polynomials with whole coefficients.
"""

from collections.abc import Iterator
from itertools import islice

from carev_sat.methods.measure.question import MAX_COUNT_BITS, too_long
from carev_sat.runtime.announcements import is_isolated
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError
from carev_sat.runtime.isolation import isolated

# Coefficients of more bits than this are taken to grow for good. The count's length is then foreseen within `_SLACK`.
_GROWING_BITS = 10_000
_SLACK = 8
# Up to these, each call into python-flint takes well under a second.
_MOST_QUICK_ORDER = 256
_MOST_QUICK_BITS = 2**20
_MOST_BITS_FOR_A_GCD = 1000
# For each, 2^e - 1 is a prime.
_MERSENNE_EXPONENTS = (127, 1279, 9689)


def terms_needed(order: int, index: int) -> int:
    """How many terms `term` takes from its iterator."""
    return min(index, 2 * order) + 1


def term(terms: Iterator[int], order: int, index: int, deadline: Deadline) -> int:
    """The term at `index` of a sequence with a recurrence of at most this order, such as the walks in a graph."""
    first = list(islice(terms, terms_needed(order, index)))
    if index < len(first):
        return first[index]
    numerator, denominator = isolated(order > _MOST_QUICK_ORDER, _as_a_fraction, first, order, deadline=deadline)
    return _coefficient(numerator, denominator, index, deadline)


def _as_a_fraction(first: list[int], order: int, deadline: Deadline) -> tuple[list[int], list[int]]:
    """P and Q. Q is guessed mod a prime and then checked, and if it fails a larger prime is tried."""
    from flint import fmpz_poly

    from carev_sat.mathematics.recurrences import least_recurrence

    for exponent in _MERSENNE_EXPONENTS:
        deadline.check()
        prime = 2**exponent - 1
        denominator = [_nearest_to_zero(each, prime) for each in reversed(least_recurrence(first, prime))]
        degree = len(denominator) - 1
        product = (fmpz_poly(denominator) * fmpz_poly(first)).coeffs()[: len(first)]
        # Two sequences of this order that agree on so many terms are equal.
        if degree <= order and not any(product[degree:]):
            return list(map(int, product[:degree])), denominator
    raise UndecidedError("the recurrence of the counts is too large")


def _nearest_to_zero(residue: int, modulus: int) -> int:
    half = modulus // 2
    return (residue + half) % modulus - half


def _coefficient(p: list[int], q: list[int], index: int, deadline: Deadline) -> int:
    """That of t^index in P/Q. Bostan and Mori's step halves the index: P(t)·Q(-t) over Q(t)·Q(-t), which is even."""
    from flint import fmpz_poly

    from carev_sat.mathematics.polynomials import coefficients

    numerator, denominator = fmpz_poly(p), fmpz_poly(q)
    while index and numerator:
        deadline.check()
        # Unless the counts stay small, the coefficients double in length with each halving of the index.
        height = denominator.height_bits()
        if height > _GROWING_BITS and height * index > _SLACK * MAX_COUNT_BITS:
            raise too_long()
        if height * denominator.length() > _MOST_QUICK_BITS and not is_isolated():
            p, q = coefficients(numerator), coefficients(denominator)
            return isolated(True, _coefficient, p, q, index, deadline=deadline)
        if height < _MOST_BITS_FOR_A_GCD:
            common = numerator.gcd(denominator)
            numerator, denominator = numerator // common, denominator // common
        mirrored = fmpz_poly([-each if power % 2 else each for power, each in enumerate(denominator.coeffs())])
        index, parity = divmod(index, 2)
        numerator = fmpz_poly((numerator * mirrored).coeffs()[parity::2])
        denominator = fmpz_poly((denominator * mirrored).coeffs()[::2])
    return int(numerator[0] // denominator[0])

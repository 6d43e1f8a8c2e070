"""Far terms of a sequence of counts that follows a linear recurrence."""

from collections.abc import Iterator
from itertools import islice

from carev_sat.counting.question import MAX_COUNT_BITS, too_long
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError

_GROWING_BITS, _SLACK = 10_000, 8
_MERSENNE_EXPONENTS = (127, 1279, 9689)


def terms_needed(order: int, index: int) -> int:
    return min(index, 2 * order) + 1


def term(terms: Iterator[int], order: int, index: int, deadline: Deadline) -> int:
    """The term at `index` of a sequence with a recurrence of at most this order, such as the walks in a graph.

    Its series is P/Q. Bostan and Mori's step halves the index: P(t)·Q(-t) over Q(t)·Q(-t), which is even.
    """
    first = list(islice(terms, terms_needed(order, index)))
    if index < len(first):
        return first[index]
    from flint import fmpz_mod_poly_ctx, fmpz_poly

    for prime in (2**exponent - 1 for exponent in _MERSENNE_EXPONENTS):
        deadline.check()
        guess = [
            (int(each) + prime // 2) % prime - prime // 2 for each in fmpz_mod_poly_ctx(prime).minpoly(first).coeffs()
        ]
        denominator = fmpz_poly(guess[::-1])
        product = (denominator * fmpz_poly(first)).coeffs()[: len(first)]
        # Two sequences of this order that agree on so many terms are equal.
        if len(guess) <= order + 1 and not any(product[len(guess) - 1 :]):
            numerator = fmpz_poly(product[: len(guess) - 1])
            break
    else:
        raise UndecidedError("the recurrence of the counts is too large")
    while index and numerator:
        deadline.check()
        if denominator.height_bits() < 1000:
            common = numerator.gcd(denominator)
            numerator, denominator = numerator // common, denominator // common
        # Unless the counts stay small, the coefficients double in length with each halving of the index.
        if denominator.height_bits() > _GROWING_BITS and denominator.height_bits() * index > _SLACK * MAX_COUNT_BITS:
            raise too_long()
        mirrored = fmpz_poly([-each if power % 2 else each for power, each in enumerate(denominator.coeffs())])
        numerator = fmpz_poly((numerator * mirrored).coeffs()[index % 2 :: 2])
        denominator, index = fmpz_poly((denominator * mirrored).coeffs()[::2]), index // 2
    return int(numerator[0] // denominator[0])

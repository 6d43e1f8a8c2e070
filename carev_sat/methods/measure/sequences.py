"""Far terms of a sequence of counts that follows a linear recurrence."""

from collections.abc import Iterator
from itertools import islice

from carev_sat.methods.measure.question import MAX_COUNT_BITS, too_long
from carev_sat.runtime.announcements import is_isolated
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError
from carev_sat.runtime.isolation import isolated

_GROWING_BITS, _SLACK = 10_000, 8
# Up to these, each call into python-flint takes well under a second.
_MOST_QUICK_ORDER, _MOST_QUICK_BITS, _MOST_BITS_FOR_A_GCD = 256, 2**20, 1000
_MERSENNE_EXPONENTS = (127, 1279, 9689)


def terms_needed(order: int, index: int) -> int:
    return min(index, 2 * order) + 1


def term(terms: Iterator[int], order: int, index: int, deadline: Deadline) -> int:
    """The term at `index` of a sequence with a recurrence of at most this order, such as the walks in a graph."""
    first = list(islice(terms, terms_needed(order, index)))
    if index < len(first):
        return first[index]
    numerator, denominator = isolated(order > _MOST_QUICK_ORDER, _as_a_fraction, first, order, deadline=deadline)
    return _coefficient(numerator, denominator, index, deadline)


def _as_a_fraction(first: list[int], order: int, deadline: Deadline) -> tuple[list[int], list[int]]:
    """The polynomials P and Q whose quotient is the sequence's series. Q is guessed mod a prime, and then checked."""
    from flint import fmpz_mod_poly_ctx, fmpz_poly

    for prime in (2**exponent - 1 for exponent in _MERSENNE_EXPONENTS):
        deadline.check()
        residues = fmpz_mod_poly_ctx(prime).minpoly(first).coeffs()
        denominator = [(int(each) + prime // 2) % prime - prime // 2 for each in reversed(residues)]
        product = (fmpz_poly(denominator) * fmpz_poly(first)).coeffs()[: len(first)]
        # Two sequences of this order that agree on so many terms are equal.
        if len(denominator) <= order + 1 and not any(product[len(denominator) - 1 :]):
            return list(map(int, product[: len(denominator) - 1])), denominator
    raise UndecidedError("the recurrence of the counts is too large")


def _coefficient(p: list[int], q: list[int], index: int, deadline: Deadline) -> int:
    """Of t^index in P/Q. Bostan and Mori's step halves the index: P(t)·Q(-t) over Q(t)·Q(-t), which is even."""
    from flint import fmpz_poly

    numerator, denominator = fmpz_poly(p), fmpz_poly(q)
    while index and numerator:
        deadline.check()
        # Unless the counts stay small, the coefficients double in length with each halving of the index.
        height = denominator.height_bits()
        if height > _GROWING_BITS and height * index > _SLACK * MAX_COUNT_BITS:
            raise too_long()
        if height * denominator.length() > _MOST_QUICK_BITS and not is_isolated():
            p, q = (list(map(int, each.coeffs())) for each in (numerator, denominator))
            return isolated(True, _coefficient, p, q, index, deadline=deadline)
        if height < _MOST_BITS_FOR_A_GCD:
            common = numerator.gcd(denominator)
            numerator, denominator = numerator // common, denominator // common
        mirrored = fmpz_poly([-each if power % 2 else each for power, each in enumerate(denominator.coeffs())])
        numerator = fmpz_poly((numerator * mirrored).coeffs()[index % 2 :: 2])
        denominator, index = fmpz_poly((denominator * mirrored).coeffs()[::2]), index // 2
    return int(numerator[0] // denominator[0])

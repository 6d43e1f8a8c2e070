"""Linear recurrences mod a prime, from their terms and back.

A recurrence is a monic polynomial c, low first, that *annihilates* a sequence s: Σ c_k·s_(i+k) = 0 for every i.
"""

from flint import fmpz_mod_poly_ctx, nmod_poly

from carev_sat.mathematics.polynomials import coefficients
from carev_sat.runtime.deadline import Deadline


def least_recurrence(terms: list[int], prime: int) -> list[int]:
    """By Berlekamp and Massey's method. The first 2k terms give it, for a sequence that has a recurrence of degree k.

    For Fibonacci's numbers mod 7 it is [6, 6, 1], which is t² - t - 1.
    """
    return coefficients(fmpz_mod_poly_ctx(prime).minpoly(terms))


def first_terms(recurrence: list[int], start: list[int], prime: int, length: int, deadline: Deadline) -> list[int]:
    """The first `length` terms of the sequence that begins with `start` and follows the recurrence."""
    deadline.check()
    # As a power series, the sequence is a polynomial of lower degree over the reversed recurrence.
    denominator = nmod_poly(recurrence[::-1], prime)
    numerator = nmod_poly(start, prime).mul_low(denominator, len(recurrence) - 1)
    return coefficients(numerator.mul_low(denominator.inverse_series_trunc(length), length), length)

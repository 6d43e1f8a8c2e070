"""A rule's polynomial, and the rows that a polynomial annihilates.

With t for the shift by one cell, the linear part of a rule is t^low·g(t), where g(0) ≠ 0.
"""

from flint import nmod_poly

from carev_sat.circuits.affine import Affine
from carev_sat.engines.algebra.sizing import is_long
from carev_sat.mathematics.polynomials import coefficients, factors_of, order_in_field, short_order_of_t, variable
from carev_sat.mathematics.recurrences import first_terms
from carev_sat.model.rows.cells import as_row
from carev_sat.model.rows.configuration import SPELLED_OUT_UP_TO, Configuration, from_cells, from_runs
from carev_sat.model.rows.recurrence import Recurrence
from carev_sat.results.spectrum import minimal_divisors
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.isolation import isolated

# The longest period that is written as a block. A row with a longer one is given by its recurrence.
MAX_BLOCK = 2**20


def polynomial_of(rule: Affine, prime: int) -> tuple[int, nmod_poly]:
    """`low`, and g made monic. g is zero if the rule is constant mod the prime."""
    weights = {offset: weight % prime for offset, weight in rule.weights.items() if weight % prime}
    low, high = min(weights, default=0), max(weights, default=0)
    unit = pow(weights.get(high, 1), -1, prime)
    return low, nmod_poly([weights.get(offset, 0) * unit % prime for offset in range(low, high + 1)], prime)


def short_period(g: nmod_poly, deadline: Deadline, dividing: int = 0) -> int | None:
    """The period of the rows that g annihilates, if it is short enough for a block. It divides `dividing`."""
    return short_order_of_t(g, MAX_BLOCK, deadline, dividing)


def annihilated_row(
    g: nmod_poly, start: list[int], n: int, states: int, period: int | None, deadline: Deadline
) -> Configuration:
    """The row mod a prime that begins with `start` and follows g, scaled up to a row mod `states`.

    It is spelled out if it is short, and otherwise is a repeated block or, failing that, a recurrence.
    """
    prime = g.modulus()
    scale = states // prime
    if n > SPELLED_OUT_UP_TO and period is not None:
        length = period
    elif n <= max(SPELLED_OUT_UP_TO, MAX_BLOCK):
        length = n
    else:
        weights = tuple(-each % prime for each in coefficients(g)[:-1])
        return Recurrence((), tuple(each * scale for each in start), weights, states, n)
    terms = isolated(is_long(length, prime), first_terms, coefficients(g), start, prime, length, deadline=deadline)
    block = as_row((each * scale for each in terms), states)
    if length == n:
        return from_cells(block)
    return from_runs([(block, n // length), (block[: n % length], 1)])


def divisors_of(polynomials: list[nmod_poly], deadline: Deadline) -> tuple[int, ...]:
    """The least sizes n, by divisibility, at which one of these has a factor in common with t^n - 1."""
    if any(g.is_zero() or g(1) == 0 for g in polynomials):
        return (1,)
    factors = [factor for g in polynomials for factor, _ in factors_of(g)]
    divisors: tuple[int, ...] = ()
    for factor in sorted(factors, key=nmod_poly.degree):
        order = order_in_field(variable(factor.modulus()), factor, deadline, unless_multiple_of=divisors)
        divisors = minimal_divisors({*divisors, order})
    return divisors

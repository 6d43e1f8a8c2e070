"""A rule's polynomial, and the rows that a polynomial annihilates.

With t for the shift by one cell, the linear part of a rule is t^low·g(t), where g(0) ≠ 0.
"""

from math import gcd, prod

from flint import nmod_poly

from carev_sat.circuits.affine import Affine
from carev_sat.engines.algebra.factoring import factors_within_reach, hard_primes_of, small_primes_of
from carev_sat.engines.algebra.sizing import is_long
from carev_sat.model.rows.cells import as_row
from carev_sat.model.rows.configuration import SPELLED_OUT_UP_TO, Configuration, from_cells, from_runs
from carev_sat.model.rows.recurrence import Recurrence
from carev_sat.results.spectrum import minimal_divisors
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.isolation import isolated

# The longest period that is written as a block. A row with a longer one is given by its recurrence.
MAX_BLOCK = 2**20
_BITS_AT_ONCE = 32
# In bits of the exponent times bits of the modulus. It takes about a tenth of a second.
_WORK_AT_ONCE = 10**7


def polynomial_of(rule: Affine, prime: int) -> tuple[int, nmod_poly]:
    """`low`, and g made monic. It is zero if the rule is constant mod the prime."""
    weights = {offset: weight % prime for offset, weight in rule.weights.items() if weight % prime}
    low, high = min(weights, default=0), max(weights, default=0)
    unit = pow(weights.get(high, 1), -1, prime)
    return low, nmod_poly([weights.get(offset, 0) * unit % prime for offset in range(low, high + 1)], prime)


def coefficients(polynomial: nmod_poly, length: int = 0) -> list[int]:
    found = list(map(int, polynomial.coeffs()))
    return found + [0] * (length - len(found))


def power_of_t(exponent: int, modulus: nmod_poly, deadline: Deadline) -> nmod_poly:
    return power_of(nmod_poly([0, 1], modulus.modulus()), exponent, modulus, deadline)


def power_of(base: nmod_poly, exponent: int, modulus: nmod_poly, deadline: Deadline) -> nmod_poly:
    """A long power is taken in steps, since python-flint cannot be interrupted. One call is far quicker."""
    base, power = base % modulus, base**0
    if 0 < exponent.bit_length() * modulus.degree() * modulus.modulus().bit_length() <= _WORK_AT_ONCE:
        deadline.check()
        return base.pow_mod(exponent, modulus)
    for shift in reversed(range(0, exponent.bit_length(), _BITS_AT_ONCE)):
        deadline.check()
        bits = exponent >> shift & 2**_BITS_AT_ONCE - 1
        power = power.pow_mod(2**_BITS_AT_ONCE, modulus) * base.pow_mod(bits, modulus) % modulus
    return power


def reduced_period(base: nmod_poly, modulus: nmod_poly, multiple: int, primes: list[int], deadline: Deadline) -> int:
    """Divide a period of `base` by these of its factors for as long as it stays one."""
    for prime in primes:
        while multiple % prime == 0 and power_of(base, multiple // prime, modulus, deadline) == 1:
            multiple //= prime
    return multiple


def order_in_field(
    base: nmod_poly, irreducible: nmod_poly, deadline: Deadline, unless_multiple_of: tuple[int, ...] = ()
) -> int:
    """It may give any multiple of the order, if one of `unless_multiple_of` is sure to divide the order."""
    multiple = int(irreducible.modulus() ** irreducible.degree() - 1)
    primes, composites = factors_within_reach(irreducible.modulus(), irreducible.degree(), deadline)
    multiple = reduced_period(base, irreducible, multiple, primes + composites, deadline)
    needed = [each for each in composites if multiple % each == 0]
    if not any(multiple // prod(needed) % divisor == 0 for divisor in unless_multiple_of):
        for each in needed:
            multiple = reduced_period(base, irreducible, multiple, hard_primes_of(each, deadline), deadline)
    return multiple


def short_period(modulus: nmod_poly, deadline: Deadline, dividing: int = 0) -> int | None:
    """The order of t, if it is short enough for a block. It divides `dividing`."""
    prime, period = modulus.modulus(), 1
    for factor, power in modulus.factor()[1]:
        multiple = gcd(dividing, prime ** factor.degree() - 1)
        primes = [each for each in small_primes_of(multiple) if each <= MAX_BLOCK]
        multiple = gcd(multiple, prod(primes) ** MAX_BLOCK.bit_length())
        if power_of_t(multiple, factor, deadline) != 1:
            return None
        order = 1
        # The large primes go first, as one or two that stay in the order often make it too long.
        for each in sorted(set(primes), reverse=True):
            multiple = reduced_period(nmod_poly([0, 1], prime), factor, multiple, [each], deadline)
            if (order := order * gcd(multiple, each ** multiple.bit_length())) > MAX_BLOCK:
                return None
        # A repeated factor multiplies the order by the least power of p that is as large as its exponent.
        while power > 1:
            order, power = order * prime, -(-power // prime)
        period *= order // gcd(period, order)
        if period > MAX_BLOCK:
            return None
    return period


def annihilated_row(
    modulus: nmod_poly, start: list[int], n: int, states: int, period: int | None, deadline: Deadline
) -> Configuration:
    """The row mod a prime that begins with `start` and follows the polynomial, as a row mod `states`."""
    prime = modulus.modulus()
    scale, length = states // prime, n if n <= SPELLED_OUT_UP_TO or (period is None and n <= MAX_BLOCK) else period
    if length is None:
        weights = tuple(-each % prime for each in coefficients(modulus)[:-1])
        return Recurrence((), tuple(each * scale for each in start), weights, states, n)
    first = isolated(is_long(length, prime), _series, coefficients(modulus), start, prime, length, deadline=deadline)
    block = as_row((each * scale for each in first), states)
    return from_cells(block) if length == n else from_runs([(block, n // length), (block[: n % length], 1)])


def _series(modulus: list[int], start: list[int], prime: int, length: int, deadline: Deadline) -> list[int]:
    """As a power series, the row is a polynomial of lower degree over the reversed modulus."""
    deadline.check()
    denominator = nmod_poly(modulus[::-1], prime)
    numerator = nmod_poly(start, prime).mul_low(denominator, len(modulus) - 1)
    return coefficients(numerator.mul_low(denominator.inverse_series_trunc(length), length), length)


def divisors_of(parts: list[nmod_poly], deadline: Deadline) -> tuple[int, ...]:
    """The least sizes n at which one of these has a factor in common with t^n - 1."""
    if any(g.is_zero() or g(1) == 0 for g in parts):
        return (1,)
    divisors: tuple[int, ...] = ()
    for factor in sorted((factor for g in parts for factor, _ in g.factor()[1]), key=nmod_poly.degree):
        divisors = minimal_divisors(
            {*divisors, order_in_field(nmod_poly([0, 1], factor.modulus()), factor, deadline, divisors)}
        )
    return divisors

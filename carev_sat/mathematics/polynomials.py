"""Polynomials in one variable t, by python-flint. As a list, a polynomial has its lowest coefficient first.

The *order* of a polynomial mod another is its least power that is 1 there.
"""

from math import gcd, lcm, prod

from flint import fmpz_poly, nmod_poly

from carev_sat.mathematics.factoring import factors_within_reach, hard_primes_of, primes_of, quick_factors_of
from carev_sat.mathematics.powers import reduced_period
from carev_sat.mathematics.primes import least_power_reaching, prime_part
from carev_sat.runtime.deadline import Deadline

# In bits of the exponent times bits of the modulus. It takes about a tenth of a second.
_WORK_AT_ONCE = 10**7
_BITS_AT_ONCE = 32


def variable(prime: int) -> nmod_poly:
    """The polynomial t."""
    return nmod_poly([0, 1], prime)


def cyclic_modulus(n: int, prime: int) -> nmod_poly:
    """The polynomial t^n - 1."""
    return nmod_poly([1], prime).left_shift(n) - 1


def coefficients(polynomial: nmod_poly | fmpz_poly, length: int = 0) -> list[int]:
    """They are padded with zeros to `length`."""
    found = list(map(int, polynomial.coeffs()))
    return found + [0] * (length - len(found))


def factors_of(polynomial: nmod_poly) -> list[tuple[nmod_poly, int]]:
    """Each monic irreducible factor, with the number of times that it divides the polynomial."""
    _, factors = polynomial.factor()
    return list(factors)


def is_irreducible(polynomial: nmod_poly) -> bool:
    return [times for _, times in factors_of(polynomial)] == [1]


def multiplicity(factor: nmod_poly, polynomial: nmod_poly, most: int) -> int:
    """How often the factor divides the polynomial, but no more than `most`."""
    for times in range(most):
        polynomial, rest = divmod(polynomial, factor)
        if rest:
            return times
    return most


# Powers and orders.


def power_of(base: nmod_poly, exponent: int, modulus: nmod_poly, deadline: Deadline) -> nmod_poly:
    """A long power is taken in steps, since python-flint cannot be interrupted. One call is far quicker."""
    base %= modulus
    work = exponent.bit_length() * modulus.degree() * modulus.modulus().bit_length()
    if 0 < work <= _WORK_AT_ONCE:
        deadline.check()
        return base.pow_mod(exponent, modulus)
    radix = 2**_BITS_AT_ONCE
    power = base**0
    for shift in reversed(range(0, exponent.bit_length(), _BITS_AT_ONCE)):
        deadline.check()
        digit = (exponent >> shift) & (radix - 1)
        power = power.pow_mod(radix, modulus) * base.pow_mod(digit, modulus) % modulus
    return power


def power_of_t(exponent: int, modulus: nmod_poly, deadline: Deadline) -> nmod_poly:
    return power_of(variable(modulus.modulus()), exponent, modulus, deadline)


def order_in_field(
    base: nmod_poly, irreducible: nmod_poly, deadline: Deadline, unless_multiple_of: tuple[int, ...] = ()
) -> int:
    """The order of `base`, which divides the number of the field's units.

    If one of `unless_multiple_of` is sure to divide the order, this may give any multiple of the order instead. That
    spares it the factorings that are hard.
    """
    prime, degree = irreducible.modulus(), irreducible.degree()
    primes, composites = factors_within_reach(prime, degree, deadline)
    multiple = _reduced_order(base, irreducible, int(prime**degree - 1), primes + composites, deadline)
    unfactored = [each for each in composites if multiple % each == 0]
    sure_part = multiple // prod(unfactored)
    if any(sure_part % divisor == 0 for divisor in unless_multiple_of):
        return multiple
    for composite in unfactored:
        multiple = _reduced_order(base, irreducible, multiple, hard_primes_of(composite, deadline), deadline)
    return multiple


def short_order_of_t(modulus: nmod_poly, longest: int, deadline: Deadline, dividing: int = 0) -> int | None:
    """The order of t, or None if it is above `longest`. It helps to know a number that the order is `dividing`."""
    order = 1
    for factor, times in factors_of(modulus):
        in_the_field = _short_order_in_field(factor, longest, dividing, deadline)
        if in_the_field is None:
            return None
        # A repeated factor multiplies the order by the least power of p that is as large as its exponent.
        order = lcm(order, in_the_field * least_power_reaching(times, modulus.modulus()))
        if order > longest:
            return None
    return order


def _short_order_in_field(irreducible: nmod_poly, longest: int, dividing: int, deadline: Deadline) -> int | None:
    """A short order has only small primes, so nothing hard is factored."""
    multiple = gcd(dividing, irreducible.modulus() ** irreducible.degree() - 1)
    primes = [each for each in quick_factors_of(multiple) if each <= longest]
    multiple = gcd(multiple, prod(primes) ** longest.bit_length())
    if power_of_t(multiple, irreducible, deadline) != 1:
        return None
    t = variable(irreducible.modulus())
    order = 1
    # The large primes go first, as one or two that stay in the order often make it too long.
    for prime in sorted(set(primes), reverse=True):
        multiple = _reduced_order(t, irreducible, multiple, [prime], deadline)
        order *= prime_part(multiple, prime)
        if order > longest:
            return None
    return order


def _reduced_order(base: nmod_poly, modulus: nmod_poly, multiple: int, factors: list[int], deadline: Deadline) -> int:
    return reduced_period(multiple, factors, lambda exponent: power_of(base, exponent, modulus, deadline) == 1)


# Mod t^n - 1 and any number, for lists of n coefficients.


def cyclic_product(a: list[int], b: list[int], modulus: int, deadline: Deadline) -> list[int]:
    deadline.check()
    product = [0] * len(a)
    for power, value in enumerate((fmpz_poly(a) * fmpz_poly(b)).coeffs()):
        product[power % len(a)] += int(value)
    return [value % modulus for value in product]


def cyclic_inverse(polynomial: list[int], modulus: int, deadline: Deadline) -> list[int] | None:
    """None if there is none. It is joined from the inverses mod each prime, and lifted by Newton's method."""
    n = len(polynomial)
    primes = primes_of(modulus)
    radical = prod(primes)
    inverse = [0] * n
    for prime in primes:
        common, part, _ = nmod_poly(polynomial, prime).xgcd(cyclic_modulus(n, prime))
        if common != 1:
            return None
        if prime == modulus:
            return coefficients(part, n)
        # It is 1 mod this prime and 0 mod the others, as in the Chinese remainder theorem.
        unit = radical // prime * pow(radical // prime, -1, prime)
        inverse = [(old + unit * new) % radical for old, new in zip(inverse, coefficients(part, n), strict=True)]
    # If w·v = 1 mod m, then w·v·(2 - w·v) = 1 mod m².
    precision = radical
    while precision % modulus:
        correction = [-each % modulus for each in cyclic_product(polynomial, inverse, modulus, deadline)]
        correction[0] += 2
        inverse = cyclic_product(inverse, correction, modulus, deadline)
        precision *= precision
    return inverse

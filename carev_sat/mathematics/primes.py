"""Small primes and their powers. `factoring.py` has python-flint for large numbers."""

from math import gcd

# A composite number of up to 256 has a factor of up to 16.
_SMALL_PRIMES = frozenset(p for p in range(2, 257) if all(p % k for k in range(2, min(p, 17))))


def is_small_prime(number: int) -> bool:
    """Whether it is a prime of up to 256, so that each of its residues fits a byte."""
    return number in _SMALL_PRIMES


def small_prime_factors(number: int) -> list[int]:
    """The primes of up to 256 that divide it, in order."""
    return sorted(prime for prime in _SMALL_PRIMES if number % prime == 0)


def prime_part(number: int, prime: int) -> int:
    """The largest power of the prime that divides a positive number: 8 for 24 and 2."""
    # No prime divides a number as often as the number has bits.
    return gcd(number, prime ** number.bit_length())


def least_power_reaching(bound: int, prime: int) -> int:
    """The least power of the prime that is at least `bound`: 9 for 4 and 3."""
    power = 1
    while power < bound:
        power *= prime
    return power

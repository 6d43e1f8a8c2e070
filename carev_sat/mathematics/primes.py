"""Small primes, for numbers of states. `engines/algebra/factoring.py` has python-flint for large numbers."""

_SMALL_PRIMES = frozenset(p for p in range(2, 257) if all(p % k for k in range(2, min(p, 17))))


def is_small_prime(number: int) -> bool:
    """Whether it is a prime of up to 256, so that each of its residues fits a byte."""
    return number in _SMALL_PRIMES


def small_prime_factors(number: int) -> list[int]:
    """The primes of up to 256 that divide it, in order."""
    return [prime for prime in sorted(_SMALL_PRIMES) if number % prime == 0]

"""The primes of large numbers, and above all of p^k - 1, without ever hanging on a number that is out of reach."""

import os
import sys
from collections.abc import Iterator
from functools import cache
from math import log10

from flint import fmpz, fmpz_poly

from carev_sat.runtime.announcements import announced
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError
from carev_sat.runtime.isolation import isolated
from carev_sat.runtime.messages import option

# python-flint cannot be interrupted, so a larger number is factored in another process.
_QUICK_BITS = 130
_SIEVE_BYTES = 10**7
_TRIAL_PRIMES = 10_000
PATIENT_SECONDS = 20
MAX_BITS = 20_000


@cache
def primes_of(number: int) -> list[int]:
    """Its distinct primes, in order. This cannot be interrupted, so it is for numbers of up to about 130 bits."""
    return sorted({int(prime) for prime, _ in fmpz(number).factor()})


def is_prime(number: int) -> bool:
    return primes_of(number) == [number]


def is_squarefree(number: int) -> bool:
    return all(number % prime**2 != 0 for prime in primes_of(number))


def quick_factors_of(number: int) -> list[int]:
    """The primes that are quick to find, and then what is left, which may be composite."""
    if number.bit_length() <= _QUICK_BITS // 2:
        return primes_of(number)
    return [int(factor) for factor, _ in fmpz(number).factor(trial_limit=_TRIAL_PRIMES)]


def hard_primes_of(number: int, deadline: Deadline) -> list[int]:
    """Its distinct primes, found in a child process. Without a timeout it gives up after `PATIENT_SECONDS`."""
    return isolated(True, _patiently_factored, number, deadline=deadline)


def _patiently_factored(number: int, deadline: Deadline) -> list[int]:
    digits = int(number.bit_length() * log10(2)) + 1
    patience = PATIENT_SECONDS if deadline.seconds_left is None else None
    mend = "a longer " + option("--timeout") + " may do"
    with announced(f"factoring a number of {digits} digits", patience, mend):
        return primes_of(number)


def factors_within_reach(base: int, exponent: int, deadline: Deadline) -> tuple[list[int], list[int]]:
    """The primes of base^exponent - 1 that take no time to find, and the composite numbers that are left."""
    if exponent * (base.bit_length() - 1) > MAX_BITS:
        raise UndecidedError(f"the order needs the primes of {base}^{exponent} - 1, and the limit is {MAX_BITS:,} bits")
    primes: set[int] = set()
    composites = []
    for k, part in _cyclotomic_parts(base, exponent):
        deadline.check()
        hints = _known_primes().get(k, []) if base == 2 else []
        for hint in hints:
            if part % hint == 0 and fmpz(hint).is_probable_prime():
                primes.add(hint)
                part //= hint
        for factor in quick_factors_of(part):
            if fmpz(factor).is_probable_prime():
                primes.add(factor)
            elif factor.bit_length() <= _QUICK_BITS and _sieve_has_room():
                primes.update(primes_of(factor))
            else:
                composites.append(factor)
    return sorted(primes), composites


def _cyclotomic_parts(base: int, exponent: int) -> Iterator[tuple[int, int]]:
    """Each divisor k of the exponent, with Φ_k(base). The product of those values is base^exponent - 1."""
    for k in range(1, exponent + 1):
        if exponent % k == 0:
            yield k, int(fmpz_poly.cyclotomic(k)(base))


def _sieve_has_room() -> bool:
    """FLINT's sieve aborts the process if it cannot write a file in /tmp."""
    # Loading it would slow the start of every command that needs this module.
    import shutil

    if sys.platform == "win32":
        return True
    return os.access("/tmp", os.W_OK) and shutil.disk_usage("/tmp").free > _SIEVE_BYTES


@cache
def _known_primes() -> dict[int, list[int]]:
    """For each k, large primes of Φ_k(2) from the tables of the Cunningham Project."""
    with open(os.path.join(os.path.dirname(__file__), "cunningham.txt"), encoding="ascii") as file:
        lines = file.read().splitlines()
    rows = (list(map(int, line.split())) for line in lines if not line.startswith("#"))
    return {k: primes for k, *primes in rows}

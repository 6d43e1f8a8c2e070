"""The primes of p^k - 1, without ever hanging on a number that is out of reach."""

import os
import sys
from collections.abc import Iterator
from functools import cache
from math import log10

from flint import fmpz, fmpz_poly, nmod_poly

from carev_sat.engines.algebra.sizing import is_large
from carev_sat.runtime.announcements import announced
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError
from carev_sat.runtime.isolation import isolated

# python-flint cannot be interrupted, so a larger number is factored in another process.
_QUICK_BITS = 130
_SIEVE_BYTES = 10**7
_TRIAL_PRIMES = 10_000
PATIENT_SECONDS = 20
MAX_BITS = 20_000


@cache
def primes_of(number: int) -> list[int]:
    return sorted({int(prime) for prime, _ in fmpz(number).factor()})


def small_primes_of(number: int) -> list[int]:
    """Those that are quick to find, and then what is left, as if it were one."""
    if number.bit_length() <= _QUICK_BITS // 2:
        return primes_of(number)
    return [int(prime) for prime, _ in fmpz(number).factor(trial_limit=_TRIAL_PRIMES)]


def cyclotomic_parts(base: int, exponent: int) -> Iterator[tuple[int, int]]:
    """Each divisor k of the exponent with Φ_k(base). Their product is base^exponent - 1."""
    return ((k, int(fmpz_poly.cyclotomic(k)(base))) for k in range(1, exponent + 1) if exponent % k == 0)


def factors_within_reach(base: int, exponent: int, deadline: Deadline) -> tuple[list[int], list[int]]:
    """The primes of base^exponent - 1 that take no time to find, and the composite numbers that are left."""
    if exponent * (base.bit_length() - 1) > MAX_BITS:
        raise UndecidedError(f"the order needs the primes of {base}^{exponent} - 1, and the limit is {MAX_BITS:,} bits")
    primes, composites = set[int](), []
    for k, part in cyclotomic_parts(base, exponent):
        deadline.check()
        for hint in _known_primes().get(k, ()) if base == 2 else ():
            if part % hint == 0 and fmpz(hint).is_probable_prime():
                primes.add(hint)
                part //= hint
        for factor in small_primes_of(part):
            if fmpz(factor).is_probable_prime():
                primes.add(factor)
            elif factor.bit_length() <= _QUICK_BITS and _sieve_has_room():
                primes.update(primes_of(factor))
            else:
                composites.append(factor)
    return sorted(primes), composites


def _sieve_has_room() -> bool:
    """FLINT's sieve aborts the process if it cannot write a file in /tmp."""
    # Loading it would slow the start of every affine verdict.
    import shutil

    return sys.platform == "win32" or (os.access("/tmp", os.W_OK) and shutil.disk_usage("/tmp").free > _SIEVE_BYTES)


def hard_primes_of(number: int, deadline: Deadline) -> list[int]:
    return isolated(True, _patiently_factored, number, deadline=deadline)


def _patiently_factored(number: int, deadline: Deadline) -> list[int]:
    """Without a timeout from the user, this still gives up."""
    digits = int(number.bit_length() * log10(2)) + 1
    patience = PATIENT_SECONDS if deadline.seconds_left is None else None
    with announced(f"factoring a number of {digits} digits; a longer --timeout may do", patience):
        return primes_of(number)


def is_irreducible(coefficients: list[int], prime: int, deadline: Deadline) -> bool:
    """Of a polynomial, lowest coefficient first."""
    return isolated(is_large(len(coefficients), prime), _is_irreducible, coefficients, prime, deadline=deadline)


def _is_irreducible(coefficients: list[int], prime: int, deadline: Deadline) -> bool:
    polynomial = nmod_poly(coefficients, prime)
    return [factor.degree() for factor, _ in polynomial.factor()[1]] == [polynomial.degree()]


@cache
def _known_primes() -> dict[int, list[int]]:
    with open(os.path.join(os.path.dirname(__file__), "cunningham.txt"), encoding="ascii") as file:
        lines = file.read().splitlines()
    rows = (list(map(int, line.split())) for line in lines if not line.startswith("#"))
    return {k: primes for k, *primes in rows}

"""One row's fate under an affine map, by algebra.

Theorem. Mod a prime, let ν be the least polynomial that annihilates the rows x_0, x_1, ... of the run. Then
x_(T+k) = x_T iff ν divides z^T·(z^k - 1). So the transient is the number of times that z divides ν, and the period
is the order of z mod the rest.
"""

from collections.abc import Iterator
from itertools import count, islice
from math import lcm
from typing import Any

import numpy as np
from flint import fmpz_mod_ctx, fmpz_mod_mat, fmpz_mod_poly_ctx, nmod_poly

from carev_sat.engines.algebra.factoring import hard_primes_of, primes_of
from carev_sat.engines.algebra.sequences import coefficients, order_in_field
from carev_sat.methods.measure import affine_cycles
from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.cells import Row
from carev_sat.runtime.deadline import Deadline

_SUMS_WATCHED = 8
# Below this, sums of products of two states fit a signed word.
_MOST_FOR_A_WORD = 2**23
_QUICK_TO_FACTOR = 2**128


def fate_of(automaton: Automaton, start: Row, deadline: Deadline) -> tuple[int, int]:
    """The period and the transient."""
    primes = primes_of(automaton.states)
    if any(automaton.states % prime**2 == 0 for prime in primes):
        return _by_matrix_powers(automaton, start, deadline)
    period, transient = 1, 0
    for prime in primes:
        z = nmod_poly([0, 1], prime)
        for factor, times in _annihilator(automaton, start, prime, deadline).factor()[1]:
            if factor == z:
                transient = max(transient, times)
            else:
                repetition = next(prime**e for e in count() if prime**e >= times)
                period = lcm(period, order_in_field(z, factor, deadline) * repetition)
    return period, transient


def _run(automaton: Automaton, row: Row, prime: int, deadline: Deadline) -> Iterator[Any]:
    while True:
        deadline.check()
        yield np.array(list(row), np.int64 if automaton.states < _MOST_FOR_A_WORD else object) % prime
        row = automaton.step(row, deadline)


def _annihilator(automaton: Automaton, start: Row, prime: int, deadline: Deadline) -> nmod_poly:
    """lcm(ν, z - 1), which has the order of ν. Berlekamp and Massey's method finds it from random sums of cells.

    Each such sum gives a factor. With z - 1 among the factors the coefficients add up to 0, so a relation that
    holds for the first rows passes through an affine map, and holds for ever.
    """
    n, rng, found = automaton.n, np.random.default_rng(0), nmod_poly([-1, 1], prime)
    while True:
        weights = rng.integers(min(prime, _MOST_FOR_A_WORD), size=(_SUMS_WATCHED, n))
        sums = [weights @ row % prime for row in islice(_run(automaton, start, prime, deadline), 2 * n + 4)]
        for sequence in np.array(sums).T.tolist():
            factor = nmod_poly(list(map(int, fmpz_mod_poly_ctx(prime).minpoly(sequence).coeffs())), prime)
            found *= factor // found.gcd(factor)
        terms = zip(coefficients(found), _run(automaton, start, prime, deadline), strict=False)
        if not np.any(sum(coefficient * row for coefficient, row in terms) % prime):
            return found


def _by_matrix_powers(automaton: Automaton, start: Row, deadline: Deadline) -> tuple[int, int]:
    """Every period divides the longest, so primes are taken out of that while the row still comes back."""
    parts, longest_transient = affine_cycles.parts_of(automaton, deadline)
    residues, period = fmpz_mod_ctx(automaton.states), lcm(*(max(part) for part in parts))
    matrix = fmpz_mod_mat(affine_cycles.matrix_of(automaton, automaton.states, True), residues)

    def power(exponent: int) -> Any:
        raised = matrix**0
        for bit in deadline.watched(f"{exponent:b}"):
            raised = raised * raised * matrix if bit == "1" else raised * raised
        return raised

    row, whole_lap, transient = fmpz_mod_mat([[state] for state in (*start, 1)], residues), power(period), 0
    while transient < longest_transient and whole_lap * row != row:
        row, transient = matrix * row, transient + 1
    for prime in primes_of(period) if period < _QUICK_TO_FACTOR else hard_primes_of(period, deadline):
        while period % prime == 0 and power(period // prime) * row == row:
            period //= prime
    return period, transient

"""One row's fate under an affine map, by algebra.

Theorem. Mod a prime, let ν be the least polynomial that annihilates the rows x_0, x_1, ... of the run. Then
x_(T+k) = x_T iff ν divides z^T·(z^k - 1). So the transient is the number of times that z divides ν, and the period
is the order of z mod the rest.
"""

from collections.abc import Iterator
from itertools import islice
from math import lcm
from operator import mul
from typing import Any

import numpy as np
from flint import fmpz_mod_ctx, fmpz_mod_mat, nmod_poly

from carev_sat.mathematics.factoring import hard_primes_of, is_squarefree, primes_of
from carev_sat.mathematics.polynomials import coefficients, factors_of, order_in_field, variable
from carev_sat.mathematics.powers import power_by_squaring, reduced_period
from carev_sat.mathematics.primes import least_power_reaching
from carev_sat.mathematics.recurrences import least_recurrence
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
    if not is_squarefree(automaton.states):
        return _by_matrix_powers(automaton, start, deadline)
    period = 1
    transient = 0
    for prime in primes_of(automaton.states):
        z = variable(prime)
        for factor, times in factors_of(_annihilator(automaton, start, prime, deadline)):
            if factor == z:
                transient = max(transient, times)
            else:
                # A repeated factor multiplies the order by the least power of p that is as large as its exponent.
                period = lcm(period, order_in_field(z, factor, deadline) * least_power_reaching(times, prime))
    return period, transient


def _run(automaton: Automaton, row: Row, prime: int, deadline: Deadline) -> Iterator[Any]:
    """The rows from this one on, as arrays mod the prime."""
    entry_type = np.int64 if automaton.states < _MOST_FOR_A_WORD else object
    while True:
        deadline.check()
        yield np.array(list(row), entry_type) % prime
        row = automaton.step(row, deadline)


def _annihilator(automaton: Automaton, start: Row, prime: int, deadline: Deadline) -> nmod_poly:
    """lcm(ν, z - 1), which has the order of ν. The least recurrence of each random sum of cells is a factor of it.

    With z - 1 among the factors the coefficients add up to 0, so a relation that holds for the first rows passes
    through an affine map, and holds for ever.
    """
    n = automaton.n
    rng = np.random.default_rng(0)
    # ν has a degree of at most n + 1, and twice as many terms give a recurrence.
    steps = 2 * n + 4
    found = variable(prime) - 1
    while True:
        weights = rng.integers(min(prime, _MOST_FOR_A_WORD), size=(_SUMS_WATCHED, n))
        sums = [weights @ row % prime for row in islice(_run(automaton, start, prime, deadline), steps)]
        for sequence in np.array(sums).T.tolist():
            factor = nmod_poly(least_recurrence(sequence, prime), prime)
            found *= factor // found.gcd(factor)
        terms = zip(coefficients(found), _run(automaton, start, prime, deadline), strict=False)
        if not np.any(sum(coefficient * row for coefficient, row in terms) % prime):
            return found


def _by_matrix_powers(automaton: Automaton, start: Row, deadline: Deadline) -> tuple[int, int]:
    """Every period divides the longest, so primes are taken out of that while the row still comes back."""
    parts, longest_transient = affine_cycles.parts_of(automaton, deadline)
    longest_period = lcm(*(max(part) for part in parts))
    residues = fmpz_mod_ctx(automaton.states)
    matrix = fmpz_mod_mat(affine_cycles.affine_matrix(automaton, automaton.states), residues)
    whole_lap = power_by_squaring(mul, matrix, longest_period, deadline)
    row = fmpz_mod_mat([[state] for state in (*start, 1)], residues)
    transient = 0
    while transient < longest_transient and whole_lap * row != row:
        row = matrix * row
        transient += 1

    def comes_back_after(steps: int) -> bool:
        return bool(power_by_squaring(mul, matrix, steps, deadline) * row == row)

    is_quick = longest_period < _QUICK_TO_FACTOR
    primes = primes_of(longest_period) if is_quick else hard_primes_of(longest_period, deadline)
    return reduced_period(longest_period, primes, comes_back_after), transient

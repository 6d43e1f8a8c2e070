"""Elimination in a band, mod a small prime. A row holds its weights from its first unknown on, and then its sides."""

import numpy as np

from carev_sat.kernels.jit import Array, kernel


@kernel
def eliminate(
    starts: Array, places: Array, weights: Array, sides: Array, pivots: Array, inverses: Array, first: int, stop: int
) -> bool:
    """Add equations `first` to `stop`, whose terms lie between their `starts`. False if they contradict the others.

    Row c of `pivots` starts with 1 once unknown c has an equation. Sums are reduced only when they are needed.
    """
    prime, count = len(inverses), sides.shape[1]
    band, is_consistent = pivots.shape[1] - count, True
    row, side = np.zeros(2 * band, np.int32), np.zeros(count, np.int32)
    for equation in range(first, stop):
        row[:], side[:] = 0, sides[equation]
        terms = range(starts[equation], starts[equation + 1])
        low = places[starts[equation]] if len(terms) else 0
        for term in terms:
            row[places[term] - low] = weights[term]
        is_placed = False
        for ahead in range(min(band, len(pivots) - low)):
            lead, pivot, rest = row[ahead] % prime, pivots[low + ahead], row[ahead : ahead + band]
            if lead and not pivot[0]:
                for k in range(band):
                    pivot[k] = rest[k] % prime * inverses[lead] % prime
                for k in range(count):
                    pivot[band + k] = side[k] % prime * inverses[lead] % prime
                is_placed = True
                break
            if lead:
                factor = np.int32(prime - lead)
                for k in range(band):
                    rest[k] += factor * np.int32(pivot[k])
                for k in range(count):
                    side[k] += factor * np.int32(pivot[band + k])
        for k in range(count):
            is_consistent &= is_placed or side[k] % prime == 0
    return is_consistent


@kernel
def substitute(pivots: Array, band: int, which: int, prime: int, values: Array) -> None:
    """`values` has the free unknowns, and `band` zeros after the last. It gets the others."""
    for place in range(len(pivots) - 1, -1, -1):
        if pivots[place, 0]:
            known = 0
            for k in range(1, band):
                known += pivots[place, k] * values[place + k]
            values[place] = (pivots[place, band + which] - known) % prime

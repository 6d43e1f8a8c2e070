"""Elimination in a band, mod a small prime. It is the compiled twin of `mathematics/elimination.py`.

Row c of `pivots` is the equation whose first unknown is c: `band` weights from that unknown on, and then its sides.
It starts with 1, or is all zeros while there is no such equation.
"""

import numpy as np

from carev_sat.kernels.jit import Array, kernel


@kernel
def eliminate(
    starts: Array, places: Array, weights: Array, sides: Array, pivots: Array, inverses: Array, first: int, stop: int
) -> bool:
    """Adds the equations from `first` up to `stop` to the pivots. It returns False if they contradict the others.

    The terms of equation e are the `places` and `weights` from `starts[e]` up to `starts[e + 1]`. `inverses` has the
    inverse of each residue. Sums are reduced only when they are needed.
    """
    prime = len(inverses)
    side_count = sides.shape[1]
    band = pivots.shape[1] - side_count
    # A pivot that starts at the end of the row's band reaches one band further.
    row = np.zeros(2 * band, np.int32)
    side = np.zeros(side_count, np.int32)
    is_consistent = True
    for equation in range(first, stop):
        row[:] = 0
        side[:] = sides[equation]
        terms = range(starts[equation], starts[equation + 1])
        first_place = places[starts[equation]] if len(terms) else 0
        for term in terms:
            row[places[term] - first_place] = weights[term]
        is_placed = False
        for ahead in range(min(band, len(pivots) - first_place)):
            lead = row[ahead] % prime
            if lead == 0:
                continue
            pivot = pivots[first_place + ahead]
            rest = row[ahead : ahead + band]
            if pivot[0] == 0:
                for k in range(band):
                    pivot[k] = rest[k] % prime * inverses[lead] % prime
                for k in range(side_count):
                    pivot[band + k] = side[k] % prime * inverses[lead] % prime
                is_placed = True
                break
            # Adding this multiple of the pivot clears the lead, and keeps all sums positive.
            factor = np.int32(prime - lead)
            for k in range(band):
                rest[k] += factor * np.int32(pivot[k])
            for k in range(side_count):
                side[k] += factor * np.int32(pivot[band + k])
        # An equation with no weight left says that each of its sides is zero.
        for k in range(side_count):
            is_consistent &= is_placed or side[k] % prime == 0
    return is_consistent


@kernel
def substitute(pivots: Array, band: int, which: int, prime: int, values: Array) -> None:
    """Solves for side `which`. `values` has the free unknowns and `band` zeros after the last, and gets the others."""
    for place in range(len(pivots) - 1, -1, -1):
        if pivots[place, 0]:
            known = 0
            for k in range(1, band):
                known += pivots[place, k] * values[place + k]
            values[place] = (pivots[place, band + which] - known) % prime

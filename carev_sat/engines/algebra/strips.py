"""A linear rule on tracks with an open boundary, at every length.

The equations so far put linear conditions on the last few cells. Those at one length fix those at the next, so they
recur in the end, and the verdicts with them. If ever the oldest of those cells is left free, two rows have met for
good, and no longer lattice is reversible.
"""

from __future__ import annotations

from flint import nmod_mat

from carev_sat.circuits.stencil import Weights
from carev_sat.engines.algebra.elimination import System
from carev_sat.engines.algebra.factoring import primes_of
from carev_sat.model.automaton import Automaton
from carev_sat.model.boundary import Boundary
from carev_sat.model.rows.cells import as_row
from carev_sat.results.spectrum import SizePattern, pattern_of_verdicts
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError

Rows = tuple[tuple[int, ...], ...]
# In entries of the matrices that are reduced. It takes about ten seconds.
_MOST_WORK = 3 * 10**7


def open_pattern(tracks: Automaton, deadline: Deadline) -> SizePattern:
    weights = tracks.stencil_weights
    assert weights is not None
    line = _Line(weights, tracks.boundary)
    verdicts = []
    for n in range(1, line.window):
        short = Automaton(tracks.map, tracks.lattice._replace(shape=(n,)))
        verdicts.append(System(short, [as_row([0] * short.n, short.states)], deadline).kernel_size == 1)
    primes = primes_of(tracks.states)
    state: tuple[Rows, ...] | None = tuple(_reduced(line.first, prime) for prime in primes)
    seen: dict[tuple[Rows, ...] | None, int] = {}
    while state not in seen:
        deadline.check()
        if len(seen) * len(primes) * max(line.unknowns, 16) ** 2 > _MOST_WORK:
            raise UndecidedError("with this boundary the pattern is too long to list; `verify` decides a shorter size")
        seen[state] = len(verdicts)
        pairs = list(zip(state or (), primes, strict=False))
        verdicts.append(
            bool(state) and all(len(_reduced(rows + line.last, prime)) == line.unknowns for rows, prime in pairs)
        )
        later = tuple(rows for each in pairs if (rows := line.advanced(*each)) is not None)
        state = later if len(later) == len(primes) else None
    return pattern_of_verdicts(verdicts, len(verdicts) - seen[state])


class _Line:
    """Equations are rows over the states of `window` cells, with the oldest first."""

    def __init__(self, weights: Weights, boundary: Boundary) -> None:
        self._weights, self._boundary, self._tracks = weights, boundary, len(weights)
        shifts = [0, *(neighbour.offsets[0] for track in weights for neighbour in track)]
        after, self.window = max(shifts), max(shifts) - min(shifts) + 1
        self.unknowns = self.window * self._tracks
        if self.unknowns**2 > _MOST_WORK // 10:
            raise UndecidedError(
                "with this boundary the strip is too wide for all its lengths; `verify` decides one size"
            )
        self.first = self._equations(range(self.window - after), self.window)
        self.last = self._equations(range(self.window - after, self.window), self.window)
        self._next = self._equations(range(self.window - after, self.window - after + 1), self.window + 1)

    def advanced(self, rows: Rows, prime: int) -> Rows | None:
        """With one more cell and its equations, and without the oldest cell. None if that one is left free."""
        tracks = self._tracks
        reduced = _reduced(tuple(row + (0,) * tracks for row in rows) + self._next, prime)
        if len(reduced) < tracks or not reduced[tracks - 1][tracks - 1]:
            return None
        return tuple(row[tracks:] for row in reduced[tracks:])

    def _equations(self, cells: range, n: int) -> Rows:
        rows = []
        for cell, track in ((cell, track) for cell in cells for track in self._weights):
            row = [0] * n * self._tracks
            for (layer, (shift,)), weight in track.items():
                if (source := self._boundary.source(cell + shift, n)) is not None:
                    row[source * self._tracks + layer] += weight
            rows.append(tuple(row))
        return tuple(rows)


def _reduced(rows: Rows, prime: int) -> Rows:
    """The reduced echelon form, which is the same for equations with the same solutions."""
    if not rows:
        return ()
    matrix, rank = nmod_mat(rows, prime).rref()
    return tuple(tuple(map(int, row)) for row in matrix.tolist()[:rank])

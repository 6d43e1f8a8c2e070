"""A linear rule on tracks with an open boundary, at every length.

The equations so far put linear conditions on the last few cells. Those at one length fix those at the next, so they
recur in the end, and the verdicts with them. If ever the oldest of those cells is left free, two rows have met for
good, and no longer lattice is reversible.
"""

from __future__ import annotations

from itertools import product

from flint import nmod_mat

from carev_sat.circuits.stencil import Weights
from carev_sat.engines.algebra.elimination import System
from carev_sat.mathematics.factoring import primes_of
from carev_sat.model.automaton import Automaton
from carev_sat.model.boundary import Boundary
from carev_sat.model.rows.cells import as_row
from carev_sat.results.spectrum import SizePattern, pattern_of_verdicts
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError

# Each has a weight for every state of a few cells, with the oldest cell first.
Equations = tuple[tuple[int, ...], ...]
# The reduced equations on the last few cells, for each prime of d. It is None once a cell has been left free.
Conditions = tuple[Equations, ...] | None
# In entries of the matrices that are reduced. It takes about ten seconds.
_MOST_WORK = 3 * 10**7
_LEAST_COUNTED_UNKNOWNS = 16


def open_pattern(tracks: Automaton, weights: Weights, deadline: Deadline) -> SizePattern:
    """The lengths at which it is reversible. `weights` are those of its stencil."""
    window = _Window(weights, tracks.boundary, primes_of(tracks.states))
    verdicts = [_is_reversible_at(tracks, length, deadline) for length in range(1, window.cells)]
    conditions = window.first_conditions()
    # For the conditions met so far, the index of their verdict.
    seen: dict[Conditions, int] = {}
    while conditions not in seen:
        deadline.check()
        if len(seen) * window.work_of_a_step > _MOST_WORK:
            raise UndecidedError(
                "with this boundary the pattern is too long to list", mend="`verify` decides a shorter size"
            )
        seen[conditions] = len(verdicts)
        verdicts.append(window.is_fixed_by_the_end(conditions))
        conditions = window.advanced(conditions)
    return pattern_of_verdicts(verdicts, len(verdicts) - seen[conditions])


def _is_reversible_at(tracks: Automaton, length: int, deadline: Deadline) -> bool:
    short = Automaton(tracks.map, tracks.lattice._replace(shape=(length,)))
    return System(short, [as_row([0] * short.n, short.states)], deadline).kernel_size == 1


class _Window:
    """The last few `cells`, which are as many as one cell reads."""

    def __init__(self, weights: Weights, boundary: Boundary, primes: list[int]) -> None:
        self._weights = weights
        self._boundary = boundary
        self._primes = primes
        self._tracks = len(weights)
        shifts = [0, *(neighbour.offsets[0] for track in weights for neighbour in track)]
        self.cells = max(shifts) - min(shifts) + 1
        self._unknowns = self.cells * self._tracks
        if self._unknowns**2 > _MOST_WORK // 10:
            raise UndecidedError(
                "with this boundary the strip is too wide for all its lengths", mend="`verify` decides one size"
            )
        self.work_of_a_step = len(primes) * max(self._unknowns, _LEAST_COUNTED_UNKNOWNS) ** 2
        # The cells before this one read nothing to the right of the window.
        first_open = self.cells - max(shifts)
        self._at_the_start = self._equations(range(first_open), self.cells)
        self._at_the_end = self._equations(range(first_open, self.cells), self.cells)
        self._of_one_more_cell = self._equations(range(first_open, first_open + 1), self.cells + 1)

    def first_conditions(self) -> Conditions:
        return tuple(_reduced(self._at_the_start, prime) for prime in self._primes)

    def is_fixed_by_the_end(self, conditions: Conditions) -> bool:
        """Whether only zeros meet the conditions, if the lattice ends here."""
        if conditions is None:
            return False
        return all(
            len(_reduced(equations + self._at_the_end, prime)) == self._unknowns
            for equations, prime in zip(conditions, self._primes, strict=True)
        )

    def advanced(self, conditions: Conditions) -> Conditions:
        """The conditions with one more cell and its equations, and without the oldest cell."""
        if conditions is None:
            return None
        tracks = self._tracks
        later = []
        for equations, prime in zip(conditions, self._primes, strict=True):
            widened = tuple(equation + (0,) * tracks for equation in equations)
            reduced = _reduced(widened + self._of_one_more_cell, prime)
            # The oldest cell is fixed iff each of its tracks has a pivot.
            if len(reduced) < tracks or not reduced[tracks - 1][tracks - 1]:
                return None
            later.append(tuple(equation[tracks:] for equation in reduced[tracks:]))
        return tuple(later)

    def _equations(self, cells: range, length: int) -> Equations:
        """Those of these cells, on a lattice of this length."""
        equations = []
        for cell, weights in product(cells, self._weights):
            equation = [0] * (length * self._tracks)
            for (track, (shift,)), weight in weights.items():
                source = self._boundary.source(cell + shift, length)
                if source is not None:
                    equation[source * self._tracks + track] += weight
            equations.append(tuple(equation))
        return tuple(equations)


def _reduced(equations: Equations, prime: int) -> Equations:
    """The reduced echelon form, which is the same for equations with the same solutions."""
    if not equations:
        return ()
    matrix, rank = nmod_mat(equations, prime).rref()
    return tuple(tuple(map(int, row)) for row in matrix.tolist()[:rank])

"""Solving the cells' affine equations mod d, for lists of rules, shifts and short lattices.

Each equation is kept from its first unknown to its last, so a band stays a band. The echelon form is Howell's:
any values of the later unknowns that satisfy their equations extend to a solution, even mod a composite.
"""

import random
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from math import gcd, prod
from operator import mul
from typing import TYPE_CHECKING

from carev_sat.engines.algebra.sizing import MAX_ELIMINATED_CELLS
from carev_sat.mathematics.primes import is_small_prime
from carev_sat.model.automaton import Automaton
from carev_sat.model.lattice import Lattice
from carev_sat.model.rows.cells import Row, as_row
from carev_sat.model.rows.configuration import Configuration, from_cells
from carev_sat.results.evidence import Argument
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import FaultError, UndecidedError

if TYPE_CHECKING:
    from carev_sat.engines.algebra.compiled import CompiledEchelon

_MAX_STORED = 4 * 10**7
_CHECKED_BITS = 20
_STEPS_WORTH_COMPILING = 2 * 10**6


class System:
    """The rows that map to each of `images`. `count` is how many each has, or 0 if one has none."""

    def __init__(
        self, automaton: Automaton, images: Sequence[Row], deadline: Deadline, less_identity: bool = False
    ) -> None:
        """With `less_identity`, the map is x ↦ F(x) - x."""
        n, self._states, self._deadline = automaton.n, automaton.states, deadline
        if n > MAX_ELIMINATED_CELLS and automaton.stencil:
            raise UndecidedError(f"the equations are solved for up to {MAX_ELIMINATED_CELLS:,} cells")
        cells = _in_a_band(automaton.lattice)
        self._places = sorted(range(n), key=cells.__getitem__)
        self._echelon = _echelon_for(automaton, deadline)
        for cell in cells:
            deadline.check()
            constant, weights = automaton.affine_at(cell)
            if less_identity:
                weights = weights | {cell: (weights.get(cell, 0) - 1) % self._states}
            sides = [(image[cell] - constant) % self._states for image in images]
            self._echelon.add({self._places[source]: weight for source, weight in weights.items() if weight}, sides)
            if self._echelon.stored > _MAX_STORED:
                raise UndecidedError("the equations did not fit the memory allowed")
        self._choices = [self._echelon.choices(place) for place in range(n)]
        self.kernel_size = prod(size ** self._choices.count(size) for size in set(self._choices))
        self.count = self.kernel_size if self._echelon.consistent else 0

    def solutions(self, which: int = 0) -> Iterator[Row]:
        """The predecessors of `images[which]`."""
        for number in range(self.count):
            self._deadline.check()
            picks = []
            for size in self._choices:
                number, pick = divmod(number, size)
                picks.append(pick)
            values = self._echelon.solution(which, picks)
            yield as_row(map(values.__getitem__, self._places), self._states)


def _in_a_band(lattice: Lattice) -> Sequence[int]:
    """An order that keeps neighbours close: along the longest axis, and on a ring from both ends in turn."""
    shape = lattice.shape
    axis = max(range(len(shape)), key=shape.__getitem__)
    length, stride = shape[axis], prod(shape[axis + 1 :])
    along = (
        [length - 1 - at // 2 if at % 2 else at // 2 for at in range(length)]
        if lattice.boundary.is_ring
        else range(length)
    )
    if lattice.n == length:
        return along
    across = [start + rest for start in range(0, lattice.n, length * stride) for rest in range(stride)]
    return [cell + at * stride for at in along for cell in across]


def _echelon_for(automaton: Automaton, deadline: Deadline) -> "_Binary | ModularEchelon | CompiledEchelon":
    states, across = automaton.states, automaton.n // max(automaton.lattice.shape)
    is_a_small_odd_prime = states > 2 and is_small_prime(states)
    if is_a_small_odd_prime and automaton.n * across**2 > _STEPS_WORTH_COMPILING:
        from carev_sat.engines.algebra.compiled import CompiledEchelon

        return CompiledEchelon(states, automaton.n, deadline)
    return _Binary() if states == 2 else ModularEchelon(states)


def kernel_vector(automaton: Automaton, deadline: Deadline) -> Configuration | Argument:
    """If there is none, random rows must all have a predecessor. A singular map passes that once in 2^20 times."""
    n, states, rng = automaton.n, automaton.states, random.Random(0)
    least_prime = next((prime for prime in range(2, 100) if states % prime == 0), 101)
    # A singular map misses at least 1 - 1/p of all rows, for a prime p of d.
    trials = -(-_CHECKED_BITS // (least_prime.bit_length() - 1))
    images = [as_row((rng.randrange(states) for _ in range(n)), states) for _ in deadline.watched(range(trials))]
    system = System(automaton, images, deadline)
    if system.kernel_size > 1:
        solutions = System(automaton, [automaton.step(as_row([0] * n, states))], deadline).solutions()
        return from_cells(next(filter(any, solutions)))
    if not system.count or any(automaton.step(next(system.solutions(i))) != image for i, image in enumerate(images)):
        raise FaultError("a row that elimination found does not replay")
    return Argument.RANDOM_ROWS


class _Binary:
    """Bit k of an equation is the weight of the k-th unknown from its first. Bit j of its sides is for image j."""

    def __init__(self) -> None:
        self.consistent, self.stored = True, 0
        self._pivots: dict[int, tuple[int, int]] = {}

    def add(self, weights: dict[int, int], sides: list[int]) -> None:
        first = min(weights, default=0)
        row, side = sum(1 << place - first for place in weights), sum(bit << j for j, bit in enumerate(sides))
        while row:
            zeros = (row & -row).bit_length() - 1
            first, row = first + zeros, row >> zeros
            if first not in self._pivots:
                self._pivots[first] = row, side
                self.stored += row.bit_length() // 64
                return
            row, side = row ^ self._pivots[first][0], side ^ self._pivots[first][1]
        self.consistent &= not side

    def choices(self, place: int) -> int:
        return 1 if place in self._pivots else 2

    def solution(self, which: int, picks: list[int]) -> list[int]:
        """Back substitution. `later` holds the values of the unknowns after this one, as far as an equation reads."""
        values, later = list(picks), 0
        reach = (1 << max((row.bit_length() for row, _ in self._pivots.values()), default=0)) - 1
        for place in reversed(range(len(picks))):
            later = later << 1 & reach
            if place in self._pivots:
                row, side = self._pivots[place]
                values[place] = ((row & later).bit_count() ^ side >> which) & 1
            later |= values[place]
        return values


class ModularEchelon:
    """An equation is its sides and then its weights. A pivot's first weight divides the modulus."""

    def __init__(self, modulus: int) -> None:
        self.consistent, self.stored = True, 0
        self._modulus, self._sides = modulus, 0
        self._pivots: dict[int, list[int]] = {}

    def add(self, weights: dict[int, int], sides: list[int]) -> None:
        lead = self._sides = len(sides)
        first = min(weights, default=0)
        row = sides + [weights.get(place, 0) for place in range(first, max(weights, default=-1) + 1)]
        # Bézout's identity mixes the row and the pivot into a pivot with their gcd, and a row that starts later.
        while (start := next((k for k in range(lead, len(row)) if row[k]), None)) is not None:
            del row[lead:start]
            first += start - lead
            pivot = self._pivot(first)
            a, b = pivot[lead], row[lead]
            common = gcd(a, b)
            if common < a:
                t = pow(b // common, -1, a // common)
                self._pivots[first] = self._mixed((common - t * b) // a, pivot, t, row)
                self.stored += 4 * len(row)
            row = self._mixed(-(b // common), pivot, a // common, row)
        self.consistent &= not any(row)

    def choices(self, place: int) -> int:
        return self._pivot(place)[self._sides]

    def solution(self, which: int, picks: list[int]) -> list[int]:
        values, lead = [0] * len(picks), self._sides
        for place in reversed(range(len(picks))):
            row = self._pivot(place)
            rest = row[which] - sum(map(mul, row[lead + 1 :], values[place + 1 : place + len(row) - lead]))
            values[place] = (rest % self._modulus + picks[place] * self._modulus) // row[lead]
        return values

    def _pivot(self, place: int) -> list[int]:
        """Where there is none, d·x = 0 stands in."""
        return self._pivots.get(place) or [0] * self._sides + [self._modulus]

    def _mixed(self, s: int, ours: list[int], t: int, theirs: list[int]) -> list[int]:
        return [(s * a + t * b) % self._modulus for a, b in zip_longest(ours, theirs, fillvalue=0)]

"""Linear equations mod any number, solved by Gaussian elimination as they arrive.

The unknowns have places from 0 on. An equation has a weight for some of them, and one right-hand side for each of
several systems that are solved at once. It is kept only from its first unknown to its last, so a band stays a band.
A *pivot* is an equation that has been kept; no two start with the same unknown.

The echelon form is Howell's: any values of the later unknowns that satisfy their pivots extend to a solution, even
mod a composite. So the solutions are counted and listed by the choices that each unknown has, given the later ones.
"""

from collections.abc import Iterable
from itertools import zip_longest
from math import gcd
from operator import mul
from typing import Protocol

# A list of its rows.
Matrix = list[list[int]]
_BITS_OF_A_WORD = 64
# A Python integer in a list takes about this much memory.
_WORDS_OF_A_WEIGHT = 4


class Echelon(Protocol):
    # About how much memory the pivots take, in machine words.
    stored: int

    @property
    def consistent(self) -> bool:
        """Whether every one of the systems has a solution."""

    def add(self, weights: dict[int, int], sides: list[int]) -> None:
        """Adds an equation, by the weight of each place and its side in each system. All are reduced residues."""

    def choices(self, place: int) -> int:
        """How many values this unknown can take, once the later ones are fixed."""

    def solution(self, which: int, picks: list[int]) -> list[int]:
        """A solution of system number `which`. Each unknown has a pick, which is below the number of its choices."""


def echelon_for(modulus: int, unknowns: int) -> Echelon:
    if modulus == 2:
        return BinaryEchelon(unknowns)
    return ModularEchelon(modulus)


def kernel_vector(matrix: Matrix, prime: int) -> list[int] | None:
    """A vector that a square matrix takes to zero mod a prime, or None if only zero is such.

    It is 1 at the first column that depends on those before it, and 0 at all later ones.
    """
    size = len(matrix)
    echelon = echelon_for(prime, size)
    for row in matrix:
        echelon.add({place: weight % prime for place, weight in enumerate(row) if weight % prime}, [0])
    for place in range(size):
        if echelon.choices(place) > 1:
            return echelon.solution(0, _unit_vector(place, size))
    return None


def inverse_matrix(matrix: Matrix, modulus: int) -> Matrix:
    """For a square matrix that has an inverse. Column j of that is the vector which the matrix takes to unit j."""
    size = len(matrix)
    echelon = echelon_for(modulus, size)
    for index, row in enumerate(matrix):
        weights = {place: weight % modulus for place, weight in enumerate(row) if weight % modulus}
        echelon.add(weights, _unit_vector(index, size))
    columns = [echelon.solution(which, [0] * size) for which in range(size)]
    return [list(row) for row in zip(*columns, strict=True)]


def _unit_vector(place: int, size: int) -> list[int]:
    vector = [0] * size
    vector[place] = 1
    return vector


class ModularEchelon:
    """An equation is a list of its sides and then its weights. A pivot's first weight divides the modulus."""

    def __init__(self, modulus: int) -> None:
        self.consistent = True
        self.stored = 0
        self._modulus = modulus
        # The index of an equation's first weight, which is the number of its sides.
        self._lead = 0
        self._pivots: dict[int, list[int]] = {}

    def add(self, weights: dict[int, int], sides: list[int]) -> None:
        lead = self._lead = len(sides)
        first = min(weights, default=0)
        last = max(weights, default=-1)
        row = sides + [weights.get(place, 0) for place in range(first, last + 1)]
        while (start := next((k for k in range(lead, len(row)) if row[k]), None)) is not None:
            del row[lead:start]
            first += start - lead
            pivot = self._pivot(first)
            # By Bézout's identity s·a + t·b = gcd(a, b), the two mix into a pivot that starts with the gcd,
            # and a row that starts later.
            a, b = pivot[lead], row[lead]
            common = gcd(a, b)
            if common < a:
                t = pow(b // common, -1, a // common)
                s = (common - t * b) // a
                self._pivots[first] = self._mixed(s, pivot, t, row)
                self.stored += _WORDS_OF_A_WEIGHT * len(row)
            row = self._mixed(-(b // common), pivot, a // common, row)
        # No weight is left, so the equation says that each side is zero.
        if any(row):
            self.consistent = False

    def choices(self, place: int) -> int:
        return self._pivot(place)[self._lead]

    def solution(self, which: int, picks: list[int]) -> list[int]:
        lead, modulus = self._lead, self._modulus
        values = [0] * len(picks)
        for place in reversed(range(len(picks))):
            row = self._pivot(place)
            later_values = values[place + 1 : place + len(row) - lead]
            rest = (row[which] - sum(map(mul, row[lead + 1 :], later_values))) % modulus
            values[place] = (rest + picks[place] * modulus) // row[lead]
        return values

    def _pivot(self, place: int) -> list[int]:
        """Where there is none, modulus·x = 0 stands in, which holds for every x."""
        return self._pivots.get(place) or [0] * self._lead + [self._modulus]

    def _mixed(self, s: int, ours: list[int], t: int, theirs: list[int]) -> list[int]:
        """The equation s·ours + t·theirs."""
        return [(s * a + t * b) % self._modulus for a, b in zip_longest(ours, theirs, fillvalue=0)]


class BinaryEchelon:
    """The same mod 2, where one XOR of integers adds two whole equations.

    The weights are the bits of `row << shift`, with the first unknown as the top bit and the last as bit 0. The shift
    is kept apart, so that an equation takes only as many bits as its band. Bit j of `sides` is for system j.
    """

    def __init__(self, unknowns: int) -> None:
        self.consistent = True
        self.stored = 0
        self._unknowns = unknowns
        # Each pivot's row, shift and sides, by the bit length of `row << shift`.
        self._pivots: dict[int, tuple[int, int, int]] = {}

    def add(self, weights: dict[int, int], sides: list[int]) -> None:
        """No weight may be zero."""
        last = max(weights, default=0)
        row = sum(1 << (last - place) for place in weights)
        self.add_bits(row, self._unknowns - 1 - last, sum(bit << j for j, bit in enumerate(sides)))

    def add_bits(self, row: int, shift: int, sides: int) -> None:
        pivots = self._pivots
        while row:
            length = row.bit_length() + shift
            if length not in pivots:
                # Dropping low zeros keeps a band narrow. A dense matrix is quicker with all its shifts left at 0.
                if shift:
                    zeros = (row & -row).bit_length() - 1
                    row >>= zeros
                    shift += zeros
                pivots[length] = row, shift, sides
                self.stored += (length - shift) // _BITS_OF_A_WORD
                return
            pivot, pivot_shift, pivot_sides = pivots[length]
            sides ^= pivot_sides
            if pivot_shift == shift:
                row ^= pivot
            elif pivot_shift > shift:
                row ^= pivot << (pivot_shift - shift)
            else:
                row = (row << (shift - pivot_shift)) ^ pivot
                shift = pivot_shift
        if sides:
            self.consistent = False

    @property
    def rank(self) -> int:
        return len(self._pivots)

    def pivots(self) -> Iterable[tuple[int, int]]:
        """The weights and the sides of each, as bits. The one with the lowest top bit comes first."""
        return ((row << shift, sides) for _, (row, shift, sides) in sorted(self._pivots.items()))

    def choices(self, place: int) -> int:
        return 1 if self._unknowns - place in self._pivots else 2

    def solution(self, which: int, picks: list[int]) -> list[int]:
        pivots, values = self._pivots, list(picks)
        band = max((row.bit_length() for row, _, _ in pivots.values()), default=1)
        top_bit = 1 << (band - 1)
        # The values of the `band` unknowns from this one on, which is on top.
        window = 0
        for length, place in enumerate(reversed(range(self._unknowns)), 1):
            window >>= 1
            if length in pivots:
                row, shift, sides = pivots[length]
                known_terms = row & (window >> (band - length + shift))
                values[place] = (known_terms.bit_count() ^ (sides >> which)) & 1
            if values[place]:
                window |= top_bit
        return values

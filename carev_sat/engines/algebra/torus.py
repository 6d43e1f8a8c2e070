"""A linear rule on a torus, or on a ring of several tracks.

Theorem. Mod a prime p, it is reversible iff its determinant has no zero whose coordinates are roots of unity of
the sides' orders. The power of p in a side does not matter, since s^(pw) - 1 = (s^w - 1)^p. So put a root for each
short side in one field, and ask whether what is left is coprime to tⁿ - 1, where n is the longest side.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from math import gcd, lcm, prod
from operator import mul
from typing import Any, NamedTuple

from flint import fmpz_mod_poly_ctx, fmpz_poly, fq_default_ctx, fq_default_poly_ctx, nmod_mat, nmod_poly

from carev_sat.circuits.stencil import Weights
from carev_sat.engines.algebra.factoring import small_primes_of
from carev_sat.engines.algebra.sequences import coefficients
from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.cells import as_row
from carev_sat.model.rows.tiling import Tiling
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import FaultError
from carev_sat.runtime.limits import MAX_SPELLED_CELLS


class Slice(NamedTuple):
    """The rule at one choice of roots, ζ^e for each e of `exponents`, which stands for so many `conjugates`.

    `matrix` and `determinant` are over polynomials in t, the shift along the long axis, up to a power of t.
    """

    exponents: tuple[int, ...]
    conjugates: int
    matrix: list[list[Any]]
    determinant: Any


class Torus:
    def __init__(self, automaton: Automaton, prime: int, long_axis: int) -> None:
        weights = automaton.stencil_weights
        assert weights is not None
        self._automaton, self._weights, self._prime, self._long_axis = automaton, weights, prime, long_axis
        shape = automaton.lattice.shape
        self._length, self._short_axes = shape[long_axis], [axis for axis in range(len(shape)) if axis != long_axis]
        self._sides = [shape[axis] // gcd(shape[axis], prime ** shape[axis].bit_length()) for axis in self._short_axes]
        # ζ is a root of unity of this order, and the field is the least that has it.
        self._order = lcm(*self._sides)
        least = nmod_poly(fmpz_poly.cyclotomic(self._order).coeffs(), prime).factor()[1][0][0]
        modulus = fmpz_mod_poly_ctx(prime)(coefficients(least))
        self._field = fq_default_ctx(modulus=modulus, fq_type="FQ_NMOD", check_modulus=False)
        self._ring, self._degree = fq_default_poly_ctx(self._field), least.degree()
        root = self._field.gen() if self._degree > 1 else self._field(-int(least[0]))
        self._powers = [self._field.one()]
        for _ in range(self._order - 1):
            self._powers.append(self._powers[-1] * root)

    def slices(self, deadline: Deadline) -> Iterator[Slice]:
        seen: set[tuple[int, ...]] = set()
        for first in product(*(range(0, self._order, self._order // side) for side in self._sides)):
            before, exponents = len(seen), first
            while exponents not in seen:
                seen.add(exponents)
                exponents = tuple(each * self._prime % self._order for each in exponents)
            if len(seen) > before:
                matrix = self._matrix(self._weights, first)
                yield Slice(first, len(seen) - before, matrix, _determinant(matrix, deadline))

    def common_factor(self, piece: Slice, deadline: Deadline) -> Any | None:
        """That of the determinant and tⁿ - 1. None stands for all of tⁿ - 1, which may be too long to write."""
        if piece.determinant.is_zero():
            return None
        if piece.determinant.degree() == 0:
            return self._ring.one()
        deadline.check()
        return piece.determinant.gcd(self._power_of_t(self._length, piece.determinant) - 1)

    def norm(self, piece: Slice, deadline: Deadline) -> nmod_poly:
        """The product of the determinant's conjugates, which has the same orders of roots, and is over F_p."""
        terms = piece.determinant.coeffs()
        terms = terms[next((power for power, each in enumerate(terms) if each != 0), 0) :]
        found = self._ring.one()
        for _ in deadline.watched(range(piece.conjugates)):
            found, terms = found * self._ring(terms), [each.frobenius() for each in terms]
        return nmod_poly([int(each.to_list()[0]) for each in found.coeffs()], self._prime)

    def kernel_tile(self, piece: Slice, common: Any | None, deadline: Deadline) -> Tiling | None:
        """A row that the rule takes to zero, from a root τ of the common factor. None if its tile is too large.

        Its cell at (i, j) is one coordinate of v·ζ^(e·i)·τ^j, where the matrix takes v to zero.
        """
        factors = [self._ring([-1, 1])] if common is None else [factor for factor, _ in common.factor()[1]]
        period, factor = min(((self._period(each), each) for each in factors), key=lambda each: each[0])
        shape = [self._order // gcd(each, self._order) for each in piece.exponents]
        if prod(shape) * period * len(piece.matrix) > MAX_SPELLED_CELLS:
            return None
        across = [sum(map(mul, piece.exponents, position)) for position in product(*map(range, shape))]
        first_coordinates = [int(each.to_list()[0]) for each in self._powers]
        readers = nmod_mat(
            [[first_coordinates[(e + k) % self._order] for k in range(self._degree)] for e in across], self._prime
        )
        tile, scale = list[int](), self._automaton.states // self._prime
        inner = prod(shape[self._long_axis :])
        for value in _null_vector(piece.matrix, factor):
            along = []
            for _ in deadline.watched(range(period)):
                along.append(list(map(int, value.constant_coefficient().to_list())))
                value = value.left_shift(1) % factor
            cells = (readers * nmod_mat(along, self._prime).transpose()).entries()
            # The long axis goes back to its place among the others.
            places = product(range(0, len(across), inner), range(period), range(inner))
            tile += [int(cells[(outer + rest) * period + own]) * scale for outer, own, rest in places]
        shape.insert(self._long_axis, period)
        return Tiling((), as_row(tile, self._automaton.states), tuple(shape), self._automaton.lattice.shape)

    def _matrix(self, weights: Weights, exponents: tuple[int, ...]) -> list[list[Any]]:
        shifts = [neighbour.offsets[self._long_axis] for track in weights for neighbour in track]
        low, high = min(shifts, default=0), max(shifts, default=0)
        entries = [[[self._field.zero()] * (high - low + 1) for _ in weights] for _ in weights]
        for row, track in zip(entries, weights, strict=True):
            for (source, offsets), weight in track.items():
                turn = sum(each * offsets[axis] for each, axis in zip(exponents, self._short_axes, strict=True))
                row[source][offsets[self._long_axis] - low] += self._powers[turn % self._order] * (weight % self._prime)
        return [list(map(self._ring, row)) for row in entries]

    def _power_of_t(self, exponent: int, modulus: Any) -> Any:
        return (self._ring.gen() % modulus).pow_mod(exponent, modulus)

    def _period(self, factor: Any) -> int:
        period = self._length
        for prime in small_primes_of(period):
            while period % prime == 0 and self._power_of_t(period // prime, factor).is_one():
                period //= prime
        return period


def _determinant(matrix: list[list[Any]], deadline: Deadline) -> Any:
    """Up to its sign, by Bareiss's elimination, whose divisions are exact."""
    rows, previous = [list(row) for row in matrix], matrix[0][0].context().one()
    while rows:
        deadline.check()
        rows.sort(key=lambda row: row[0].is_zero())
        (pivot, *rest), *others = rows
        if pivot.is_zero():
            return pivot
        rows = [[(pivot * a - first * b) // previous for a, b in zip(row, rest, strict=True)] for first, *row in others]
        previous = pivot
    return previous


def _null_vector(matrix: list[list[Any]], irreducible: Any) -> list[Any]:
    """Mod a polynomial that divides the determinant. One of its entries is 1."""
    rows, one = [[entry % irreducible for entry in row] for row in matrix], irreducible.context().one()
    for column in range(len(rows)):
        rows[column:] = sorted(rows[column:], key=lambda row: row[column].is_zero())
        if rows[column][column].is_zero():
            return [-row[column] for row in rows[:column]] + [one] + [one * 0] * (len(rows) - column - 1)
        scale = rows[column][column].inverse_mod(irreducible)
        pivot = [entry * scale % irreducible for entry in rows[column]]
        rows = [[(a - row[column] * b) % irreducible for a, b in zip(row, pivot, strict=True)] for row in rows]
        rows[column] = pivot
    raise FaultError("the matrix is regular at a root of its determinant")

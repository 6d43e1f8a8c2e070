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
from typing import NamedTuple

from flint import fmpz_mod_poly_ctx, fmpz_poly, fq_default_ctx, fq_default_poly_ctx, nmod_mat, nmod_poly

from carev_sat.circuits.stencil import Weights
from carev_sat.mathematics.factoring import quick_factors_of
from carev_sat.mathematics.polynomial_matrices import Matrix, Polynomial, determinant, null_vector
from carev_sat.mathematics.polynomials import coefficients, factors_of
from carev_sat.mathematics.powers import reduced_period
from carev_sat.mathematics.primes import prime_part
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
    matrix: Matrix
    determinant: Polynomial


class Torus:
    """The rule mod one prime of its `states`."""

    def __init__(self, weights: Weights, shape: tuple[int, ...], states: int, prime: int, long_axis: int) -> None:
        self._weights = weights
        self._shape = shape
        self._states = states
        self._prime = prime
        self._long_axis = long_axis
        self._length = shape[long_axis]
        self._short_axes = [axis for axis in range(len(shape)) if axis != long_axis]
        self._sides = [shape[axis] // prime_part(shape[axis], prime) for axis in self._short_axes]
        # ζ is a root of unity of this order, and the field is the least that has it.
        self._order = lcm(*self._sides)
        cyclotomic = nmod_poly(fmpz_poly.cyclotomic(self._order).coeffs(), prime)
        irreducible, _ = factors_of(cyclotomic)[0]
        modulus = fmpz_mod_poly_ctx(prime)(coefficients(irreducible))
        self._field = fq_default_ctx(modulus=modulus, fq_type="FQ_NMOD", check_modulus=False)
        self._field_degree = irreducible.degree()
        self._polynomials = fq_default_poly_ctx(self._field)
        zeta = self._field.gen()
        if self._field_degree == 1:
            zeta = self._field(-int(irreducible[0]))
        self._powers_of_zeta = [self._field.one()]
        for _ in range(self._order - 1):
            self._powers_of_zeta.append(self._powers_of_zeta[-1] * zeta)

    def slices(self, deadline: Deadline) -> Iterator[Slice]:
        """One for each set of conjugate choices of roots. Raising all roots to the power p gives a conjugate."""
        seen: set[tuple[int, ...]] = set()
        exponents_by_side = [range(0, self._order, self._order // side) for side in self._sides]
        for exponents in product(*exponents_by_side):
            if exponents in seen:
                continue
            conjugates = 0
            conjugate = exponents
            while conjugate not in seen:
                seen.add(conjugate)
                conjugates += 1
                conjugate = tuple(each * self._prime % self._order for each in conjugate)
            matrix = self._matrix(exponents)
            yield Slice(exponents, conjugates, matrix, determinant(matrix, deadline))

    def common_factor(self, piece: Slice, deadline: Deadline) -> Polynomial | None:
        """That of the determinant and tⁿ - 1. None stands for all of tⁿ - 1, which may be too long to write."""
        if piece.determinant.is_zero():
            return None
        if piece.determinant.degree() == 0:
            return self._polynomials.one()
        deadline.check()
        return piece.determinant.gcd(self._power_of_t(self._length, piece.determinant) - 1)

    def norm(self, piece: Slice, deadline: Deadline) -> nmod_poly:
        """The product of the determinant's conjugates, which has the same orders of roots, and is over F_p."""
        terms = piece.determinant.coeffs()
        lowest_power = next((power for power, each in enumerate(terms) if each != 0), 0)
        terms = terms[lowest_power:]
        norm = self._polynomials.one()
        for _ in deadline.watched(range(piece.conjugates)):
            norm = norm * self._polynomials(terms)
            terms = [each.frobenius() for each in terms]
        return nmod_poly([int(each.to_list()[0]) for each in norm.coeffs()], self._prime)

    def kernel_tile(self, piece: Slice, common: Polynomial | None, deadline: Deadline) -> Tiling | None:
        """A row that the rule takes to zero, from a root τ of the common factor. None if its tile is too large.

        Its cell at (i, j) is one coordinate of v·ζ^(e·i)·τ^j, where the matrix takes v to zero.
        """
        period, factor = self._factor_of_least_period(common)
        tile_shape = [self._order // gcd(each, self._order) for each in piece.exponents]
        if prod(tile_shape) * period * len(piece.matrix) > MAX_SPELLED_CELLS:
            return None
        vector = null_vector(piece.matrix, factor)
        if vector is None:
            raise FaultError("the matrix is regular at a root of its determinant")
        across = self._readers(piece.exponents, tile_shape)
        # The long axis goes back to its place among the others, so `inner` cells lie between two of its steps.
        inner = prod(tile_shape[self._long_axis :])
        scale = self._states // self._prime
        tile: list[int] = []
        for entry in vector:
            along = self._along_the_long_axis(entry, factor, period, deadline)
            cells = (across * along.transpose()).entries()
            places = product(range(0, across.nrows(), inner), range(period), range(inner))
            tile += [int(cells[(outer + rest) * period + step]) * scale for outer, step, rest in places]
        tile_shape.insert(self._long_axis, period)
        return Tiling((), as_row(tile, self._states), tuple(tile_shape), self._shape)

    def _factor_of_least_period(self, common: Polynomial | None) -> tuple[int, Polynomial]:
        """The least period of t mod an irreducible factor, and that factor."""
        factors = [self._polynomials([-1, 1])]
        if common is not None:
            factors = [factor for factor, _ in factors_of(common)]
        return min(((self._period(factor), factor) for factor in factors), key=lambda each: each[0])

    def _period(self, factor: Polynomial) -> int:
        def is_period(exponent: int) -> bool:
            return bool(self._power_of_t(exponent, factor).is_one())

        return reduced_period(self._length, quick_factors_of(self._length), is_period)

    def _readers(self, exponents: tuple[int, ...], short_sides: list[int]) -> nmod_mat:
        """A row for each position i across the tile. It takes an element y to the first coordinate of ζ^(e·i)·y."""
        first_coordinates = [int(each.to_list()[0]) for each in self._powers_of_zeta]
        turns = (sum(map(mul, exponents, position)) for position in product(*map(range, short_sides)))
        rows = [[first_coordinates[(turn + k) % self._order] for k in range(self._field_degree)] for turn in turns]
        return nmod_mat(rows, self._prime)

    def _along_the_long_axis(self, entry: Polynomial, factor: Polynomial, period: int, deadline: Deadline) -> nmod_mat:
        """Row j has the coordinates of the constant term of entry·t^j mod the factor."""
        rows = []
        for _ in deadline.watched(range(period)):
            rows.append(list(map(int, entry.constant_coefficient().to_list())))
            entry = entry.left_shift(1) % factor
        return nmod_mat(rows, self._prime)

    def _matrix(self, exponents: tuple[int, ...]) -> Matrix:
        """The entry in row r and column c is what track r reads of track c."""
        weights = self._weights
        shifts = [neighbour.offsets[self._long_axis] for track in weights for neighbour in track]
        low, high = min(shifts, default=0), max(shifts, default=0)
        entries = [[[self._field.zero()] * (high - low + 1) for _ in weights] for _ in weights]
        for row, track in zip(entries, weights, strict=True):
            for (source, offsets), weight in track.items():
                turn = sum(each * offsets[axis] for each, axis in zip(exponents, self._short_axes, strict=True))
                power = offsets[self._long_axis] - low
                row[source][power] += self._powers_of_zeta[turn % self._order] * (weight % self._prime)
        return [list(map(self._polynomials, row)) for row in entries]

    def _power_of_t(self, exponent: int, modulus: Polynomial) -> Polynomial:
        return (self._polynomials.gen() % modulus).pow_mod(exponent, modulus)

"""Which jobs of algebra are large, and so must run in a child process. See `runtime/isolation.py`."""

from __future__ import annotations

from math import lcm, prod

from carev_sat.model.lattice import Lattice

# Up to these, the longest single call into python-flint takes about a third of a second.
_MOST_TERMS, _MOST_BITS = 600, 4096
_MOST_ROW_BITS = 2**17
MAX_ELIMINATED_CELLS = 10**6
MAX_SHORT_SIDE, MAX_CROSS_SECTION = 8192, 2**18


def is_large(size: int, modulus: int) -> bool:
    """For factoring a polynomial of degree `size`, or for work on a matrix of that many rows."""
    return size > _MOST_TERMS or size * modulus.bit_length() > _MOST_BITS


def is_long(length: int, modulus: int) -> bool:
    """For products and inverses of polynomials as long as a row, which take nearly linear time."""
    return length * modulus.bit_length() > _MOST_ROW_BITS


def is_a_torus_within_reach(lattice: Lattice, long_axis: int | None = None) -> bool:
    """One side may have any length, by default the longest."""
    shape = lattice.shape
    sides = sorted(shape)[:-1] if long_axis is None else [*shape[:long_axis], *shape[long_axis + 1 :]]
    return lattice.boundary.is_ring and lcm(*sides) <= MAX_SHORT_SIDE and prod(sides) <= MAX_CROSS_SECTION

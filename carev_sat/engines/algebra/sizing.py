"""What is within algebra's reach, and which jobs are so large that they must run in a child process.

See `runtime/isolation.py` for why they must.
"""

from __future__ import annotations

from math import lcm, prod

from carev_sat.model.automaton import Automaton
from carev_sat.model.lattice import Lattice

# Up to these, the longest single call into python-flint takes about a third of a second.
_MOST_TERMS = 600
_MOST_BITS = 4096
_MOST_ROW_BITS = 2**17

MAX_ELIMINATED_CELLS = 10**6
# For the short sides of a torus: their least common multiple, and their product.
MAX_SHORT_SIDE = 8192
MAX_CROSS_SECTION = 2**18


def is_large(size: int, modulus: int) -> bool:
    """For factoring a polynomial of degree `size`, or for work on a matrix of that many rows."""
    return size > _MOST_TERMS or size * modulus.bit_length() > _MOST_BITS


def is_long(length: int, modulus: int) -> bool:
    """For products and inverses of polynomials as long as a row, which take nearly linear time."""
    return length * modulus.bit_length() > _MOST_ROW_BITS


def is_a_torus_within_reach(lattice: Lattice, long_axis: int | None = None) -> bool:
    """One side may have any length, by default the longest."""
    shape = lattice.shape
    if long_axis is None:
        long_axis = shape.index(max(shape))
    short_sides = [side for axis, side in enumerate(shape) if axis != long_axis]
    is_within_reach = lcm(*short_sides) <= MAX_SHORT_SIDE and prod(short_sides) <= MAX_CROSS_SECTION
    return lattice.boundary.is_ring and is_within_reach


def has_a_band_across_the_lattice(automaton: Automaton) -> bool:
    """Whether its affine equations form a band that is as wide as a cross-section, as on a grid or on tracks.

    The work of eliminating them is then hard to foresee, so no cost has ruled it out beforehand.
    """
    return automaton.stencil_weights is not None

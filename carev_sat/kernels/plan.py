"""What a batch of tables has in common, as the kernels see it."""

from typing import NamedTuple

from carev_sat.kernels.jit import Array, kernel

ALL_SIZES = 0
HUGE = 2**62
LIMB_BITS = 30


class Plan(NamedTuple):
    """`n` is the size, capped at HUGE, or ALL_SIZES. `limbs` is the exact size, high limb first.

    `small` lists lattices to try in full: `small[k, row, cell]` is the entry that the cell reads, for the
    first `small_cells[k]` cells. A collision in any refutes the rule, and when `small_decides`, nothing else
    does. `head[j, w]` and `tail[j, w]` are the entries that an open lattice's end cells read in the window w.
    """

    states: int
    width: int
    q: int
    ring: bool
    n: int
    limbs: Array
    small: Array
    small_cells: Array
    small_decides: bool
    head: Array
    tail: Array


@kernel
def size_mod(limbs: Array, modulus: int) -> int:
    """The exact size mod `modulus`, by Horner's rule."""
    remainder = 0
    for limb in limbs:
        remainder = ((remainder << LIMB_BITS) + limb) % modulus
    return remainder

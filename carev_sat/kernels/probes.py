"""Bit-parallel probes of the reachability tree, for rings with up to 64 de Bruijn vertices.

A node is a Boolean matrix with one word a row. On a reversible ring every image has one predecessor,
so the node of any n outputs has exactly one bit on its diagonal.
"""

import numpy as np

from carev_sat.kernels.jit import ONE, ZERO, Array, kernel, lowest_bit

MAX_PROBED_VERTICES = 64
SPARE_MATRICES = 3


@kernel
def refuted(table: Array, states: int, q: int, n: int, matrices: Array) -> bool:
    """Whether one of a few images of n > 2 cells lacks exactly one predecessor.

    Those tried are each output repeated n - 2 times, followed by every two outputs.

    `matrices` is scratch: one for each output, and the spare ones, each with a row 64 of zeros.
    """
    for output in range(states):
        for u in range(q):
            matrices[output, u] = ZERO
    entry = target = 0
    for u in range(q):
        for _ in range(states):
            matrices[table[entry], u] |= ONE << np.uint64(target)
            entry += 1
            target = target + 1 if target + 1 < q else 0
    # The power n - 2 is made by squaring, from the top bit of that number down.
    top = 0
    while (n - 2) >> (top + 1):
        top += 1
    for repeated in range(states):
        power, spare, extended = states, states + 1, states + 2
        for u in range(q):
            matrices[power, u] = matrices[repeated, u]
        for bit in range(top - 1, -1, -1):
            _multiply(matrices, power, power, spare, q)
            if ((n - 2) >> bit) & 1:
                _multiply(matrices, spare, repeated, power, q)
            else:
                power, spare = spare, power
        for first in range(states):
            _multiply(matrices, power, first, extended, q)
            for second in range(states):
                diagonal = ZERO
                for u in range(q):
                    diagonal |= _row_product(matrices, matrices[extended, u], second) & (ONE << np.uint64(u))
                has_two_bits = (diagonal & (diagonal - ONE)) != ZERO
                if diagonal == ZERO or has_two_bits:
                    return True
    return False


@kernel
def _multiply(matrices: Array, left: int, right: int, product: int, q: int) -> None:
    for u in range(q):
        matrices[product, u] = _row_product(matrices, matrices[left, u], right)


@kernel
def _row_product(matrices: Array, row: np.uint64, right: int) -> np.uint64:
    """The union of those rows of the matrix `right` that the bits of `row` pick."""
    result = ZERO
    # Few rows have more than three bits. Reading three from all, if need be the zero row, spares mispredicted jumps.
    for _ in range(3):
        result |= matrices[right, lowest_bit(row)]
        row &= row - ONE
    while row:
        result |= matrices[right, lowest_bit(row)]
        row &= row - ONE
    return result

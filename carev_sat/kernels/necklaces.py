"""Necklaces: the rows of a ring up to rotation. A row has `bits` bits for each cell, the leftmost on top."""

from typing import NamedTuple

import numpy as np

from carev_sat.kernels.jit import Array, kernel

_BATCH = 256


class Ring(NamedTuple):
    """The rule's shape and the ring's. A necklace whose least row is x has a number from `index[x >> dropped]` on."""

    states: int
    width: int
    n: int
    bits: int
    left: int
    dropped: int


@kernel
def list_all(states: int, n: int, bits: int, least: Array, periods: Array) -> None:
    """Fill in each necklace's least row and its period, in rising order.

    By Fredricksen, Kessler and Maiorana: raise the last cell that can be raised, and repeat the prefix that ends
    there. The row is a necklace's least iff the length of that prefix divides n.
    """
    cell_mask = (1 << bits) - 1
    row = count = 0
    period = 1
    while period:
        if n % period == 0:
            least[count] = row
            periods[count] = period
            count += 1
        period = n
        while period and (row & cell_mask) == states - 1:
            row >>= bits
            period -= 1
        row = (row + 1) << ((n - period) * bits)
        filled = period
        while 0 < filled < n:
            row |= row >> (filled * bits)
            filled *= 2


@kernel
def step(
    table: Array, ring: Ring, least: Array, index: Array, first: int, stop: int, following: Array, turns: Array
) -> None:
    """For i from `first` to `stop`, find the image of `least[i]`: `least[following[i]]`, turned `turns[i]` cells right.

    Each stage runs over a batch, so that it is vectorised or its misses of the cache overlap.
    """
    states, width, n, bits, left, dropped = ring
    cell_mask = (1 << bits) - 1
    row_mask = (1 << (n * bits)) - 1
    top_shift = (n - 1) * bits
    oldest_weight = states ** (width - 1)
    entries = np.empty(_BATCH, np.int64)
    images = np.empty(_BATCH, np.int64)
    best = np.empty(_BATCH, np.int64)
    turned = np.empty(_BATCH, np.int64)
    for start in range(first, stop, _BATCH):
        rows = least[start : min(start + _BATCH, stop)]
        for i in range(len(rows)):
            entries[i] = images[i] = turned[i] = 0

        # Step each row, with the table's entry sliding along it. The cells below 0 only fill the first entry.
        for cell in range(1 - width, n):
            entering_shift = top_shift - ((cell + width - 1) % n) * bits
            leaving_shift = top_shift - (cell % n) * bits
            for i in range(len(rows)):
                entries[i] = entries[i] * states + ((rows[i] >> entering_shift) & cell_mask)
            if cell >= 0:
                for i in range(len(rows)):
                    images[i] = (images[i] << bits) | table[np.uint64(entries[i])]
                    entries[i] -= ((rows[i] >> leaving_shift) & cell_mask) * oldest_weight

        # Find the least turn of each image.
        for i in range(len(rows)):
            best[i] = images[i]
        for turn in range(1, n):
            for i in range(len(rows)):
                images[i] = ((images[i] << bits) & row_mask) | (images[i] >> top_shift)
                turned[i] = turn if images[i] < best[i] else turned[i]
                best[i] = min(best[i], images[i])

        # Find that necklace's number by bisection. `entries` and `images` now hold the lower and the upper bound.
        longest = 0
        for i in range(len(rows)):
            turns[start + i] = (turned[i] + left) % n
            entries[i] = index[best[i] >> dropped]
            images[i] = index[(best[i] >> dropped) + 1]
            longest = max(longest, images[i] - entries[i])
        while longest > 1:
            for i in range(len(rows)):
                middle = (entries[i] + images[i]) >> 1
                is_above = least[np.uint64(middle)] > best[i]
                # Choices between two values compile without a branch.
                lower = entries[i] if is_above else middle
                upper = middle if is_above else images[i]
                entries[i], images[i] = lower, upper
            longest = (longest + 1) >> 1
        for i in range(len(rows)):
            following[start + i] = entries[i]

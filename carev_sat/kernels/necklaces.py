"""Necklaces: the rows of a ring up to rotation. A row has `bits` bits for each cell, the leftmost on top."""

from typing import NamedTuple

import numpy as np

from carev_sat.kernels.jit import Array, kernel

_BATCH = 256


class Ring(NamedTuple):
    """A necklace with the row x has a number from `index[x >> dropped]` on."""

    states: int
    width: int
    n: int
    bits: int
    left: int
    dropped: int


@kernel
def list_all(states: int, n: int, bits: int, least: Array, periods: Array) -> None:
    """Fredricksen, Kessler and Maiorana: raise the last cell that can be, and repeat the prefix that ends there."""
    row, period, count, field = 0, 1, 0, (1 << bits) - 1
    while period:
        if n % period == 0:
            least[count], periods[count] = row, period
            count += 1
        period = n
        while period and row & field == states - 1:
            row, period = row >> bits, period - 1
        row, filled = (row + 1) << (n - period) * bits, period
        while 0 < filled < n:
            row, filled = row | row >> filled * bits, 2 * filled


@kernel
def step(
    table: Array, ring: Ring, least: Array, index: Array, first: int, stop: int, following: Array, turns: Array
) -> None:
    """The image of `least[i]` is `least[following[i]]`, turned `turns[i]` cells to the right.

    Each stage runs over a batch, so that it is vectorised or its misses of the cache overlap.
    """
    states, width, n, bits, left, dropped = ring
    field, top, whole, oldest = (1 << bits) - 1, (n - 1) * bits, (1 << n * bits) - 1, states ** (width - 1)
    entries, images = np.empty(_BATCH, np.int64), np.empty(_BATCH, np.int64)
    best, turned = np.empty(_BATCH, np.int64), np.empty(_BATCH, np.int64)
    for start in range(first, stop, _BATCH):
        rows = least[start : min(start + _BATCH, stop)]
        for i in range(len(rows)):
            entries[i] = images[i] = turned[i] = 0
        # Step each row, with the table's entry sliding along it.
        for cell in range(1 - width, n):
            entering, leaving = top - (cell + width - 1) % n * bits, top - cell % n * bits
            for i in range(len(rows)):
                entries[i] = entries[i] * states + (rows[i] >> entering & field)
            for i in range(len(rows) if cell >= 0 else 0):
                images[i] = images[i] << bits | table[np.uint64(entries[i])]
                entries[i] -= (rows[i] >> leaving & field) * oldest
        for i in range(len(rows)):
            best[i] = images[i]
        # Find the least turn of each image.
        for turn in range(1, n):
            for i in range(len(rows)):
                images[i] = (images[i] << bits & whole) | images[i] >> top
                turned[i] = turn if images[i] < best[i] else turned[i]
                best[i] = min(best[i], images[i])
        # Find that necklace's number by bisection. `entries` and `images` now hold the two bounds.
        longest = 0
        for i in range(len(rows)):
            turns[start + i] = (turned[i] + left) % n
            entries[i], images[i] = index[best[i] >> dropped], index[(best[i] >> dropped) + 1]
            longest = max(longest, images[i] - entries[i])
        while longest > 1:
            for i in range(len(rows)):
                middle = (entries[i] + images[i]) >> 1
                above = least[np.uint64(middle)] > best[i]
                entries[i], images[i] = entries[i] if above else middle, middle if above else images[i]
            longest = (longest + 1) >> 1
        for i in range(len(rows)):
            following[start + i] = entries[i]

"""The worst difference and the worst linear approximation of a binary map, given as the image of each row."""

import numpy as np

from carev_sat.kernels.jit import Array, bit_count, kernel


@kernel
def most_equal_differences(images: Array, differences: Array) -> int:
    """The largest number of rows x with one value of F(x) ^ F(x ^ a), for any a in `differences`."""
    counts = np.zeros(len(images), np.int32)
    most = 0
    for difference in differences:
        # x and x ^ a give the same value, so take those x that have a 0 at the lowest bit of a.
        below = (difference & -difference) - 1
        for half in range(len(images) // 2):
            x = np.uint64(((half & ~below) << 1) | (half & below))
            counts[np.uint64(images[x] ^ images[x ^ np.uint64(difference)])] += 2
        for value in range(len(counts)):
            most = max(most, counts[value])
            counts[value] = 0
    return most


@kernel
def largest_correlation(images: Array, masks: Array) -> int:
    """The largest absolute Walsh coefficient of the parity of F(x) & b, for any b in `masks`.

    Each round transforms the top bit of the index and makes it the lowest, so all rounds run alike and vectorise.
    """
    half = len(images) // 2
    most = 0
    values, spare = np.empty(len(images), np.int32), np.empty(len(images), np.int32)
    for mask in masks:
        for x in range(len(images)):
            parity = bit_count(np.uint64(images[x] & mask)) & 1
            values[x] = 1 - 2 * parity
        for _ in range(bit_count(np.uint64(len(images) - 1))):
            upper = values[half:]
            for x in range(half):
                spare[2 * x], spare[2 * x + 1] = values[x] + upper[x], values[x] - upper[x]
            values, spare = spare, values
        for x in range(len(images)):
            most = max(most, abs(values[x]))
    return most

"""The graph of a map on necklaces, where the i-th has `periods[i]` rows. Plain rows are necklaces of period 1."""

from carev_sat.kernels.jit import Array, kernel


@kernel
def losses(following: Array, periods: Array, inflow: Array) -> tuple[int, int, int]:
    """Count the orphans, the colliding pairs and the most predecessors that a row has.

    `inflow` gets the number of rows that map into each necklace. Its rows share those equally.
    """
    for i in range(len(following)):
        inflow[following[i]] += periods[i]
    orphans = collisions = most = 0
    for i in range(len(following)):
        # Adding 0 widens numba's narrow integers.
        predecessors = 0 + inflow[i] // periods[i]
        orphans += periods[i] * (predecessors == 0)
        collisions += predecessors * (predecessors - 1) // 2 * periods[i]
        most = max(most, predecessors)
    return orphans, collisions, most


@kernel
def peel(following: Array, periods: Array, inflow: Array, heights: Array, drained: Array, stop: Array) -> int:
    """Remove the trees, leaves first, so that only cycles keep an inflow. Return the height of the tallest.

    Unless it is empty, `drained` gets the rows of the trees above each necklace.
    """
    tallest = 0
    for first in range(len(following)):
        i = first
        # A later necklace that becomes a leaf waits for its own turn.
        while i <= first and not inflow[i] and not stop[0]:
            parent = following[i]
            inflow[parent] -= periods[i]
            heights[parent] = max(heights[parent], heights[i] + 1)
            tallest = max(tallest, heights[parent])
            if len(drained):
                drained[parent] += drained[i] + periods[i]
            i = parent
    return tallest


@kernel
def cycles(
    following: Array,
    turns: Array,
    periods: Array,
    inflow: Array,
    drained: Array,
    short: Array,
    long: Array,
    stop: Array,
) -> int:
    """Count the cycles and their basins' rows by length in `short`, and list any longer as (length, count, rows).

    Returns the number listed. It follows `peel`, so a necklace has an inflow iff it lies on a cycle.
    """
    listed = 0
    for first in range(len(following)):
        i = first
        length = turn = rows = 0
        while inflow[i] and not stop[0]:
            inflow[i] = 0
            if len(drained):
                rows += drained[i] + periods[i]
            length += 1
            turn += turns[i]
            i = following[i]
        if length:
            # The gcd of the period and the whole turn is the number of cycles of rows above this cycle.
            count = 0 + periods[first]
            while turn:
                count, turn = turn, count % turn
            length *= periods[first] // count
            if length < len(short):
                short[length, 0] += count
                short[length, 1] += rows
            else:
                long[listed, 0], long[listed, 1], long[listed, 2] = length, count, rows
                listed += 1
    return listed

"""The first size at which a rule fails on a ring: the length of the shortest cycle through an unequal pair."""

import numpy as np

from carev_sat.kernels import pair_graph
from carev_sat.kernels.jit import Array, kernel

NEVER = 0


@kernel
def first_failures(tables: Array, states: int, q: int, sizes: Array) -> None:
    """Set `sizes[i]` to that length for `tables[i]`, or to NEVER.

    It searches breadth first from each pair (u, v) with u < v, no deeper than the shortest cycle so far.
    """
    pairs = q * q
    starts = np.empty(pairs + 1, np.int32)
    targets = np.empty(states * states * pairs + 1, np.int32)
    queue = np.empty(pairs, np.int32)
    depth = np.empty(pairs, np.int32)
    # The last root whose search met each pair, so that nothing is cleared between roots.
    seen_from = np.empty(pairs, np.int32)
    for index in range(len(tables)):
        pair_graph.build(tables[index], states, q, starts, targets)
        seen_from[:] = -1
        shortest = pairs + 1
        for root in range(pairs):
            if root // q >= root % q:
                continue
            queue[0] = root
            depth[root] = 0
            taken, added = 0, 1
            while taken < added and depth[queue[taken]] + 1 < shortest:
                vertex = queue[taken]
                taken += 1
                for edge in range(starts[vertex], starts[vertex + 1]):
                    target = targets[edge]
                    if target == root:
                        shortest = depth[vertex] + 1
                    elif seen_from[target] != root:
                        seen_from[target] = root
                        depth[target] = depth[vertex] + 1
                        queue[added] = target
                        added += 1
        sizes[index] = shortest if shortest <= pairs else NEVER

"""The first size at which a rule fails on a ring: the length of the shortest cycle through an unequal pair."""

import numpy as np

from carev_sat.kernels import pair_graph
from carev_sat.kernels.jit import Array, kernel

NEVER = 0


@kernel
def first_failures(tables: Array, states: int, q: int, sizes: Array) -> None:
    """Breadth first from each pair (u, v) with u < v, no deeper than the best so far."""
    starts, targets = np.empty(q * q + 1, np.int32), np.empty(states * states * q * q + 1, np.int32)
    queue, depth, seen_from = np.empty(q * q, np.int32), np.empty(q * q, np.int32), np.empty(q * q, np.int32)
    for index in range(len(tables)):
        pair_graph.build(tables[index], states, q, starts, targets)
        best, seen_from[:] = q * q + 1, -1
        for root in range(q * q):
            if root // q >= root % q:
                continue
            queue[0], depth[root], taken, added = root, 0, 0, 1
            while taken < added and depth[queue[taken]] + 1 < best:
                vertex, taken = queue[taken], taken + 1
                for edge in range(starts[vertex], starts[vertex + 1]):
                    target = targets[edge]
                    if target == root:
                        best = depth[vertex] + 1
                    elif seen_from[target] != root:
                        seen_from[target], depth[target], queue[added] = root, depth[vertex] + 1, target
                        added += 1
        sizes[index] = best if best <= q * q else NEVER

"""Deciding many tables: the cheapest refutations first, and the pair graph for those that pass."""

import numpy as np

from carev_sat.kernels import open_ends, pair_graph, probes, ring
from carev_sat.kernels.jit import Array, kernel
from carev_sat.kernels.open_ends import COLLISION, NO_COLLISION
from carev_sat.kernels.plan import HUGE, Plan


@kernel
def decide(tables: Array, plan: Plan, outcomes: Array) -> None:
    """Set `outcomes[i]` to NO_COLLISION, COLLISION or UNDECIDED for `tables[i]`."""
    states, q, n = plan.states, plan.q, plan.n
    small, small_cells, limbs = plan.small, plan.small_cells, plan.limbs
    small_rows = states**small_cells
    # An image is marked with the number of its trial, so the marks never need clearing.
    seen_in = np.full(small.shape[1], -1, np.int64)
    tally = np.empty(states, np.int64)
    matrices = np.zeros((states + probes.SPARE_MATRICES, probes.MAX_PROBED_VERTICES + 1), np.uint64)
    starts = np.empty(q * q + 1, np.int32)
    # Only balanced tables get a pair graph, which then has d·q² edges.
    targets = np.empty(states * q * q + 1, np.int32)
    work = np.empty((ring.WORK_ROWS, q * q), np.int32)
    is_probed = plan.ring and q <= probes.MAX_PROBED_VERTICES and 2 < n < HUGE
    trial = 0
    for index in range(len(tables)):
        outcomes[index] = COLLISION
        # Try every row of each small lattice.
        collided = False
        for lattice in range(len(small_cells)):
            trial += 1
            for row in range(small_rows[lattice]):
                image = 0
                for cell in range(small_cells[lattice]):
                    image = image * states + tables[index, small[lattice, row, cell]]
                collided |= seen_in[image] == trial
                seen_in[image] = trial
            if collided:
                break
        if collided:
            continue
        if plan.small_decides:
            outcomes[index] = NO_COLLISION
            continue
        table = tables[index]
        # From here on n > width, so some cell reads `width` different cells, and must be balanced.
        if not _is_balanced(table, q, tally):
            continue
        if is_probed and probes.refuted(table, states, q, n, matrices):
            continue
        pair_graph.build(table, states, q, starts, targets)
        if not plan.ring:
            outcomes[index] = open_ends.outcome(table, plan, starts, targets)
        elif not ring.has_collision(starts, targets, q, n, limbs, work):
            outcomes[index] = NO_COLLISION


@kernel
def _is_balanced(table: Array, q: int, tally: Array) -> bool:
    """Whether each output occurs q times, which is so iff none occurs more often."""
    for output in range(len(tally)):
        tally[output] = 0
    most = 0
    for output in table:
        tally[output] += 1
        most = max(most, tally[output])
    return most == q

"""Walks between the two ends of the pair graph: the collisions on an open lattice of n > width cells."""

import numpy as np

from carev_sat.kernels.jit import Array, kernel
from carev_sat.kernels.plan import ALL_SIZES, HUGE, Plan, size_mod

NO_COLLISION, COLLISION, UNDECIDED = range(3)
# In edges followed, for one table. It takes a fraction of a second.
_MAX_WORK = 2 * 10**8


@kernel
def outcome(table: Array, plan: Plan, starts: Array, targets: Array) -> int:
    """Follow the set of pairs that rows which differ can reach, from the left end to the right one.

    The sets repeat in the end, and Brent's method finds their cycle, so that whole laps can be left out.
    """
    states, q = plan.states, plan.q
    head = _end_outputs(table, plan.head, states)
    tail = _end_outputs(table, plan.tail, states)
    # The pairs in which two different first windows end, and those from which two last windows go on.
    reached = np.zeros(q * q, np.bool_)
    accepted = np.zeros(q * q, np.bool_)
    for r in range(len(table)):
        for s in range(len(table)):
            if r != s and head[r] == head[s]:
                reached[(r % q) * q + s % q] = True
            if tail[r] == tail[s]:
                if r != s and r // states == s // states:
                    # Rows that differ only in the last cell collide.
                    return COLLISION
                accepted[(r // states) * q + s // states] = True

    # Equal rows can part at any cell. The diagonal pairs (u, u) are the multiples of q + 1.
    parting = np.zeros(q * q, np.bool_)
    for vertex in range(0, q * q, q + 1):
        for edge in range(starts[vertex], starts[vertex + 1]):
            parting[targets[edge]] = targets[edge] % (q + 1) != 0

    steps_left = HUGE if plan.n == ALL_SIZES else plan.n - plan.width - 1
    # The set is marked at each power of two. Once it comes back to the mark, only the rest of a lap is left to do.
    marked = reached
    marked_at = steps = 0
    is_cycling = False
    while steps_left:
        if reached[:: q + 1].any():
            # Rows that differed and met again collide however they go on.
            return COLLISION
        if steps * (starts[q * q] + q * q) > _MAX_WORK:
            return UNDECIDED
        following = parting.copy()
        if plan.n == ALL_SIZES:
            # A collision at any size counts, so the sets of all sizes are united.
            following |= reached
        for vertex in range(q * q):
            if reached[vertex]:
                for edge in range(starts[vertex], starts[vertex + 1]):
                    following[targets[edge]] = True
        reached = following
        steps += 1
        steps_left -= 1
        if not is_cycling and (reached == marked).all():
            is_cycling = True
            lap = steps - marked_at
            steps_left = (size_mod(plan.limbs, lap) - plan.width - 1 - steps) % lap
        elif (steps & (steps - 1)) == 0:
            marked, marked_at = reached, steps
    return COLLISION if (reached & accepted).any() else NO_COLLISION


@kernel
def _end_outputs(table: Array, entries: Array, states: int) -> Array:
    """For each window at one end, the outputs of the cells that read it, as one number."""
    outputs = np.zeros(len(table), np.int64)
    for cell in range(len(entries)):
        for window in range(len(table)):
            outputs[window] = outputs[window] * states + table[entries[cell, window]]
    return outputs

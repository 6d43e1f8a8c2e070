"""Walks between the two ends of the pair graph: the collisions on an open lattice of n > width cells."""

import numpy as np

from carev_sat.kernels.jit import Array, kernel
from carev_sat.kernels.plan import ALL_SIZES, HUGE, Plan, size_mod

NO_COLLISION, COLLISION, UNDECIDED = range(3)
# In edges followed, for one table. It takes a fraction of a second.
_MAX_WORK = 2 * 10**8


@kernel
def outcome(table: Array, plan: Plan, starts: Array, targets: Array) -> int:
    """Follow the set of pairs that rows which differ can reach, and find its cycle by Brent's method."""
    states, q = plan.states, plan.q
    head, tail = _words(table, plan.head, states), _words(table, plan.tail, states)
    reached, accepted = np.zeros(q * q, np.bool_), np.zeros(q * q, np.bool_)
    for r in range(len(table)):
        for s in range(len(table)):
            if r != s and head[r] == head[s]:
                reached[r % q * q + s % q] = True
            if tail[r] == tail[s]:
                if r != s and r // states == s // states:
                    return COLLISION
                accepted[r // states * q + s // states] = True
    # Equal rows can part at any cell.
    parting = np.zeros(q * q, np.bool_)
    for vertex in range(0, q * q, q + 1):
        for edge in range(starts[vertex], starts[vertex + 1]):
            parting[targets[edge]] = targets[edge] % (q + 1) != 0
    left = HUGE if plan.n == ALL_SIZES else plan.n - plan.width - 1
    # The set is marked at each power of two. Once it comes back to the mark, only the rest of a lap is left to do.
    marked, marked_at, steps, cycling = reached, 0, 0, False
    while left:
        if reached[:: q + 1].any():
            return COLLISION
        if steps * (starts[q * q] + q * q) > _MAX_WORK:
            return UNDECIDED
        following = parting | reached if plan.n == ALL_SIZES else parting.copy()
        for vertex in range(q * q):
            if reached[vertex]:
                for edge in range(starts[vertex], starts[vertex + 1]):
                    following[targets[edge]] = True
        reached, steps, left = following, steps + 1, left - 1
        if not cycling and (reached == marked).all():
            cycling, lap = True, steps - marked_at
            left = (size_mod(plan.limbs, lap) - plan.width - 1 - steps) % lap
        elif steps & (steps - 1) == 0:
            marked, marked_at = reached, steps
    return COLLISION if (reached & accepted).any() else NO_COLLISION


@kernel
def _words(table: Array, entries: Array, states: int) -> Array:
    """For each window, the outputs of the cells that read it, as one number."""
    words = np.zeros(len(table), np.int64)
    for cell in range(len(entries)):
        for window in range(len(table)):
            words[window] = words[window] * states + table[entries[cell, window]]
    return words

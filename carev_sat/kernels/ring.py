"""Closed walks in a small pair graph with stored edges: the collisions on a ring.

`pair_components.py` has Tarjan's algorithm too, for one graph whose edges are too many to store. This one serves
millions of tiny graphs, so it reads stored edges, searches in one reused array, and ends at the first collision.
"""

import numpy as np

from carev_sat.kernels.jit import ONE, ZERO, Array, kernel
from carev_sat.kernels.plan import ALL_SIZES, HUGE, size_mod

# The rows of `work`. By vertex: its low link, which is 0 until it is met; its place on the stack, from 1; its depth;
# and its next edge. By height: the stack of vertices with no component yet, and the search's path.
WORK_ROWS = 6
_LOW, _NUMBER, _DEPTH, _CURSOR, _PENDING, _PATH = range(WORK_ROWS)
# The low link of a vertex whose component is complete. It is too large to lower any other.
_FINISHED = 2**30
_NO_VERTEX = -1
_SOURCES_AT_ONCE = 64


@kernel
def has_collision(starts: Array, targets: Array, q: int, n: int, limbs: Array, work: Array) -> bool:
    """Whether two rows of n cells collide. Tarjan's algorithm finds the components, and each is tested at once."""
    for vertex in range(q * q):
        work[_LOW, vertex] = 0
    pending = 0
    for root in range(q * q):
        if work[_LOW, root] != 0:
            continue
        depth = 0
        entering = root
        while depth or entering >= 0:
            if entering >= 0:
                work[_PENDING, pending] = entering
                work[_PATH, depth] = entering
                pending += 1
                work[_LOW, entering] = work[_NUMBER, entering] = pending
                work[_DEPTH, entering] = depth
                work[_CURSOR, entering] = starts[entering]
                depth += 1
                entering = _NO_VERTEX
            vertex = work[_PATH, depth - 1]
            for edge in range(work[_CURSOR, vertex], starts[vertex + 1]):
                target = targets[edge]
                if work[_LOW, target] == 0:
                    # The edge is read again on return, to take over the target's low link.
                    work[_CURSOR, vertex] = edge
                    entering = target
                    break
                work[_LOW, vertex] = min(work[_LOW, vertex], work[_LOW, target])
            if entering >= 0:
                continue
            # Every edge is read. If none leads above this vertex, it is the root of a component.
            depth -= 1
            if work[_LOW, vertex] == work[_NUMBER, vertex]:
                first = work[_NUMBER, vertex] - 1
                has_a_loop = False
                for edge in range(starts[vertex], starts[vertex + 1]):
                    has_a_loop |= targets[edge] == vertex
                has_a_cycle = has_a_loop or pending - first > 1
                if has_a_cycle and _collides(starts, targets, q, n, limbs, work, first, pending):
                    return True
                for index in range(first, pending):
                    work[_LOW, work[_PENDING, index]] = _FINISHED
                pending = first
    return False


@kernel
def _collides(starts: Array, targets: Array, q: int, n: int, limbs: Array, work: Array, first: int, last: int) -> bool:
    """Whether the component `work[_PENDING, first:last]` has a closed walk of length n through a pair u < v.

    An edge out of it leads to a finished vertex, so all others lie inside it.
    """
    period = 0
    has_a_source = False
    for index in range(first, last):
        vertex = work[_PENDING, index]
        has_a_source |= vertex // q < vertex % q
        for edge in range(starts[vertex], starts[vertex + 1]):
            if period != 1 and work[_LOW, targets[edge]] != _FINISHED:
                # A cycle's length is the sum of its edges' slips, so the period is the gcd of all slips.
                slip = abs(work[_DEPTH, vertex] + 1 - work[_DEPTH, targets[edge]])
                while slip:
                    period, slip = slip, period % slip
    if not has_a_source or size_mod(limbs, period) != 0:
        return False
    # Every large multiple of the period is the length of such a walk.
    return n in (ALL_SIZES, HUGE) or _has_closed_walk(starts, targets, q, n, work, first, last)


@kernel
def _has_closed_walk(starts: Array, targets: Array, q: int, n: int, work: Array, first: int, last: int) -> bool:
    """The same question, answered by spreading from many pairs u < v at once, with a bit for each.

    One return to a source, plus laps of its shortest return, must make n. So a large n ends early.
    """
    # By the parity of the length, and then by member: the sources that have a walk of that length to the member.
    masks = np.zeros((2, last - first), np.uint64)
    sources = np.empty(_SOURCES_AT_ONCE, np.int64)
    shortest = np.empty(_SOURCES_AT_ONCE, np.int64)
    index = first
    while index < last:
        count = 0
        masks[0] = ZERO
        while index < last and count < _SOURCES_AT_ONCE:
            if work[_PENDING, index] // q < work[_PENDING, index] % q:
                sources[count] = index - first
                shortest[count] = n
                masks[0, index - first] = ONE << np.uint64(count)
                count += 1
            index += 1
        if count == 0:
            break
        for length in range(1, n + 1):
            now = length & 1
            masks[now] = ZERO
            for member in range(last - first):
                mask = masks[1 - now, member]
                if mask:
                    vertex = work[_PENDING, first + member]
                    for edge in range(starts[vertex], starts[vertex + 1]):
                        if work[_LOW, targets[edge]] != _FINISHED:
                            masks[now, work[_NUMBER, targets[edge]] - 1 - first] |= mask
            for bit in range(count):
                if (masks[now, sources[bit]] >> np.uint64(bit)) & ONE:
                    shortest[bit] = min(shortest[bit], length)
                    if (n - length) % shortest[bit] == 0:
                        return True
    return False

"""Closed walks in the pair graph: the collisions on a ring."""

import numpy as np

from carev_sat.kernels.jit import ONE, ZERO, Array, kernel
from carev_sat.kernels.plan import ALL_SIZES, HUGE, size_mod

# The rows of `work`. By vertex: its low link, which is 0 until it is met; its place on the stack; its depth; and its
# next edge. By height: the stack of vertices with no component yet, and the search's path.
WORK_ROWS = 6
_LOW, _NUMBER, _DEPTH, _CURSOR, _PENDING, _PATH = range(WORK_ROWS)
_FINISHED = 2**30


@kernel
def has_collision(starts: Array, targets: Array, q: int, n: int, limbs: Array, work: Array) -> bool:
    """Tarjan's algorithm, which tests each component as it is completed."""
    for vertex in range(q * q):
        work[_LOW, vertex] = 0
    pending = 0
    for root in range(q * q):
        depth, entering = 0, root if work[_LOW, root] == 0 else -1
        while depth or entering >= 0:
            if entering >= 0:
                work[_PENDING, pending], work[_PATH, depth] = entering, entering
                pending += 1
                work[_LOW, entering] = work[_NUMBER, entering] = pending
                work[_DEPTH, entering], work[_CURSOR, entering] = depth, starts[entering]
                depth += 1
                entering = -1
            vertex, looped = work[_PATH, depth - 1], False
            for edge in range(work[_CURSOR, vertex], starts[vertex + 1]):
                target = targets[edge]
                if work[_LOW, target] == 0:
                    # The edge is read again on return, to take over the target's low link.
                    work[_CURSOR, vertex], entering = edge, target
                    break
                work[_LOW, vertex] = min(work[_LOW, vertex], work[_LOW, target])
            if entering >= 0:
                continue
            depth -= 1
            if work[_LOW, vertex] == work[_NUMBER, vertex]:
                first = work[_NUMBER, vertex] - 1
                for edge in range(starts[vertex], starts[vertex + 1]):
                    looped |= targets[edge] == vertex
                cyclic = looped or pending - first > 1
                if cyclic and _collides(starts, targets, q, n, limbs, work, first, pending):
                    return True
                for index in range(first, pending):
                    work[_LOW, work[_PENDING, index]] = _FINISHED
                pending = first
    return False


@kernel
def _collides(starts: Array, targets: Array, q: int, n: int, limbs: Array, work: Array, first: int, last: int) -> bool:
    """Whether the component has a closed walk of length n through a pair u < v.

    An edge out of it leads to a finished vertex, so all others lie inside it.
    """
    period = sources = 0
    for index in range(first, last):
        vertex = work[_PENDING, index]
        sources += vertex // q < vertex % q
        for edge in range(starts[vertex], starts[vertex + 1]):
            if period != 1 and work[_LOW, targets[edge]] != _FINISHED:
                # Depth is a potential, so the lengths of cycles are sums of these slips.
                slip = abs(work[_DEPTH, vertex] + 1 - work[_DEPTH, targets[edge]])
                while slip:
                    period, slip = slip, period % slip
    if not sources or size_mod(limbs, period):
        return False
    return n in (ALL_SIZES, HUGE) or _has_closed_walk(starts, targets, q, n, work, first, last)


@kernel
def _has_closed_walk(starts: Array, targets: Array, q: int, n: int, work: Array, first: int, last: int) -> bool:
    """Spread from 64 sources at once. A return, plus laps of the same source's shortest, must make n."""
    masks = np.zeros((2, last - first), np.uint64)
    sources, shortest = np.empty(64, np.int64), np.empty(64, np.int64)
    index = first
    while index < last:
        count = 0
        masks[0] = ZERO
        while index < last and count < 64:
            if work[_PENDING, index] // q < work[_PENDING, index] % q:
                sources[count], shortest[count] = index - first, n
                masks[0, index - first] = ONE << np.uint64(count)
                count += 1
            index += 1
        for length in range(1, n + 1 if count else 0):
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
                if masks[now, sources[bit]] >> np.uint64(bit) & ONE:
                    shortest[bit] = min(shortest[bit], length)
                    if (n - length) % shortest[bit] == 0:
                        return True
    return False

"""The strongly connected components of the live part of a large pair graph, and closed walks in them.

A live pair has a *rank*, the number of live pairs before it. `ranks[w]` is that of the first bit of word w.
"""

from typing import Any

import numpy as np

from carev_sat.kernels.jit import ONE, ZERO, Array, bit_count, inlined, kernel, lowest_bit
from carev_sat.kernels.pair_sets import Edges, has

# The fields of a vertex on the search's path: its place on the stack; the edge of u and the partner edge of v that
# come next; the lowest place that it reaches; and the gcd of the cycles found through it.
_NUMBER, _EDGE, _OTHER, _LOW, _PERIOD = range(5)
# The fields of `marks`.
_DEPTH, _PLACE = range(2)


@inlined
def _rank(live: Array, ranks: Array, vertex: int) -> int:
    return int(ranks[vertex >> 6] + bit_count(live[vertex >> 6] & (ONE << np.uint64(vertex & 63)) - ONE))


@kernel
def components(live: Array, ranks: Array, edges: Edges, marks: Array, members: Array, found: Array, stop: Array) -> int:
    """Tarjan's algorithm. Fills `found` with (start, stop, period, u·q + v), and counts them.

    Each is a component `members[start:stop]` with a cycle and a pair u < v. By rank, `marks` has the depth in the
    search, and then: 0 before a pair is met, its place on the stack, and at the end -1 - its place in `members`.
    """
    states, q, label, end, first, ends = edges
    pending, path = np.empty(len(marks), np.int32), np.empty((len(marks), 5), np.int32)
    count = placed = height = 0
    for word in range(len(live)):
        rest = live[word]
        while rest:
            entering, depth = word * 64 + lowest_bit(rest), 0
            rest &= rest - ONE
            if marks[_rank(live, ranks, entering), _PLACE]:
                continue
            while (depth or entering >= 0) and not stop[0]:
                if entering >= 0:
                    pending[height] = entering
                    height += 1
                    rank = _rank(live, ranks, entering)
                    marks[rank, _DEPTH], marks[rank, _PLACE] = depth, height
                    path[depth, _NUMBER], path[depth, _LOW], path[depth, _PERIOD] = height, height, 0
                    path[depth, _EDGE] = path[depth, _OTHER] = 0
                    depth, entering = depth + 1, -1
                number, edge, other = path[depth - 1, _NUMBER], path[depth - 1, _EDGE], path[depth - 1, _OTHER]
                low, period = np.int64(path[depth - 1, _LOW]), np.int64(path[depth - 1, _PERIOD])
                u, v = divmod(np.uint32(pending[number - 1]), np.uint32(q))
                while edge < states and entering < 0:
                    group = v * states + label[u * states + edge]
                    if first[group] + other >= first[group + 1]:
                        edge, other = edge + 1, 0
                        continue
                    target = end[u * states + edge] * q + ends[first[group] + other]
                    other += 1
                    if has(live, target):
                        rank = _rank(live, ranks, target)
                        if marks[rank, _PLACE] == 0:
                            entering = target
                        elif marks[rank, _PLACE] > 0:
                            low = min(low, marks[rank, _PLACE])
                            if period != 1:
                                period = _gcd(period, abs(depth - marks[rank, _DEPTH]))
                path[depth - 1, _EDGE], path[depth - 1, _OTHER] = edge, other
                path[depth - 1, _LOW], path[depth - 1, _PERIOD] = low, period
                if entering >= 0:
                    continue
                depth -= 1
                if low < number:
                    path[depth - 1, _LOW] = min(path[depth - 1, _LOW], low)
                    path[depth - 1, _PERIOD] = _gcd(period, np.int64(path[depth - 1, _PERIOD]))
                    continue
                start, source = placed, -1
                while height >= low:
                    height -= 1
                    members[placed] = pending[height]
                    marks[_rank(live, ranks, pending[height]), _PLACE] = -1 - placed
                    if source < 0 and pending[height] // q < pending[height] % q:
                        source = pending[height]
                    placed += 1
                if period and source >= 0:
                    found[count, 0], found[count, 1], found[count, 2], found[count, 3] = start, placed, period, source
                    count += 1
    return count


@inlined
def _gcd(a: Any, b: Any) -> Any:
    while b and a != b:
        a, b = b, np.int64(np.uint32(a) % np.uint32(b))
    return a


@kernel
def closed_walks(
    live: Array,
    ranks: Array,
    edges: Edges,
    marks: Array,
    members: Array,
    start: int,
    sources: Array,
    met: Array,
    stop: Array,
) -> None:
    """`members` is a component from `start` on, and `sources` are places in it.

    Where `met[length]` is -1, set it to a source on a closed walk of that length, if there is one.
    """
    states, q, label, end, first, ends = edges
    masks, fronts = np.zeros((2, len(members)), np.uint64), np.empty((2, len(members)), np.int32)
    longest = len(met) - 1
    for batch in range(0, len(sources), 64):
        while longest and met[longest] != -1:
            longest -= 1
        size = count = min(64, len(sources) - batch)
        if stop[0] or not longest:
            return
        for bit in range(count):
            fronts[0, bit] = sources[batch + bit]
            masks[0, fronts[0, bit]] = ONE << np.uint64(bit)
        for length in range(1, longest + 1):
            before, now, grown = ~length & 1, length & 1, 0
            for index in range(0 if stop[0] else size):
                mask, masks[before, fronts[before, index]] = masks[before, fronts[before, index]], ZERO
                u, v = divmod(np.int64(members[fronts[before, index]]), q)
                for edge in range(u * states, (u + 1) * states):
                    for other in range(first[v * states + label[edge]], first[v * states + label[edge] + 1]):
                        target = end[edge] * q + ends[other]
                        place = -1 - marks[_rank(live, ranks, target), _PLACE] - start if has(live, target) else -1
                        if 0 <= place < len(members):
                            if not masks[now, place]:
                                fronts[now, grown] = place
                                grown += 1
                            masks[now, place] |= mask
            size = grown
            for bit in range(count if met[length] == -1 else 0):
                if masks[now, sources[batch + bit]] >> np.uint64(bit) & ONE:
                    met[length] = members[sources[batch + bit]]
        for index in range(size):
            masks[longest & 1, fronts[longest & 1, index]] = ZERO

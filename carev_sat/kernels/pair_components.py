"""The strongly connected components of the live part of a large pair graph, and closed walks in them.

The edges are worked out as they are followed, and only live pairs take memory. For that a live pair has a *rank*, the
number of live pairs before it. `ranks[w]` is that of the first bit of word w.
"""

from typing import Any

import numpy as np

from carev_sat.kernels.jit import ONE, ZERO, Array, bit_count, inlined, kernel, lowest_bit
from carev_sat.kernels.pair_sets import Edges, has

# The fields of a vertex on the search's path: its place on the stack; the edge of u and the partner edge of v that
# come next; the lowest place that it reaches; and the gcd of the cycles found through it.
_PATH_FIELDS = 5
_NUMBER, _EDGE, _OTHER, _LOW, _PERIOD = range(_PATH_FIELDS)
# The fields of `marks`.
DEPTH, _PLACE = range(2)
_NO_VERTEX = -1
# In `met`, a length for which a closed walk is still sought.
WANTED = -1
_SOURCES_AT_ONCE = 64


@inlined
def _rank(live: Array, ranks: Array, vertex: int) -> int:
    lower_bits = (ONE << np.uint64(vertex & 63)) - ONE
    return int(ranks[vertex >> 6] + bit_count(live[vertex >> 6] & lower_bits))


@kernel
def components(live: Array, ranks: Array, edges: Edges, marks: Array, members: Array, found: Array, stop: Array) -> int:
    """Find the components that have a cycle and a pair u < v, by Tarjan's algorithm, and return their number.

    Each gets a row (start, stop, period, such a pair) of `found`, and its pairs are `members[start:stop]`.

    `marks` has two fields for each rank. One is the depth in the search. The other is 0 before the pair is met, then
    its place on the stack from 1, and at the end -1 minus its place in `members`. `mathematics/components.py` says
    how the depths give the period.
    """
    states, q, label, end, first, ends = edges
    pending = np.empty(len(marks), np.int32)
    path = np.empty((len(marks), _PATH_FIELDS), np.int32)
    count = placed = height = 0
    for word in range(len(live)):
        rest = live[word]
        while rest:
            entering = word * 64 + lowest_bit(rest)
            rest &= rest - ONE
            if marks[_rank(live, ranks, entering), _PLACE]:
                continue
            depth = 0
            while (depth or entering >= 0) and not stop[0]:
                if entering >= 0:
                    pending[height] = entering
                    height += 1
                    rank = _rank(live, ranks, entering)
                    marks[rank, DEPTH] = depth
                    marks[rank, _PLACE] = height
                    path[depth, _NUMBER] = path[depth, _LOW] = height
                    path[depth, _PERIOD] = path[depth, _EDGE] = path[depth, _OTHER] = 0
                    depth += 1
                    entering = _NO_VERTEX

                # Read on in the edges of the path's last vertex, up to one that leads to a new vertex.
                number = path[depth - 1, _NUMBER]
                edge, other = path[depth - 1, _EDGE], path[depth - 1, _OTHER]
                low = np.int64(path[depth - 1, _LOW])
                period = np.int64(path[depth - 1, _PERIOD])
                u, v = divmod(np.uint32(pending[number - 1]), np.uint32(q))
                while edge < states and entering < 0:
                    group = v * states + label[u * states + edge]
                    if first[group] + other >= first[group + 1]:
                        edge += 1
                        other = 0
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
                                period = _gcd(period, abs(depth - marks[rank, DEPTH]))
                path[depth - 1, _EDGE], path[depth - 1, _OTHER] = edge, other
                path[depth - 1, _LOW] = low
                path[depth - 1, _PERIOD] = period
                if entering >= 0:
                    continue

                # Every edge is read. If one leads above this vertex, it shares its parent's component.
                depth -= 1
                if low < number:
                    path[depth - 1, _LOW] = min(path[depth - 1, _LOW], low)
                    path[depth - 1, _PERIOD] = _gcd(period, np.int64(path[depth - 1, _PERIOD]))
                    continue

                # Otherwise its component is the top of the stack.
                start = placed
                source = _NO_VERTEX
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
    """Where `met[length]` is WANTED, set it to a source that lies on a closed walk of that length, if one does.

    `members` is the component that `components` placed from `start` on, and `sources` are places in it.
    """
    states, q, label, end, first, ends = edges
    # By the parity of the length: the sources that reach each place, a bit each, and the places that any reaches.
    masks = np.zeros((2, len(members)), np.uint64)
    fronts = np.empty((2, len(members)), np.int32)
    longest = len(met) - 1
    for batch in range(0, len(sources), _SOURCES_AT_ONCE):
        while longest and met[longest] != WANTED:
            longest -= 1
        if stop[0] or not longest:
            return
        front_size = count = min(_SOURCES_AT_ONCE, len(sources) - batch)
        for bit in range(count):
            fronts[0, bit] = sources[batch + bit]
            masks[0, fronts[0, bit]] = ONE << np.uint64(bit)
        for length in range(1, longest + 1):
            if stop[0]:
                return
            now = length & 1
            before = 1 - now
            grown = 0
            for index in range(front_size):
                mask = masks[before, fronts[before, index]]
                masks[before, fronts[before, index]] = ZERO
                u, v = divmod(np.int64(members[fronts[before, index]]), q)
                for edge in range(u * states, (u + 1) * states):
                    group = v * states + label[edge]
                    for other in range(first[group], first[group + 1]):
                        target = end[edge] * q + ends[other]
                        if not has(live, target):
                            continue
                        place = -1 - marks[_rank(live, ranks, target), _PLACE] - start
                        if 0 <= place < len(members):
                            if not masks[now, place]:
                                fronts[now, grown] = place
                                grown += 1
                            masks[now, place] |= mask
            front_size = grown
            if met[length] == WANTED:
                for bit in range(count):
                    if (masks[now, sources[batch + bit]] >> np.uint64(bit)) & ONE:
                        met[length] = members[sources[batch + bit]]
        # The next batch needs empty masks.
        for index in range(front_size):
            masks[longest & 1, fronts[longest & 1, index]] = ZERO

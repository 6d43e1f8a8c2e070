"""What a new edge of the pair graph forbids, in each mode. Each function is false if there is a collision."""

from carev_sat.kernels.jit import Pointer, address, bit_count, helper, lowest_bit, without_lowest
from carev_sat.methods.searches.propagating.layout import (
    END,
    FIRST_IN,
    FIRST_OUT,
    GRAPH,
    MEMBERS,
    PENDING,
    POSITIONS,
    SIZE_MOD,
    STATES,
    STICKY,
    TAIL_WORDS,
    TAILS,
    UNSET,
    VALUE,
    VERTEX_COUNT,
    WALK_LENGTH,
    WALKS_DIAGONAL,
    WORK,
    Q,
    edge_of,
    forbid,
    link_at,
)

# The most ordered pairs of de Bruijn vertices, and the words of a row of bits for all unordered ones.
_PAIRS, _WIDE_ROW = 32 * 32, 8


@helper
def close_no_cycle(job: Pointer, state: Pointer, scratch: Pointer, r: int, s: int) -> None:
    """Keep the transitive closure, as a row of descendants and one of ancestors for each vertex, itself included.

    An edge is forbidden once its head reaches its tail. This edge must not be.
    """
    words, (tail, head) = _WIDE_ROW, edge_of(job, r, s)
    below, above = address(state, GRAPH), address(state, GRAPH + job[VERTEX_COUNT] * words)
    if below[tail * words + (head >> 6)] >> (head & 63) & 1:
        return
    # The new edge lets every vertex in `gaining` reach every vertex in `gained`.
    gained, gaining = address(scratch, PENDING), address(scratch, PENDING + words)
    for word in range(words):
        gained[word] = below[head * words + word] & ~below[tail * words + word]
        gaining[word] = above[tail * words + word] & ~above[head * words + word]
    for word in range(words):
        rest = gained[word]
        while rest:
            bit = lowest_bit(rest)
            rest ^= 1 << bit
            _include(address(above, (64 * word + bit) * words), gaining)
        rest = gaining[word]
        while rest:
            bit = lowest_bit(rest)
            rest ^= 1 << bit
            vertex = 64 * word + bit
            _include(address(below, vertex * words), gained)
            scratch[WORK] += 1
            for place in range(job[FIRST_IN + vertex], job[FIRST_IN + vertex + 1]):
                source, a, b = link_at(job, place)
                if gained[source >> 6] >> (source & 63) & 1:
                    forbid(state, a, b)


@helper
def close_no_cycle_if_small(job: Pointer, state: Pointer, scratch: Pointer, r: int, s: int) -> None:
    """The same for up to 128 vertices. The rows stay in registers, and the edges to forbid are found by masks."""
    tail_vertex, head_vertex = edge_of(job, r, s)
    tail, head = 2 * tail_vertex, 2 * head_vertex
    below, above = address(state, GRAPH), address(state, GRAPH + 2 * job[VERTEX_COUNT])
    gained = below[head] & ~below[tail], below[head + 1] & ~below[tail + 1]
    gaining = above[tail] & ~above[head], above[tail + 1] & ~above[head + 1]
    for word in range(2):
        rest = gained[1] if word else gained[0]
        while rest:
            vertex = 64 * word + lowest_bit(rest)
            rest = without_lowest(rest)
            above[2 * vertex] |= gaining[0]
            above[2 * vertex + 1] |= gaining[1]
        rest = gaining[1] if word else gaining[0]
        while rest:
            vertex = 64 * word + lowest_bit(rest)
            rest = without_lowest(rest)
            scratch[WORK] += 1
            tails = address(job, TAILS + TAIL_WORDS * vertex)
            low, high = gained[0] & ~below[2 * vertex] & tails[0], gained[1] & ~below[2 * vertex + 1] & tails[1]
            below[2 * vertex] |= gained[0]
            below[2 * vertex + 1] |= gained[1]
            # An edge into this vertex, from one that it now reaches, would close a cycle.
            while low | high:
                if low:
                    rank, low = bit_count(tails[0] & ~(-1 << lowest_bit(low))), without_lowest(low)
                else:
                    rank = bit_count(tails[0]) + bit_count(tails[1] & ~(-1 << lowest_bit(high)))
                    high = without_lowest(high)
                for place in range(tails[2 + rank], tails[3 + rank]):
                    _, a, b = link_at(job, place)
                    forbid(state, a, b)


@helper
def _include(row: Pointer, more: Pointer) -> None:
    for word in range(_WIDE_ROW):
        row[word] |= more[word]


@helper
def join_no_ends(job: Pointer, state: Pointer, scratch: Pointer, r: int, s: int) -> bool:
    """Keep for each vertex the positions at which a collision can arrive there, and those from which it can finish.

    The diagonal has all of both. An edge is forbidden once it would join the two.
    """
    (tail, head), vertices = edge_of(job, r, s), job[VERTEX_COUNT]
    # The marks of arrival come first, by vertex, and then those of finishing. The queue holds places among them.
    scratch[PENDING], scratch[PENDING + 1], pending = tail, head + vertices, 2
    sticky, marks = job[STICKY], address(state, GRAPH)
    while pending:
        pending -= 1
        scratch[WORK] += 1
        mark = scratch[PENDING + pending]
        forward = mark < vertices
        lists = FIRST_OUT + mark if forward else FIRST_IN + mark - vertices
        same, opposite = (0, vertices) if forward else (vertices, 0)
        for place in range(job[lists], job[lists + 1] if marks[mark] else 0):
            other, a, b = link_at(job, place)
            readers = job[POSITIONS + a] & job[POSITIONS + b]
            if forward:
                moved = (marks[mark] & readers) << 1 | marks[mark] & readers & sticky
            else:
                moved = (marks[mark] >> 1 | marks[mark] & sticky) & readers
            if state[VALUE + a] != state[VALUE + b] or state[VALUE + a] == UNSET:
                if moved & marks[opposite + other]:
                    forbid(state, a, b)
            elif moved & marks[opposite + other]:
                return False
            elif moved & ~marks[same + other]:
                marks[same + other] |= moved
                scratch[PENDING + pending] = same + other
                pending += 1
    return True


@helper
def close_no_walk(job: Pointer, state: Pointer, scratch: Pointer, r: int, others: int) -> bool:
    """No closed walk of the ring's size may take a new edge (r, s). Walks from all of them spread at once, by bit s.

    A return, plus laps of the shortest return, must make the size. On a long ring, the diagonal is left
    to `join_no_ends`.
    """
    states, q = job[STATES], job[Q]
    masks, fronts = address(scratch, PENDING), address(scratch, PENDING + 2 * _PAIRS)
    shortest, size = address(scratch, PENDING + 4 * _PAIRS), 0
    for pair in range(q * q):
        masks[pair] = masks[_PAIRS + pair] = 0
    for s in range(states * q):
        if others >> s & 1 and (job[WALKS_DIAGONAL] or r % q != s % q):
            shortest[s], head = 0, _PAIRS + r % q * q + s % q
            fronts[_PAIRS + size] = head - _PAIRS
            size += masks[head] == 0
            masks[head] |= 1 << s
    for length in range(1, job[WALK_LENGTH] + 1):
        now, following, grown = _PAIRS * (length & 1), _PAIRS * (~length & 1), 0
        scratch[WORK] += size
        for index in range(size):
            pair = fronts[now + index]
            mask, masks[now + pair], u = masks[now + pair], 0, pair // q
            v = pair - u * q
            for s in range(v * states, (v + 1) * states if u == r // states else 0):
                if mask >> s & 1:
                    shortest[s] = shortest[s] or length
                    if job[SIZE_MOD + shortest[s]] == length % shortest[s]:
                        return False
            for ours in range(u * states, (u + 1) * states):
                output = state[VALUE + ours]
                rest = 0 if output == UNSET else state[MEMBERS + output] >> v * states & (1 << states) - 1
                while rest:
                    target = job[END + ours] * q + job[END + v * states + lowest_bit(rest)]
                    rest &= rest - 1
                    if job[WALKS_DIAGONAL] or target != job[END + ours] * (q + 1):
                        fronts[following + grown] = target
                        grown += masks[following + target] == 0
                        masks[following + target] |= mask
        size = grown
    return True

"""What a new edge of the pair graph forbids, in each mode. Each function is false if there is a collision."""

from carev_sat.kernels.jit import Pointer, address, bit_count, helper, lowest_bit, without_lowest
from carev_sat.methods.searches.propagating.layout import (
    END,
    FIRST_IN,
    FIRST_OUT,
    GRAPH,
    MAX_PAIRS,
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
    WIDE_ROW_WORDS,
    WORK,
    Q,
    edge_of,
    forbid,
    has,
    link_at,
    row_has,
    states_leaving,
)


@helper
def close_no_cycle(job: Pointer, state: Pointer, scratch: Pointer, r: int, s: int) -> None:
    """Keep the transitive closure, as a row of descendants and one of ancestors for each vertex, itself included.

    An edge is forbidden once its head reaches its tail. This edge must not be.
    """
    words = WIDE_ROW_WORDS
    tail, head = edge_of(job, r, s)
    below, above = address(state, GRAPH), address(state, GRAPH + job[VERTEX_COUNT] * words)
    if row_has(address(below, tail * words), head):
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
            # An edge into this vertex, from one that it now reaches, would close a cycle.
            for place in range(job[FIRST_IN + vertex], job[FIRST_IN + vertex + 1]):
                source, a, b = link_at(job, place)
                if row_has(gained, source):
                    forbid(state, a, b)


@helper
def close_no_cycle_if_small(job: Pointer, state: Pointer, scratch: Pointer, r: int, s: int) -> None:
    """The same for up to 128 vertices. The rows stay in registers, and the edges to forbid are found by masks."""
    tail_vertex, head_vertex = edge_of(job, r, s)
    # Each row is a low word and a high word.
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
            # An edge into this vertex, from one that it now reaches, would close a cycle.
            low = gained[0] & ~below[2 * vertex] & tails[0]
            high = gained[1] & ~below[2 * vertex + 1] & tails[1]
            below[2 * vertex] |= gained[0]
            below[2 * vertex + 1] |= gained[1]
            while low | high:
                # The edges are listed tail by tail, so a tail's rank in its set says where they are.
                if low:
                    rank = _count_below(tails[0], lowest_bit(low))
                    low = without_lowest(low)
                else:
                    rank = bit_count(tails[0]) + _count_below(tails[1], lowest_bit(high))
                    high = without_lowest(high)
                firsts = address(tails, 2)
                for place in range(firsts[rank], firsts[rank + 1]):
                    _, a, b = link_at(job, place)
                    forbid(state, a, b)


@helper
def _count_below(word: int, bit: int) -> int:
    """How many members of the set are smaller than `bit`."""
    return bit_count(word & ~(-1 << bit))


@helper
def _include(row: Pointer, more: Pointer) -> None:
    for word in range(WIDE_ROW_WORDS):
        row[word] |= more[word]


@helper
def join_no_ends(job: Pointer, state: Pointer, scratch: Pointer, r: int, s: int) -> bool:
    """Keep for each vertex the positions at which a collision can arrive there, and those from which it can finish.

    The diagonal has all of both. An edge is forbidden once it would join the two.
    """
    tail, head = edge_of(job, r, s)
    vertices = job[VERTEX_COUNT]
    sticky = job[STICKY]
    # The marks of arrival come first, by vertex, and then those of finishing. The queue holds places among them.
    marks = address(state, GRAPH)
    scratch[PENDING] = tail
    scratch[PENDING + 1] = vertices + head
    pending = 2
    while pending:
        pending -= 1
        scratch[WORK] += 1
        mark = scratch[PENDING + pending]
        if not marks[mark]:
            continue
        # Arrivals spread along the edges, and finishes against them.
        forward = mark < vertices
        if forward:
            links = FIRST_OUT + mark
            same, opposite = 0, vertices
        else:
            links = FIRST_IN + mark - vertices
            same, opposite = vertices, 0
        for place in range(job[links], job[links + 1]):
            other, a, b = link_at(job, place)
            readers = job[POSITIONS + a] & job[POSITIONS + b]
            # A step moves each position on by one cell, and the sticky one may also stay.
            if forward:
                moved = ((marks[mark] & readers) << 1) | (marks[mark] & readers & sticky)
            else:
                moved = ((marks[mark] >> 1) | (marks[mark] & sticky)) & readers
            if state[VALUE + a] != state[VALUE + b] or state[VALUE + a] == UNSET:
                # The edge is not in the graph.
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
    # A front lists the ordered pairs u·q + v that walks of one length reach, and a pair's mask says which walks do.
    # Each array has two halves, which serve the odd and the even lengths in turn.
    masks = address(scratch, PENDING)
    fronts = address(scratch, PENDING + 2 * MAX_PAIRS)
    shortest = address(scratch, PENDING + 4 * MAX_PAIRS)
    now, following = MAX_PAIRS, 0
    for pair in range(q * q):
        masks[pair] = masks[MAX_PAIRS + pair] = 0
    size = 0
    for s in range(states * q):
        if has(others, s) and (job[WALKS_DIAGONAL] or r % q != s % q):
            shortest[s] = 0
            head = (r % q) * q + s % q
            if not masks[now + head]:
                fronts[now + size] = head
                size += 1
            masks[now + head] |= 1 << s
    for length in range(1, job[WALK_LENGTH] + 1):
        scratch[WORK] += size
        grown = 0
        for index in range(size):
            pair = fronts[now + index]
            mask = masks[now + pair]
            masks[now + pair] = 0
            u = pair // q
            v = pair - u * q
            if u == r // states:
                # Walks that are at the tail of their own edge have returned.
                for s in range(v * states, (v + 1) * states):
                    if has(mask, s):
                        if not shortest[s]:
                            shortest[s] = length
                        if job[SIZE_MOD + shortest[s]] == length % shortest[s]:
                            return False
            for ours in range(u * states, (u + 1) * states):
                output = state[VALUE + ours]
                if output == UNSET:
                    continue
                rest = states_leaving(state[MEMBERS + output], v, states)
                while rest:
                    target = job[END + ours] * q + job[END + v * states + lowest_bit(rest)]
                    rest = without_lowest(rest)
                    on_the_diagonal = job[END + ours] * (q + 1)
                    if job[WALKS_DIAGONAL] or target != on_the_diagonal:
                        # The target is always written, and counted only if it is new. That saves a branch.
                        fronts[following + grown] = target
                        grown += masks[following + target] == 0
                        masks[following + target] |= mask
        size = grown
        now, following = following, now
    return True

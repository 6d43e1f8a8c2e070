"""What a new edge forbids when only cycles shorter than some size K are collisions.

Beside the closure, each two vertices keep the *route* by which one first reached the other. It is no shortest path, so
it only shows some edges to be forbidden. But it is written once, and deeper levels of the search never change it, so
one copy serves them all. An edge that does close a cycle is then followed exactly.
"""

from carev_sat.kernels.jit import Pointer, address, as_halfwords, helper, lowest_bit, without_lowest
from carev_sat.methods.searches.propagating.layout import (
    END,
    FIRST_FAILURE,
    FIRST_IN,
    GRAPH,
    MAX_PAIRS,
    MEMBERS,
    PENDING,
    ROUTES,
    ROW_WORDS,
    STATES,
    UNSET,
    VALUE,
    VERTEX_COUNT,
    WIDTH,
    WORK,
    Q,
    edge_of,
    forbid,
    link_at,
    row_has,
    states_leaving,
)

# A route has three counts: its steps, its visits to the diagonal, and the steps at which the two rows change places.
# So routes are joined by adding them. Of the last count, only the lowest bit matters.
_LENGTH_MASK = 2**10 - 1
_DIAGONAL = 2**10
_DIAGONAL_MASK = 3 * _DIAGONAL
_TWIST = 2**12


@helper
def _route_of_edge(job: Pointer, r: int, s: int) -> int:
    """From any place on the diagonal, width - 1 steps lead to any other."""
    ours, theirs = job[END + min(r, s)], job[END + max(r, s)]
    if ours == theirs:
        return int(job[WIDTH] + _DIAGONAL)
    if ours > theirs:
        return 1 + _TWIST
    return 1


@helper
def _is_too_short(job: Pointer, cycle: int) -> bool:
    """If the rows have changed places, they must go round twice, unless they meet on the way."""
    length = cycle & _LENGTH_MASK
    if (cycle & _TWIST) and not (cycle & _DIAGONAL_MASK):
        length *= 2
    return bool(length < job[FIRST_FAILURE])


@helper
def add_edge(job: Pointer, state: Pointer, scratch: Pointer, r: int, s: int) -> bool:
    """Update the closure as `implications.close_no_cycle` does. Gives whether the edge closes a cycle of any length."""
    words = job[ROW_WORDS]
    vertices = job[VERTEX_COUNT]
    tail, head = edge_of(job, r, s)
    below, above = address(state, GRAPH), address(state, GRAPH + vertices * words)
    closes = bool(row_has(address(below, head * words), tail))
    if row_has(address(below, tail * words), head):
        return closes
    routes = as_halfwords(address(scratch, ROUTES))
    routes[tail * vertices + tail] = routes[head * vertices + head] = 0
    # Each vertex in `gaining` now reaches those in `gained`, of which those in `new` are new to it.
    gained = address(scratch, PENDING)
    gaining = address(scratch, PENDING + words)
    new = address(scratch, PENDING + 2 * words)
    for word in range(words):
        gained[word] = below[head * words + word] & ~below[tail * words + word]
        gaining[word] = above[tail * words + word] & ~above[head * words + word]
    from_head = address(routes, head * vertices)
    edge = _route_of_edge(job, r, s)
    for own_word in range(words):
        rest = gaining[own_word]
        while rest:
            bit = lowest_bit(rest)
            rest = without_lowest(rest)
            vertex = 64 * own_word + bit
            from_vertex = address(routes, vertex * vertices)
            to_head = from_vertex[tail] + edge
            scratch[WORK] += 2
            for word in range(words):
                new[word] = reached = gained[word] & ~below[vertex * words + word]
                below[vertex * words + word] |= reached
                while reached:
                    other = 64 * word + lowest_bit(reached)
                    reached = without_lowest(reached)
                    from_vertex[other] = to_head + from_head[other]
                    above[other * words + own_word] |= 1 << bit
            for place in range(job[FIRST_IN + vertex], job[FIRST_IN + vertex + 1]):
                source, a, b = link_at(job, place)
                if row_has(new, source) and _is_too_short(job, from_vertex[source] + _route_of_edge(job, a, b)):
                    forbid(state, a, b)
    return closes


@helper
def close_no_short_walk(job: Pointer, state: Pointer, scratch: Pointer, r: int, others: int) -> bool:
    """Whether no cycle through a new edge (r, s) is too short. Walks from all of them spread at once, by bit s.

    The fronts and masks are as in `implications.close_no_walk`. But only the first return matters here, so a walk
    stops at any pair that it has `seen`.
    """
    states, q = job[STATES], job[Q]
    seen = address(scratch, PENDING)
    masks = address(scratch, PENDING + MAX_PAIRS)
    fronts = address(scratch, PENDING + 3 * MAX_PAIRS)
    now, following = MAX_PAIRS, 0
    for pair in range(q * q):
        seen[pair] = masks[pair] = masks[MAX_PAIRS + pair] = 0
    size = 0
    while others:
        s = lowest_bit(others)
        others = without_lowest(others)
        head = job[END + r] * q + job[END + s]
        if not seen[head]:
            fronts[now + size] = head
            size += 1
        seen[head] |= 1 << s
        masks[now + head] = seen[head]
    for length in range(1, job[FIRST_FAILURE]):
        scratch[WORK] += size
        grown = 0
        for index in range(size):
            pair = fronts[now + index]
            mask = masks[now + pair]
            masks[now + pair] = 0
            u = pair // q
            v = pair - u * q
            if u == r // states and states_leaving(mask, v, states):
                # A walk is at the tail of its own edge.
                return False
            if length + 1 == job[FIRST_FAILURE]:
                continue
            for ours in range(u * states, (u + 1) * states):
                # An entry has its own output, even before that is set.
                output = state[VALUE + ours]
                alike = (1 << ours) if output == UNSET else state[MEMBERS + output]
                rest = states_leaving(alike, v, states)
                while rest:
                    target = job[END + ours] * q + job[END + v * states + lowest_bit(rest)]
                    rest = without_lowest(rest)
                    arriving = mask & ~seen[target]
                    # The target is always written, and counted only if it is new. That saves a branch.
                    fronts[following + grown] = target
                    grown += masks[following + target] == 0 and arriving != 0
                    masks[following + target] |= arriving
                    seen[target] |= mask
        size = grown
        if not size:
            break
        now, following = following, now
    return True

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
)

# A route is a sum of these: its steps, its visits to the diagonal, and the steps at which the two rows change places.
_LENGTH, _DIAGONAL, _ANY_DIAGONAL, _TWIST = 2**10 - 1, 2**10, 3 * 2**10, 2**12
_PAIRS = 32 * 32


@helper
def _route_of_edge(job: Pointer, r: int, s: int) -> int:
    """From any place on the diagonal, width - 1 steps lead to any other."""
    ours, theirs = job[END + min(r, s)], job[END + max(r, s)]
    return int(job[WIDTH] + _DIAGONAL if ours == theirs else 1 + _TWIST * (ours > theirs))


@helper
def _is_too_short(job: Pointer, cycle: int) -> bool:
    """If the rows have changed places, they must go round twice, unless they meet on the way."""
    laps = 2 if cycle & _TWIST and not cycle & _ANY_DIAGONAL else 1
    return bool(laps * (cycle & _LENGTH) < job[FIRST_FAILURE])


@helper
def add_edge(job: Pointer, state: Pointer, scratch: Pointer, r: int, s: int) -> bool:
    """Gives whether the edge closes a cycle of any length."""
    words, vertices, (tail, head) = job[ROW_WORDS], job[VERTEX_COUNT], edge_of(job, r, s)
    below, above = address(state, GRAPH), address(state, GRAPH + vertices * words)
    closes = bool(below[head * words + (tail >> 6)] >> (tail & 63) & 1)
    if below[tail * words + (head >> 6)] >> (head & 63) & 1:
        return closes
    routes = as_halfwords(address(scratch, ROUTES))
    routes[tail * vertices + tail] = routes[head * vertices + head] = 0
    gained = address(scratch, PENDING)
    gaining = address(scratch, PENDING + words)
    new = address(scratch, PENDING + 2 * words)
    for word in range(words):
        gained[word] = below[head * words + word] & ~below[tail * words + word]
        gaining[word] = above[tail * words + word] & ~above[head * words + word]
    from_head, edge = address(routes, head * vertices), _route_of_edge(job, r, s)
    for own_word in range(words):
        rest = gaining[own_word]
        while rest:
            bit, rest = lowest_bit(rest), without_lowest(rest)
            vertex = 64 * own_word + bit
            from_vertex = address(routes, vertex * vertices)
            to_head = from_vertex[tail] + edge
            scratch[WORK] += 2
            for word in range(words):
                new[word] = reached = gained[word] & ~below[vertex * words + word]
                below[vertex * words + word] |= reached
                while reached:
                    other, reached = 64 * word + lowest_bit(reached), without_lowest(reached)
                    from_vertex[other] = to_head + from_head[other]
                    above[other * words + own_word] |= 1 << bit
            for place in range(job[FIRST_IN + vertex], job[FIRST_IN + vertex + 1]):
                source, a, b = link_at(job, place)
                is_new = new[source >> 6] >> (source & 63) & 1
                if is_new and _is_too_short(job, from_vertex[source] + _route_of_edge(job, a, b)):
                    forbid(state, a, b)
    return closes


@helper
def close_no_short_walk(job: Pointer, state: Pointer, scratch: Pointer, r: int, others: int) -> bool:
    """Breadth first among ordered pairs, from all the new edges (r, s) at once, by bit s."""
    states, q = job[STATES], job[Q]
    seen, masks = address(scratch, PENDING), address(scratch, PENDING + _PAIRS)
    fronts, size = address(scratch, PENDING + 3 * _PAIRS), 0
    for pair in range(q * q):
        seen[pair] = masks[pair] = masks[_PAIRS + pair] = 0
    while others:
        s, others = lowest_bit(others), without_lowest(others)
        head = job[END + r] * q + job[END + s]
        fronts[_PAIRS + size] = head
        size += seen[head] == 0
        masks[_PAIRS + head] = seen[head] = seen[head] | 1 << s
    for length in range(1, job[FIRST_FAILURE]):
        now, following, grown = _PAIRS * (length & 1), _PAIRS * (~length & 1), 0
        scratch[WORK] += size
        for index in range(size):
            pair = fronts[now + index]
            mask, masks[now + pair], u = masks[now + pair], 0, pair // q
            v = pair - u * q
            if u == r // states and mask >> v * states & (1 << states) - 1:
                return False
            for ours in range(u * states, (u + 1) * states if length + 1 < job[FIRST_FAILURE] else 0):
                # An entry has its own output, even before that is set.
                alike = 1 << ours if state[VALUE + ours] == UNSET else state[MEMBERS + state[VALUE + ours]]
                rest = alike >> v * states & (1 << states) - 1
                while rest:
                    target, rest = job[END + ours] * q + job[END + v * states + lowest_bit(rest)], without_lowest(rest)
                    fronts[following + grown] = target
                    grown += masks[following + target] == 0 and mask & ~seen[target] != 0
                    masks[following + target] |= mask & ~seen[target]
                    seen[target] |= mask
        size = grown
        if not size:
            break
    return True

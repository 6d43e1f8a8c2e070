"""The kernel of the search over flows. A set of values is a word."""

from typing import NamedTuple

import numpy as np

from carev_sat.kernels.jit import Array, Pointer, address, bit_count, helper, kernel, lowest_bit, without_lowest
from carev_sat.methods.searches.propagating.layout import UNSET

# The flow of a vertex that has none yet.
_OPEN = -1
_NO_VERTEX = -1
# The work for a node of the search. Each pair that the search for a cycle meets counts 1.
_NODE_WORK = 30
_MORE_THAN_A_WORD = 65


class Plan(NamedTuple):
    """`order` has the vertices as ties are broken. `room[s, c]` is how many entries of the sum s may have the output c.

    For each entry, `sums` has the sum of its states, `firsts` its first state, and `ends` the vertex where it ends.
    The second half of `ends` has the vertices where they start, and `ranges` has the values that each flow can have.
    """

    states: int
    q: int
    forbids_cycles: bool
    order: Array
    ranges: Array
    sums: Array
    firsts: Array
    ends: Array
    room: Array


class _State(NamedTuple):
    """Addresses, which cost less to pass than arrays do.

    For each sum, `free` has the outputs with room, and `mirrored` the same from the other end. For each vertex and
    output, `successors` has the last states of the entries that leave the vertex with that output. `members`
    lists the entries of each output, and `marks` and `stack` serve the search for a cycle.
    """

    states: int
    q: int
    sums: Pointer
    firsts: Pointer
    ends: Pointer
    room: Pointer
    free: Pointer
    mirrored: Pointer
    flows: Pointer
    outputs: Pointer
    successors: Pointer
    members: Pointer
    member_counts: Pointer
    marks: Pointer
    stack: Pointer


@helper
def _entry_at(at: _State, vertex: int, index: int) -> int:
    """The entries that leave the vertex, and then those that enter it."""
    if index < at.states:
        return vertex * at.states + index
    return (index - at.states) * at.q + vertex


@helper
def _values_left(at: _State, vertex: int, values: int) -> int:
    """Those of `values` that give each entry to a set neighbour an output with room. -1 if no neighbour is set."""
    starts = address(at.ends, at.q * at.states)
    has_a_neighbour = False
    for state in range(at.states):
        leaving, entering = vertex * at.states + state, state * at.q + vertex
        after, before = at.flows[at.ends[leaving]], at.flows[starts[entering]]
        # An output is its entry's first state + the flow after - the flow before. So the flows that suit it are
        # a shift of the outputs with room, which for an entry that leaves are taken from the other end.
        if after != _OPEN:
            values &= (at.mirrored[at.sums[leaving]] << (at.firsts[leaving] + after)) >> (at.states - 1)
        if before != _OPEN:
            values &= (at.free[at.sums[entering]] << before) >> state
        has_a_neighbour |= after != _OPEN or before != _OPEN
    return values if has_a_neighbour else -1


@helper
def _change_room(at: _State, entry: int, output: int, by: int) -> None:
    """Take room for the entry to have this output, with `by` = -1, or give it back, with 1."""
    total = at.sums[entry]
    room_before = at.room[total * at.states + output]
    at.room[total * at.states + output] = room_before + by
    if room_before == 0 or room_before + by == 0:
        at.free[total] ^= 1 << output
        at.mirrored[total] ^= 1 << (at.states - 1 - output)
    start = at.ends[at.q * at.states + entry]
    at.successors[start * at.states + output] ^= 1 << (entry % at.states)


@helper
def _set(at: _State, vertex: int, value: int, trail: Pointer, length: int) -> tuple[bool, int]:
    """Set a flow, and put the entries that this fixes on the trail. Gives whether all had room, and its new length."""
    starts = address(at.ends, at.q * at.states)
    at.flows[vertex] = value
    for index in range(2 * at.states):
        entry = _entry_at(at, vertex, index)
        before, after = at.flows[starts[entry]], at.flows[at.ends[entry]]
        if before != _OPEN and after != _OPEN and at.outputs[entry] == UNSET:
            output = at.firsts[entry] + after - before
            if not (0 <= output < at.states and at.room[at.sums[entry] * at.states + output]):
                return False, length
            _change_room(at, entry, output, -1)
            at.members[output * at.q * at.states + at.member_counts[output]] = entry
            at.member_counts[output] += 1
            at.outputs[entry] = output
            trail[length] = entry
            length += 1
    return True, length


@helper
def _undo(at: _State, vertex: int, trail: Pointer, first: int, stop: int) -> None:
    """Open the vertex again, and the entries in this stretch of the trail."""
    at.flows[vertex] = _OPEN
    for place in range(stop - 1, first - 1, -1):
        entry = trail[place]
        _change_room(at, entry, at.outputs[entry], 1)
        at.member_counts[at.outputs[entry]] -= 1
        at.outputs[entry] = UNSET


@helper
def _pair(at: _State, u: int, v: int) -> int:
    """The whole diagonal is one vertex, 0."""
    if u == v:
        return 0
    return min(u, v) * at.q + max(u, v)


@helper
def _cycle_from(at: _State, root: int, entered: int) -> tuple[bool, int]:
    """Whether a cycle can be reached from the pair `root`, and how many pairs were met, depth first.

    A pair is marked `entered` while it is on the path, and then one more; lower marks are of earlier searches. On the
    stack, -pair - 1 stands for leaving the pair.
    """
    at.stack[0] = root
    top = 1
    met = 1
    while top:
        top -= 1
        pair = at.stack[top]
        if pair < 0:
            at.marks[-pair - 1] = entered + 1
        elif at.marks[pair] < entered:
            at.marks[pair] = entered
            at.stack[top] = -pair - 1
            top += 1
            met += 1
            # The diagonal stands for every (u, u), and any other pair for one (u, v).
            first = pair // at.q
            stop = first + 1 if pair else at.q
            for u in range(first, stop):
                v = pair - first * at.q if pair else u
                first_end = at.ends[v * at.states]
                for ours in range(u * at.states, (u + 1) * at.states):
                    if at.outputs[ours] == UNSET:
                        continue
                    rest = at.successors[v * at.states + at.outputs[ours]]
                    while rest:
                        target = _pair(at, at.ends[ours], first_end + lowest_bit(rest))
                        rest = without_lowest(rest)
                        # A step within the diagonal is no collision.
                        if pair or target:
                            if at.marks[target] == entered:
                                return True, met
                            # The target is always written, and counted only if it is new. That saves a branch.
                            at.stack[top] = target
                            top += at.marks[target] < entered
    return False, met


@helper
def _has_a_new_cycle(at: _State, trail: Pointer, first: int, stop: int, entered: int) -> tuple[bool, int]:
    """Whether an edge of the entries in this stretch of the trail leads to a cycle, and the work."""
    work = 1
    for place in range(first, stop):
        entry = trail[place]
        output = at.outputs[entry]
        for index in range(at.member_counts[output]):
            other = at.members[output * at.q * at.states + index]
            head = _pair(at, at.ends[entry], at.ends[other])
            if other != entry and at.marks[head] < entered:
                has_a_cycle, met = _cycle_from(at, head, entered)
                work += met
                if has_a_cycle:
                    return True, work
    return False, work


@kernel
def explore(plan: Plan, prefix: Array, budget: int, found: Array, rest: Array, stop: Array) -> tuple[int, int, int]:
    """Complete the flows of `prefix`, where -1 is open, until `budget` is spent or `found` is full.

    `found` gets whole flows, and `rest` the partial ones that are left to do. Gives the numbers of both, and the work.
    """
    states, q = plan.states, plan.q
    entries = states * q
    sums = len(plan.room)
    # One block holds the state's arrays from `room` to `stack`, whose sizes these are, and then those of the path.
    sizes = np.array(
        [sums * states, sums, sums, q, entries, entries, states * entries, states, q * q, 2 * states * q * q + 2]
    )
    stops = np.cumsum(sizes)
    memory = np.zeros(sizes.sum() + entries + 3 * (q + 1), np.int64)
    at = _State(
        states=states,
        q=q,
        sums=address(plan.sums, 0),
        firsts=address(plan.firsts, 0),
        ends=address(plan.ends, 0),
        room=address(memory, 0),
        free=address(memory, stops[0]),
        mirrored=address(memory, stops[1]),
        flows=address(memory, stops[2]),
        outputs=address(memory, stops[3]),
        successors=address(memory, stops[4]),
        members=address(memory, stops[5]),
        member_counts=address(memory, stops[6]),
        marks=address(memory, stops[7]),
        stack=address(memory, stops[8]),
    )
    # The trail has the entries in the order in which they were fixed. For each depth there is the vertex branched on,
    # its values still to try, and the length of the trail before it.
    trail = address(memory, stops[9])
    chosen = address(trail, entries)
    choices = address(chosen, q + 1)
    lengths = address(choices, q + 1)

    _start(at, plan.room)
    length = first_new = count = work = depth = 0
    is_alive = True
    for vertex in range(q):
        if prefix[vertex] != _OPEN and is_alive:
            is_alive, length = _set(at, vertex, prefix[vertex], trail, length)
    while True:
        # Visit the node at this depth.
        work += _NODE_WORK
        chosen[depth] = _NO_VERTEX
        choices[depth] = 0
        lengths[depth] = length
        if is_alive:
            chosen[depth], values = _most_constrained(at, address(plan.order, 0), address(plan.ranges, 0))
            is_full = chosen[depth] == _NO_VERTEX
            if plan.forbids_cycles and (values or is_full):
                # The work only grows, so twice it is above every earlier mark.
                has_a_cycle, met = _has_a_new_cycle(at, trail, first_new, length, 2 * work)
                work += met
                is_alive = not has_a_cycle
            if is_alive:
                choices[depth] = values
            if is_alive and is_full:
                for vertex in range(q):
                    found[count, vertex] = at.flows[vertex]
                count += 1

        # Go back to the deepest node that has a choice left.
        while depth >= 0 and not choices[depth]:
            depth -= 1
            if depth >= 0:
                _undo(at, chosen[depth], trail, lengths[depth], length)
                length = lengths[depth]
        if depth < 0 or work >= budget or count == len(found) or stop[0]:
            break

        # Make that choice.
        value = lowest_bit(choices[depth])
        choices[depth] = without_lowest(choices[depth])
        first_new = length
        is_alive, length = _set(at, chosen[depth], value, trail, length)
        depth += 1

    # Each choice still open on the path becomes partial flows, deepest first.
    left = 0
    for level in range(depth, -1, -1):
        while choices[level]:
            at.flows[chosen[level]] = lowest_bit(choices[level])
            choices[level] = without_lowest(choices[level])
            for vertex in range(q):
                rest[left, vertex] = at.flows[vertex]
            left += 1
        at.flows[chosen[level]] = _OPEN
    # numba would free the memory once only addresses into it are in use.
    return count, left, work + 0 * len(memory)


@helper
def _start(at: _State, room: Array) -> None:
    for vertex in range(at.q):
        at.flows[vertex] = _OPEN
    for entry in range(at.q * at.states):
        at.outputs[entry] = UNSET
    for total in range(len(room)):
        for output in range(at.states):
            at.room[total * at.states + output] = room[total, output]
            if room[total, output] > 0:
                at.free[total] |= 1 << output
                at.mirrored[total] |= 1 << (at.states - 1 - output)


@helper
def _most_constrained(at: _State, order: Pointer, ranges: Pointer) -> tuple[int, int]:
    """The open vertex beside a set one that has the fewest values, with those; or _NO_VERTEX if all are set."""
    best = _NO_VERTEX
    best_values = 0
    fewest = _MORE_THAN_A_WORD
    for place in range(at.q):
        vertex = order[place]
        if at.flows[vertex] == _OPEN:
            values = _values_left(at, vertex, ranges[vertex])
            if values >= 0 and bit_count(values) < fewest:
                best = vertex
                best_values = values
                fewest = bit_count(values)
                if not fewest:
                    break
    return best, best_values

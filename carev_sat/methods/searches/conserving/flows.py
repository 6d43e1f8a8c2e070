"""The kernel of the search over flows. A set of values is a word."""

from typing import NamedTuple

import numpy as np

from carev_sat.kernels.jit import Array, Pointer, address, bit_count, helper, kernel, lowest_bit, without_lowest
from carev_sat.methods.searches.propagating.layout import UNSET

_OPEN = -1
_A_NODE, _A_PAIR = 30, 1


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
    output, `successors` has the last states of the entries that leave the vertex with that output.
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
    return vertex * at.states + index if index < at.states else (index - at.states) * at.q + vertex


@helper
def _values_left(at: _State, vertex: int, values: int) -> int:
    """Those of `values` that give each entry to a set neighbour an output with room. -1 if no neighbour is set."""
    has_a_neighbour = False
    for state in range(at.states):
        leaving, entering = vertex * at.states + state, state * at.q + vertex
        after, before = at.flows[at.ends[leaving]], at.flows[at.ends[at.q * at.states + entering]]
        if after != _OPEN:
            values &= at.mirrored[at.sums[leaving]] << at.firsts[leaving] + after >> at.states - 1
        if before != _OPEN:
            values &= at.free[at.sums[entering]] << before >> state
        has_a_neighbour |= after != _OPEN or before != _OPEN
    return values if has_a_neighbour else -1


@helper
def _change_room(at: _State, entry: int, output: int, by: int) -> None:
    total = at.sums[entry]
    at.room[total * at.states + output] += by
    if at.room[total * at.states + output] == (by > 0):
        at.free[total] ^= 1 << output
        at.mirrored[total] ^= 1 << at.states - 1 - output
    at.successors[at.ends[at.q * at.states + entry] * at.states + output] ^= 1 << entry % at.states


@helper
def _set(at: _State, vertex: int, value: int, trail: Pointer, length: int) -> int:
    """Set a flow, and put the entries that this fixes on the trail. Gives its new length, negated less 1 on failure."""
    at.flows[vertex] = value
    for index in range(2 * at.states):
        entry = _entry_at(at, vertex, index)
        before, after = at.flows[at.ends[at.q * at.states + entry]], at.flows[at.ends[entry]]
        if before != _OPEN and after != _OPEN and at.outputs[entry] == UNSET:
            output = at.firsts[entry] + after - before
            if not (0 <= output < at.states and at.room[at.sums[entry] * at.states + output]):
                return -length - 1
            _change_room(at, entry, output, -1)
            at.members[output * at.q * at.states + at.member_counts[output]] = entry
            at.member_counts[output] += 1
            at.outputs[entry], trail[length] = output, entry
            length += 1
    return length


@helper
def _undo(at: _State, vertex: int, trail: Pointer, first: int, stop: int) -> None:
    at.flows[vertex] = _OPEN
    for place in range(stop - 1, first - 1, -1):
        entry = trail[place]
        _change_room(at, entry, at.outputs[entry], 1)
        at.member_counts[at.outputs[entry]] -= 1
        at.outputs[entry] = UNSET


@helper
def _pair(at: _State, u: int, v: int) -> int:
    """The whole diagonal is one vertex, 0."""
    return 0 if u == v else min(u, v) * at.q + max(u, v)


@helper
def _cycle_from(at: _State, root: int, entered: int) -> int:
    """Depth first. A pair is marked `entered` while it is on the path, and then one more.

    Gives the pairs met, negated if there is a cycle.
    """
    at.stack[0], top, met = root, 1, 1
    while top:
        top -= 1
        pair = at.stack[top]
        if pair < 0:
            at.marks[-pair - 1] = entered + 1
        elif at.marks[pair] < entered:
            at.marks[pair], at.stack[top], top, met = entered, -pair - 1, top + 1, met + 1
            first = pair // at.q
            for u in range(first, first + 1 if pair else at.q):
                v = pair - first * at.q if pair else u
                base = at.ends[v * at.states]
                for ours in range(u * at.states, (u + 1) * at.states):
                    rest = 0 if at.outputs[ours] == UNSET else at.successors[v * at.states + at.outputs[ours]]
                    while rest:
                        target, rest = _pair(at, at.ends[ours], base + lowest_bit(rest)), without_lowest(rest)
                        if pair or target:
                            if at.marks[target] == entered:
                                return -met
                            at.stack[top] = target
                            top += at.marks[target] < entered
    return met


@helper
def _work_to_find_no_cycle(at: _State, trail: Pointer, first: int, stop: int, entered: int) -> int:
    """Any new cycle takes a new edge. Negated if there is one."""
    work = 1
    for place in range(first, stop):
        entry = trail[place]
        output = at.outputs[entry]
        for index in range(at.member_counts[output]):
            other = at.members[output * at.q * at.states + index]
            head = _pair(at, at.ends[entry], at.ends[other])
            if other != entry and at.marks[head] < entered:
                met = _cycle_from(at, head, entered)
                if met < 0:
                    return met - work
                work += met
    return work


@kernel
def explore(plan: Plan, prefix: Array, budget: int, found: Array, rest: Array, stop: Array) -> tuple[int, int, int]:
    """Complete the flows of `prefix`, where -1 is open, until `budget` is spent or `found` is full.

    `found` gets whole flows, and `rest` the partial ones that are left to do. Gives the numbers of both, and the work.
    """
    states, q, entries, sums = plan.states, plan.q, plan.states * plan.q, len(plan.room)
    sizes = np.array(
        [sums * states, sums, sums, q, entries, entries, states * entries, states, q * q, 2 * states * q * q + 2]
    )
    memory, starts = np.zeros(sizes.sum() + entries + 3 * (q + 1), np.int64), np.cumsum(sizes)
    at = _State(
        states, q, address(plan.sums, 0), address(plan.firsts, 0), address(plan.ends, 0), address(memory, 0),
        address(memory, starts[0]), address(memory, starts[1]), address(memory, starts[2]), address(memory, starts[3]),
        address(memory, starts[4]), address(memory, starts[5]), address(memory, starts[6]), address(memory, starts[7]),
        address(memory, starts[8]),
    )  # fmt: skip
    trail, chosen = address(memory, starts[9]), address(memory, starts[9] + entries)
    choices, lengths = address(chosen, q + 1), address(chosen, 2 * (q + 1))
    _start(at, plan.room)
    length = count = work = depth = 0
    for vertex in range(q):
        if prefix[vertex] != _OPEN and length >= 0:
            length = _set(at, vertex, prefix[vertex], trail, length)
    is_alive, first_new = length >= 0, 0
    while True:
        work += _A_NODE
        chosen[depth], choices[depth], lengths[depth] = -1, 0, length
        if is_alive:
            chosen[depth], values = _most_constrained(at, address(plan.order, 0), address(plan.ranges, 0))
            if plan.forbids_cycles and (values or chosen[depth] < 0):
                met = _work_to_find_no_cycle(at, trail, first_new, length, 2 * work)
                work, is_alive = work + _A_PAIR * abs(met), met > 0
            choices[depth] = values if is_alive else 0
            if is_alive and chosen[depth] < 0:
                for vertex in range(q):
                    found[count, vertex] = at.flows[vertex]
                count += 1
        while depth >= 0 and not choices[depth]:
            depth -= 1
            if depth >= 0:
                _undo(at, chosen[depth], trail, lengths[depth], length)
                length = lengths[depth]
        if depth < 0 or work >= budget or count == len(found) or stop[0]:
            break
        value, choices[depth], first_new = lowest_bit(choices[depth]), without_lowest(choices[depth]), length
        length = _set(at, chosen[depth], value, trail, length)
        is_alive, length, depth = length >= 0, length if length >= 0 else -length - 1, depth + 1
    left = 0
    for level in range(depth, -1, -1):
        while choices[level]:
            at.flows[chosen[level]], choices[level] = lowest_bit(choices[level]), without_lowest(choices[level])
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
            at.free[total] |= (room[total, output] > 0) << output
            at.mirrored[total] |= (room[total, output] > 0) << at.states - 1 - output


@helper
def _most_constrained(at: _State, order: Pointer, ranges: Pointer) -> tuple[int, int]:
    """The open vertex beside a set one that has the fewest values, with those; or -1 if all are set."""
    best, best_values, fewest = -1, 0, 65
    for place in range(at.q):
        vertex = order[place]
        if at.flows[vertex] == _OPEN:
            values = _values_left(at, vertex, ranges[vertex])
            if values >= 0 and bit_count(values) < fewest:
                best, best_values, fewest = vertex, values, bit_count(values)
                if not fewest:
                    break
    return best, best_values

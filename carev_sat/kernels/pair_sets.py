"""Sets of pairs of a large pair graph, with a bit for each vertex u·q + v. Its edges are never stored."""

from typing import NamedTuple

import numpy as np

from carev_sat.kernels.jit import ONE, Array, inlined, kernel, lowest_bit


class Edges(NamedTuple):
    """The de Bruijn graph, in one direction.

    The a-th edge of u has the output `label[u·d + a]` and leads to `end[u·d + a]`. Those of v with the output c
    lead to `ends[first[v·d + c] : first[v·d + c + 1]]`.
    """

    states: int
    q: int
    label: Array
    end: Array
    first: Array
    ends: Array


@inlined
def has(bits: Array, vertex: int) -> bool:
    """Whether the set holds the vertex, which is bit `vertex % 64` of word `vertex // 64`."""
    return bool((bits[vertex >> 6] >> np.uint64(vertex & 63)) & ONE)


@inlined
def add(bits: Array, vertex: int) -> None:
    bits[vertex >> 6] |= ONE << np.uint64(vertex & 63)


@kernel
def drop_dead_ends(live: Array, edges: Edges, stop: Array) -> int:
    """Drop the pairs with no edge to a live one, and count those that stay."""
    states, q, label, end, first, ends = edges
    kept = 0
    # The pairs come in order, so u and the first pair of its row, u·q, are kept up without a division.
    u = row = 0
    for word in range(len(live)):
        rest = staying = live[word]
        while rest:
            bit = lowest_bit(rest)
            rest &= rest - ONE
            while word * 64 + bit >= row + q:
                u += 1
                row += q
                if stop[0]:
                    return 0
            v = word * 64 + bit - row
            leads_on = False
            edge = u * states
            while not leads_on and edge < (u + 1) * states:
                group = v * states + label[edge]
                for other in range(first[group], first[group + 1]):
                    leads_on |= has(live, end[edge] * q + ends[other])
                edge += 1
            kept += leads_on
            staying ^= np.uint64(not leads_on) << np.uint64(bit)
        live[word] = staying
    return kept


@kernel
def step(places: Array, words: Array, edges: Edges, following: Array, stop: Array) -> None:
    """Add the successors of a set, given as its words that are not zero. Row q holds the pairs of identical walks."""
    states, q, label, end, first, ends = edges
    for index in range(len(places)):
        rest = words[index]
        while rest and not stop[0]:
            u, v = divmod(np.int64(places[index]) * 64 + lowest_bit(rest), q)
            rest &= rest - ONE
            are_identical = u == q
            if are_identical:
                u = v
            for edge in range(u * states, (u + 1) * states):
                group = v * states + label[edge]
                for other in range(first[group], first[group + 1]):
                    stay_identical = are_identical and end[edge] == ends[other]
                    row = q if stay_identical else end[edge]
                    add(following, row * q + ends[other])


@kernel
def add_all(vertices: Array, pairs: Array) -> None:
    for vertex in vertices:
        add(pairs, vertex)


@kernel
def join_groups(members: Array, starts: Array, q: int, pairs: Array, stop: Array) -> None:
    """Add the pairs (u, v) of two different places in each group, `members[starts[k] : starts[k + 1]]`."""
    for group in range(len(starts) - 1):
        for ours in range(starts[group], starts[group + 1]):
            if stop[0]:
                return
            for theirs in range(starts[group], starts[group + 1]):
                if ours != theirs:
                    add(pairs, members[ours] * q + members[theirs])


@kernel
def colliding_ring(table: Array, states: int, width: int, n: int, stop: Array) -> tuple[int, int]:
    """Two rows of a ring of n cells with one image, as numbers, or -1 twice."""
    rows = states**n
    oldest_weight = states ** (width - 1)
    # By image, the row that has it.
    owner = np.full(rows, -1, np.int32)
    cells = np.zeros(n, np.int64)
    for row in range(rows):
        entry = image = ahead = 0
        for _ in range(width - 1):
            entry = entry * states + cells[ahead]
            ahead = ahead + 1 if ahead + 1 < n else 0
        for cell in range(n):
            entry = entry * states + cells[ahead]
            ahead = ahead + 1 if ahead + 1 < n else 0
            image = image * states + table[entry]
            entry -= cells[cell] * oldest_weight
        if owner[image] >= 0 or stop[0]:
            return owner[image], row
        owner[image] = row
        # Count up to the next row.
        for cell in range(n - 1, -1, -1):
            cells[cell] = cells[cell] + 1 if cells[cell] + 1 < states else 0
            if cells[cell]:
                break
    return -1, -1

"""Backtracking over the entries of a table, with sound pruning. For up to 64 de Bruijn vertices."""

from typing import NamedTuple

import numpy as np

from carev_sat.kernels.jit import ONE, ZERO, Array, kernel, lowest_bit

_SEEN = 2


class Search(NamedTuple):
    """Entries are filled in the order `entries`, and all other arrays speak of places in that order.

    - `forced[i]` is the one output allowed at place i, or -1; `rivals[i]` are earlier places that must
      differ from it, padded with -1; no output may occur more than `most` times.
    - Under symmetry g, place i shows `relabel[g]` of the output at `source[g, i]`.
    - `rings[j]` are the places that the j-th small ring reads, padded with -1. The first
      `rings_ready[i + 1]` are complete after place i. A ring's image, as a number, is a rotation of ring
      `necklace[ring_offsets[j] + image]`, or has a shorter period, marked -1.
    - A diamond of up to `longest_diamond` edges refutes the rule.
    """

    states: int
    q: int
    entries: Array
    forced: Array
    rivals: Array
    most: int
    source: Array
    relabel: Array
    rings: Array
    rings_ready: Array
    ring_offsets: Array
    necklace: Array
    longest_diamond: int


@kernel
def extend(
    search: Search, values: Array, floor: int, ceiling: int, budget: int, found: Array, orbits: Array
) -> tuple[int, bool]:
    """List the ways to fill places `floor` to `ceiling` - 1, in order, from the cursor `values` on.

    Stops when `found` is full or after `budget` steps, leaving the cursor ready to go on. Returns how many
    it found and whether that is all. For whole tables, `orbits` gets each one's count of symmetric copies.
    """
    states, q, entries = search.states, search.q, search.entries
    forced, rivals = search.forced, search.rivals
    source, relabel = search.source, search.relabel
    rings, ready = search.rings, search.rings_ready
    offsets, necklace = search.ring_offsets, search.necklace
    # Each place is an edge of the de Bruijn graph: the vertex that it leaves, and a bit for the one that it enters.
    tails = entries // states
    heads = np.array([ONE << np.uint64(entry % q) for entry in entries])
    tally = np.zeros(states, np.int64)
    # Bit v of `successors[c, u]` is an edge of the de Bruijn graph from u to v with the output c.
    successors = np.zeros((states, q), np.uint64)
    pairs = np.zeros((3, q), np.uint64)
    # A sparse set, which needs no undoing: ring j owns an image while j is complete and still has it.
    owner = np.zeros(len(rings), np.int64)
    owned = np.full(len(rings), -1, np.int64)
    count = place = 0
    while True:
        value = values[place]
        tally[value] += 1
        successors[value, tails[place]] |= heads[place]
        allowed = tally[value] <= search.most and (forced[place] < 0 or forced[place] == value)
        for rival in range(rivals.shape[1]):
            if rivals[place, rival] >= 0 and values[rivals[place, rival]] == value:
                allowed = False
        # On each small ring that this place completes, the image must be a new necklace of the full period.
        ring = ready[place]
        while allowed and ring < ready[place + 1]:
            image = 0
            for cell in range(rings.shape[1]):
                if rings[ring, cell] >= 0:
                    image = image * states + values[rings[ring, cell]]
            image = necklace[offsets[ring] + image]
            allowed = image >= 0 and not (owner[image] < ring and owned[owner[image]] == image)
            if allowed:
                owner[image], owned[ring] = ring, image
            ring += 1
        fixing = 0
        if allowed:
            fixing = _symmetries_fixing(values, place, source, relabel)
        # The places below `floor` are given, and were tested for diamonds when they were filled.
        if fixing and not (place >= floor and _has_diamond(successors, pairs, search.longest_diamond)):
            if place + 1 < ceiling:
                place += 1
                continue
            for index in range(ceiling):
                found[count, index] = values[index]
            orbits[count] = len(source) // fixing
            count += 1
        # Go on to the next output, backing up past each place that has tried all.
        while True:
            if place < floor:
                return count, True
            tally[values[place]] -= 1
            successors[values[place], tails[place]] ^= heads[place]
            values[place] += 1
            if values[place] < states:
                break
            values[place] = 0
            place -= 1
        budget -= 1
        if budget <= 0 or count == len(found):
            return count, False


@kernel
def _symmetries_fixing(values: Array, last: int, source: Array, relabel: Array) -> int:
    """How many symmetries may still fix the table, or 0 if one is sure to make it smaller."""
    fixing = 0
    for g in range(len(source)):
        difference = place = 0
        while difference == 0 and place <= last and source[g, place] <= last:
            difference = relabel[g, values[source[g, place]]] - values[place]
            place += 1
        if difference < 0:
            return 0
        if difference == 0:
            fixing += 1
    return fixing


@kernel
def _has_diamond(successors: Array, pairs: Array, longest: int) -> bool:
    """Whether two walks with equal outputs part and meet again within `longest` edges.

    Bit v of `pairs[k, u]` is the pair (u, v). The sets 0 and 1 are the front and the next one, in turn, and the set
    `_SEEN` has all pairs reached so far.
    """
    states, q = successors.shape
    for u in range(q):
        pairs[0, u] = pairs[_SEEN, u] = ONE << np.uint64(u)
        pairs[1, u] = ZERO
    for length in range(longest):
        now = length & 1
        following = 1 - now
        for u in range(q):
            row = pairs[now, u]
            pairs[now, u] = ZERO
            if not row:
                continue
            for output in range(states):
                # Where this output leads from u, and where it leads from the vertices paired with u.
                ours = successors[output, u]
                theirs = ZERO
                rest = row
                while rest and ours:
                    theirs |= successors[output, lowest_bit(rest)]
                    rest &= rest - ONE
                if length and (ours & theirs):
                    return True
                while ours:
                    pairs[following, lowest_bit(ours)] |= theirs
                    ours &= ours - ONE
        grown = ZERO
        for u in range(q):
            pairs[following, u] &= ~pairs[_SEEN, u]
            pairs[_SEEN, u] |= pairs[following, u]
            grown |= pairs[following, u]
        if not grown:
            break
    return False

"""Proving many rules reversible on a ring at once, with a bit of each word for each rule.

A *set* has a row of words for each pair u·q + v, whose bits say for which rules it holds the pair. A rule is proved if
no two walks part and meet again, and each component of unequal pairs has a period that does not divide n.
"""

import numpy as np

from carev_sat.kernels.jit import (
    ONE,
    VECTOR_WORDS,
    ZERO,
    Array,
    add_common_bits,
    address,
    gather_common_bits,
    helper,
    inlined,
    kernel,
)

_WORDS = VECTOR_WORDS
RULES_AT_ONCE = 64 * _WORDS
_FORWARD, _BACKWARD = range(2)
# Few rules have more components than this, and all the others would wait for them.
_MOST_COMPONENTS = 12


def links_of(states: int, q: int) -> Array:
    """For each direction and each pair, the d² ways to reach it in one step: the pair before, and the row of `edges`.

    Two entries have one row, in either order. Row 0 is empty, and stands for an entry with itself.
    """
    one, other = np.indices((q * states, q * states)).reshape(2, -1)
    tails = (one // states) * q + other // states
    heads = (one % q) * q + other % q
    low, high = np.minimum(one, other), np.maximum(one, other)
    rows = np.where(low == high, 0, 1 + high * (high - 1) // 2 + low)
    forward = np.stack([tails, rows], axis=1)[np.argsort(heads)]
    backward = np.stack([heads, rows], axis=1)[np.argsort(tails)]
    return np.array([forward, backward], np.int32).reshape(2, q * q, states * states, 2)


@kernel
def prove(tables: Array, states: int, q: int, links: Array, moduli: Array, proved: Array) -> None:
    """Set `proved[i]` where `tables[i]` is shown reversible at every size that none of `moduli` divides."""
    entries = tables.shape[1]
    edges = _empty_rows(1 + entries * (entries - 1) // 2)
    for first in range(0, len(tables), RULES_AT_ONCE):
        block = tables[first : first + RULES_AT_ONCE]
        _find_edges(block, states, edges)
        doubtful = _have_diamonds(edges, links, q)
        alive = _empty_rows(q * q)
        for pair in range(q * q):
            if pair % (q + 1):
                alive[pair] = ~doubtful
        _trim(alive, edges, links)
        for _ in range(_MOST_COMPONENTS):
            if len(moduli) == 0 or not alive.any():
                break
            doubtful |= _drop_a_component(alive, edges, links, q, moduli)
            _trim(alive, edges, links)
        # A rule with pairs left has a component that nothing has ruled out.
        for pair in range(q * q):
            _add(doubtful, 0, alive, pair)
        for rule in range(len(block)):
            proved[first + rule] = not ((doubtful[rule >> 6] >> np.uint64(rule & 63)) & ONE)


@helper
def _empty_rows(count: int) -> Array:
    """Rows of zeros, aligned so that each lies in one line of the cache."""
    memory = np.zeros((count + 1) * _WORDS, np.uint64)
    bytes_to_next_line = -np.int64(memory.ctypes.data) % (8 * _WORDS)
    first = bytes_to_next_line // 8
    return memory[first : first + count * _WORDS].reshape(count, _WORDS)


@helper
def _copy(pairs: Array) -> Array:
    copied = _empty_rows(len(pairs))
    for pair in range(len(pairs)):
        _add(copied, pair, pairs, pair)
    return copied


@helper
def _find_edges(tables: Array, states: int, edges: Array) -> None:
    """Two entries make an edge for the rules where no bit of their outputs differs."""
    entries = tables.shape[1]
    bits = 1
    while states > (1 << bits):
        bits += 1
    # `planes[bit, entry]` has that bit of that entry's output, for every rule.
    planes = np.zeros((bits, entries, _WORDS), np.uint64)
    gathered = np.empty(entries, np.uint64)
    for bit in range(bits):
        for word in range((len(tables) + 63) // 64):
            gathered[:] = ZERO
            for lane in range(min(64, len(tables) - 64 * word)):
                table = address(tables, (64 * word + lane) * entries)
                for entry in range(entries):
                    gathered[entry] |= np.uint64((table[entry] >> bit) & 1) << np.uint64(lane)
            for entry in range(entries):
                planes[bit, entry, word] = gathered[entry]
    # Unused bits get no edges.
    used = np.zeros(_WORDS, np.uint64)
    for rule in range(len(tables)):
        used[rule >> 6] |= ONE << np.uint64(rule & 63)
    row = 0
    for other in range(entries):
        for one in range(other):
            row += 1
            for word in range(_WORDS):
                edges[row, word] = used[word]
            for bit in range(bits):
                for word in range(_WORDS):
                    edges[row, word] &= ~(planes[bit, one, word] ^ planes[bit, other, word])


@inlined
def _add(into: Array, row: int, pairs: Array, pair: int) -> None:
    """`into[row] |= pairs[pair]`, in one operation on vectors."""
    source = address(pairs, pair * _WORDS)
    add_common_bits(address(into, row * _WORDS), source, source)


@helper
def _step(pairs: Array, edges: Array, links: Array, direction: int, within: Array, reached: Array) -> None:
    """`reached` becomes the pairs of `within` that are one edge on from `pairs`."""
    found, allowed = address(reached, 0), address(within, 0)
    ways = links.shape[2]
    for pair in range(len(pairs)):
        places = address(links, 2 * ways * (direction * len(pairs) + pair))
        gather_common_bits(address(found, pair * _WORDS), address(pairs, 0), address(edges, 0), places, ways)
    for index in range(reached.size):
        found[index] &= allowed[index]


@helper
def _take_new(reached: Array, seen: Array, new: Array) -> bool:
    """`new` becomes what is reached and not yet seen, which then counts as seen. Whether there is any."""
    found, old, fresh = address(reached, 0), address(seen, 0), address(new, 0)
    anything = ZERO
    for index in range(reached.size):
        fresh[index] = found[index] & ~old[index]
        old[index] |= fresh[index]
        anything |= fresh[index]
    return bool(anything != ZERO)


@helper
def _closure(start: Array, edges: Array, links: Array, direction: int, within: Array) -> Array:
    """The ends of the walks from `start` that have one step or more, and stay in `within`."""
    seen = _empty_rows(len(start))
    new = _copy(start)
    reached = _empty_rows(len(start))
    while True:
        _step(new, edges, links, direction, within, reached)
        if not _take_new(reached, seen, new):
            return seen


@helper
def _have_diamonds(edges: Array, links: Array, q: int) -> Array:
    """The rules with a walk from the diagonal back to it. An entry has no edge with itself, so it parts at once."""
    diagonal = np.zeros((q * q, _WORDS), np.uint64)
    found = np.zeros(_WORDS, np.uint64)
    diagonal[:: q + 1] = ~ZERO
    reached = _closure(diagonal, edges, links, _FORWARD, np.full_like(diagonal, ~ZERO))
    for pair in range(0, q * q, q + 1):
        _add(found, 0, reached, pair)
    return found


@helper
def _trim(alive: Array, edges: Array, links: Array) -> None:
    """Drop pairs until each has a successor and a predecessor."""
    kept = _empty_rows(len(alive))
    for direction in (_FORWARD, _BACKWARD):
        while True:
            _step(alive, edges, links, direction, alive, kept)
            old, new = address(alive, 0), address(kept, 0)
            dropped = ZERO
            for index in range(alive.size):
                dropped |= old[index] ^ new[index]
                old[index] = new[index]
            if not dropped:
                break


@helper
def _drop_a_component(alive: Array, edges: Array, links: Array, q: int, moduli: Array) -> Array:
    """For each rule, drop the component of its first live pair, and the mirror image of that.

    Returns the rules for which no modulus divides that component's period. They lose all their pairs.
    """
    new = _empty_rows(len(alive))
    taken = np.zeros(_WORDS, np.uint64)
    for pair in range(q * q):
        for word in range(_WORDS):
            new[pair, word] = alive[pair, word] & ~taken[word]
        _add(taken, 0, alive, pair)
    leading_back = _closure(new, edges, links, _BACKWARD, alive)
    # A modulus divides the period iff the walks from one pair reach no pair at two lengths that differ mod it.
    by_phase = np.zeros((len(moduli), moduli.max(), q * q, _WORDS), np.uint64)
    component = _copy(new)
    reached = _copy(new)
    length = 0
    is_growing = True
    while True:
        for index, modulus in enumerate(moduli):
            phase = by_phase[index, length % modulus]
            for pair in range(q * q):
                _add(phase, pair, reached, pair)
        if not is_growing:
            break
        _step(new, edges, links, _FORWARD, leading_back, reached)
        length += 1
        is_growing = _take_new(reached, component, new)
    doubtful = np.full(_WORDS, ~ZERO)
    for index, modulus in enumerate(moduli):
        doubtful &= _in_two(by_phase[index, :modulus])
    for pair in range(q * q):
        mirrored = (pair % q) * q + pair // q
        for word in range(_WORDS):
            alive[pair, word] &= ~(component[pair, word] | component[mirrored, word] | doubtful[word])
    return doubtful


@helper
def _in_two(sets: Array) -> Array:
    """The rules for which some pair is in two of these sets."""
    twice = np.zeros(_WORDS, np.uint64)
    once = np.zeros(sets.shape[1:], np.uint64)
    for pairs in sets:
        for pair in range(len(pairs)):
            add_common_bits(address(twice, 0), address(once, pair * _WORDS), address(pairs, pair * _WORDS))
            _add(once, pair, pairs, pair)
    return twice

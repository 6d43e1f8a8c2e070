"""Proving many rules reversible on a ring at once, with a bit of each word for each rule.

A *set* has a row of words for each pair u·q + v, whose bits say for which rules it holds the pair. A rule is proved if
no two walks part and meet again, and each component of unequal pairs has a period that does not divide n.
"""

import numpy as np

from carev_sat.kernels.jit import ONE, VECTOR_WORDS, ZERO, Array, add_common_bits, address, helper, inlined, kernel

_WORDS = VECTOR_WORDS
RULES_AT_ONCE = 64 * _WORDS
# The columns of `links`, which lists the edges that a rule may have.
_FROM, _TO, _ONE_ENTRY, _OTHER_ENTRY = range(4)
_FORWARD, _BACKWARD = _FROM, _TO
# Few rules have more components than this, and all the others would wait for them.
_MOST_COMPONENTS = 12


def links_of(states: int, q: int) -> Array:
    one, other = np.indices((q * states, q * states)).reshape(2, -1)
    links = np.stack([one // states * q + other // states, one % q * q + other % q, one, other], axis=1)
    return np.ascontiguousarray(links[one != other])


@kernel
def prove(tables: Array, states: int, q: int, links: Array, moduli: Array, proved: Array) -> None:
    """Set `proved[i]` where `tables[i]` is shown reversible at every size that none of `moduli` divides."""
    edges = np.empty((len(links), _WORDS), np.uint64)
    for first in range(0, len(tables), RULES_AT_ONCE):
        block = tables[first : first + RULES_AT_ONCE]
        _find_edges(block, states, links, edges)
        doubtful = _have_diamonds(edges, links, q)
        alive = np.zeros((q * q, _WORDS), np.uint64)
        for pair in range(q * q):
            if pair % (q + 1):
                alive[pair] = ~doubtful
        _trim(alive, edges, links)
        for _ in range(_MOST_COMPONENTS if len(moduli) else 0):
            if not alive.any():
                break
            doubtful |= _drop_a_component(alive, edges, links, q, moduli)
            _trim(alive, edges, links)
        for pair in range(q * q):
            _add(doubtful, 0, alive, pair)
        for rule in range(len(block)):
            proved[first + rule] = not doubtful[rule >> 6] >> np.uint64(rule & 63) & ONE


@helper
def _find_edges(tables: Array, states: int, links: Array, edges: Array) -> None:
    """Two entries make an edge for the rules where no bit of their outputs differs."""
    entries, bits = tables.shape[1], 1
    while states > 1 << bits:
        bits += 1
    planes, gathered = np.zeros((bits, entries, _WORDS), np.uint64), np.empty(entries, np.uint64)
    for bit in range(bits):
        for word in range((len(tables) + 63) // 64):
            gathered[:] = ZERO
            for lane in range(min(64, len(tables) - 64 * word)):
                table = address(tables, (64 * word + lane) * entries)
                for entry in range(entries):
                    gathered[entry] |= np.uint64(table[entry] >> bit & 1) << np.uint64(lane)
            for entry in range(entries):
                planes[bit, entry, word] = gathered[entry]
    # Unused bits get no edges.
    used = np.zeros(_WORDS, np.uint64)
    for rule in range(len(tables)):
        used[rule >> 6] |= ONE << np.uint64(rule & 63)
    for link in range(len(links)):
        one, other = links[link, _ONE_ENTRY], links[link, _OTHER_ENTRY]
        for word in range(_WORDS):
            edges[link, word] = used[word]
        for bit in range(bits):
            for word in range(_WORDS):
                edges[link, word] &= ~(planes[bit, one, word] ^ planes[bit, other, word])


@inlined
def _add(into: Array, row: int, pairs: Array, pair: int) -> None:
    source = address(pairs, pair * _WORDS)
    add_common_bits(address(into, row * _WORDS), source, source)


@helper
def _step(pairs: Array, edges: Array, links: Array, direction: int, within: Array, reached: Array) -> None:
    """`reached` becomes the pairs of `within` that are one edge on from `pairs`."""
    found, allowed = address(reached, 0), address(within, 0)
    for index in range(reached.size):
        found[index] = ZERO
    sources, targets = address(links, direction), address(links, 1 - direction)
    for link in range(len(links)):
        source, target = address(pairs, sources[4 * link] * _WORDS), address(reached, targets[4 * link] * _WORDS)
        add_common_bits(target, source, address(edges, link * _WORDS))
    for index in range(reached.size):
        found[index] &= allowed[index]


@helper
def _take_new(reached: Array, seen: Array, new: Array) -> bool:
    """`new` becomes what is reached and not yet seen, which then counts as seen. Whether there is any."""
    found, old, fresh, anything = address(reached, 0), address(seen, 0), address(new, 0), ZERO
    for index in range(reached.size):
        fresh[index] = found[index] & ~old[index]
        old[index] |= fresh[index]
        anything |= fresh[index]
    return bool(anything != ZERO)


@helper
def _closure(start: Array, edges: Array, links: Array, direction: int, within: Array) -> Array:
    """The ends of walks of one step or more."""
    seen, new, reached = np.zeros_like(start), start.copy(), np.empty_like(start)
    while True:
        _step(new, edges, links, direction, within, reached)
        if not _take_new(reached, seen, new):
            return seen


@helper
def _have_diamonds(edges: Array, links: Array, q: int) -> Array:
    """`links` has no edge of an entry with itself, so a walk from the diagonal parts at once."""
    diagonal, found = np.zeros((q * q, _WORDS), np.uint64), np.zeros(_WORDS, np.uint64)
    diagonal[:: q + 1] = ~ZERO
    reached = _closure(diagonal, edges, links, _FORWARD, np.full_like(diagonal, ~ZERO))
    for pair in range(0, q * q, q + 1):
        _add(found, 0, reached, pair)
    return found


@helper
def _trim(alive: Array, edges: Array, links: Array) -> None:
    """Drop pairs until each has a successor and a predecessor."""
    kept = np.empty_like(alive)
    for direction in (_FORWARD, _BACKWARD):
        while True:
            _step(alive, edges, links, direction, alive, kept)
            old, new, dropped = address(alive, 0), address(kept, 0), ZERO
            for index in range(alive.size):
                dropped |= old[index] ^ new[index]
                old[index] = new[index]
            if not dropped:
                break


@helper
def _drop_a_component(alive: Array, edges: Array, links: Array, q: int, moduli: Array) -> Array:
    """Drop that of each rule's first pair, and its mirror image. Gives those where no modulus divides its period."""
    new, taken = np.empty_like(alive), np.zeros(_WORDS, np.uint64)
    for pair in range(q * q):
        for word in range(_WORDS):
            new[pair, word] = alive[pair, word] & ~taken[word]
        _add(taken, 0, alive, pair)
    leading_back = _closure(new, edges, links, _BACKWARD, alive)
    # A modulus divides the period iff the walks from one pair reach no pair at two lengths that differ mod it.
    by_phase = np.zeros((len(moduli), moduli.max(), q * q, _WORDS), np.uint64)
    component, reached, length, is_growing = new.copy(), new.copy(), 0, True
    while True:
        for index, modulus in enumerate(moduli):
            phase = by_phase[index, length % modulus]
            for pair in range(q * q):
                _add(phase, pair, reached, pair)
        if not is_growing:
            break
        _step(new, edges, links, _FORWARD, leading_back, reached)
        length, is_growing = length + 1, _take_new(reached, component, new)
    doubtful = np.full(_WORDS, ~ZERO)
    for index, modulus in enumerate(moduli):
        doubtful &= _in_two(by_phase[index, :modulus])
    for pair in range(q * q):
        mirrored = pair % q * q + pair // q
        for word in range(_WORDS):
            alive[pair, word] &= ~(component[pair, word] | component[mirrored, word] | doubtful[word])
    return doubtful


@helper
def _in_two(sets: Array) -> Array:
    """The rules for which some pair is in two of these sets."""
    twice, once = np.zeros(_WORDS, np.uint64), np.zeros(sets.shape[1:], np.uint64)
    for pairs in sets:
        for pair in range(len(pairs)):
            add_common_bits(address(twice, 0), address(once, pair * _WORDS), address(pairs, pair * _WORDS))
            _add(once, pair, pairs, pair)
    return twice

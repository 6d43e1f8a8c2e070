"""Setting up the propagating search for a lattice and a strategy, and running it from partial tables."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations, permutations, product
from math import factorial
from typing import NamedTuple

import numpy as np

from carev_sat.engines.batch import ALL_SIZES
from carev_sat.kernels.jit import Array
from carev_sat.mathematics.digits import word_of
from carev_sat.methods.searches.propagating import layout
from carev_sat.methods.searches.propagating.orbit_search import explore, memory_for
from carev_sat.model.tables.strategies import lines
from carev_sat.model.wiring import Wiring

_FOUND_AT_ONCE = 4096
_LOOK_AHEAD_ABOVE_ENTRIES = 32
_MOST_LEFT = 64 * layout.MAX_OUTPUTS


class Explored(NamedTuple):
    """The tables found, the size of each one's orbit, the partial tables left to do, and the work done."""

    tables: Array
    orbits: Array
    rest: list[bytes]
    work: int


def suits(wiring: Wiring, strategy: str) -> bool:
    """A lattice no longer than a neighbourhood wraps or reflects more than once, which its paths do not show."""
    long_enough = (
        wiring.n == ALL_SIZES or wiring.n > wiring.width or wiring.boundary.kind not in ("periodic", "reflective")
    )
    return strategy != "III" and wiring.states**wiring.width <= layout.MAX_ENTRIES and long_enough


class Search:
    """It never drops a reversible table. If `exact`, it finds no other."""

    def __init__(self, wiring: Wiring, strategy: str, symmetric: bool, first_failure: int | None = None) -> None:
        """With `first_failure`, the wiring is for all sizes, but only the rings below that count."""
        self.namings = factorial(wiring.states)
        self.wiring, self.entries = wiring, wiring.states**wiring.width
        self.group = symmetries(wiring, strategy) if symmetric else np.arange(self.entries)[None]
        self.empty = bytes([layout.UNSET]) * self.entries
        self._job = job = np.zeros(layout.SYMMETRIES + layout.MAX_ENTRIES * len(self.group), np.int64)
        n, states, ring = wiring.n, wiring.states, wiring.boundary.is_ring
        header = _header(wiring, strategy, len(self.group), first_failure)
        mode, q, vertices, words = header.mode, header.q, header.vertex_count, header.row_words
        job[: len(header)] = header
        job[layout.SIZE_MOD + 1 : layout.LINES] = [n % length for length in range(1, 65)]
        job[layout.SYMMETRIES :].reshape(-1, layout.MAX_ENTRIES)[:, : self.entries] = self.group[
            :, _comparison_order(wiring)
        ]
        self._root = np.zeros(job[layout.STATE_WORDS], np.int64)
        self._root[layout.OPEN] = _signed(2**self.entries - 1)
        self._root[layout.VALUE : layout.CONFLICTS] = layout.UNSET
        self.exact = mode == layout.ACYCLIC
        edges = self._add_edges(q, vertices)
        if mode in (layout.ACYCLIC, layout.SHORT_CYCLES):
            # At first each vertex reaches only itself, and an edge from a vertex to itself is a cycle already.
            for vertex, half in product(range(vertices), range(2)):
                self._root[layout.GRAPH + (half * vertices + vertex) * words + vertex // 64] = _signed(1 << vertex % 64)
            for vertex in range(vertices if words == 2 and mode == layout.ACYCLIC else 0):
                self._add_tails(vertex)
            # Such an edge is a collision on one cell or on two.
            self._forbid([pair for pair, (tail, head) in edges.items() if tail == head and (first_failure or 3) > 2])
        else:
            self._add_ends(vertices)
        if strategy in ("I", "II"):
            groups = lines(states, wiring.width, 0 if strategy == "I" else wiring.width - 1)
            job[layout.LINES : layout.LINES + len(groups)] = [_signed(sum(1 << r for r in line)) for line in groups]
            self._forbid([pair for line in groups for pair in combinations(line, 2)])
        if ring and first_failure != 1:
            # Constant rows need different images.
            self._forbid(list(combinations(range(0, self.entries, (self.entries - 1) // (states - 1)), 2)))

    def explore(self, prefix: bytes, budget: int, stop: bytearray, most: int = _FOUND_AT_ONCE) -> Explored:
        found, orbits = np.empty((most, self.entries), np.uint8), np.empty(most, np.int64)
        rest, flag = np.empty((_MOST_LEFT, self.entries), np.uint8), np.frombuffer(stop, np.uint8)
        count, left, work = explore(
            self._job,
            memory_for(self._job),
            self._root,
            np.frombuffer(prefix, np.uint8),
            budget,
            found,
            orbits,
            rest,
            flag,
        )
        return Explored(found[:count], orbits[:count], [row.tobytes() for row in rest[:left]], work)

    def _add_edges(self, q: int, vertices: int) -> dict[tuple[int, int], tuple[int, int]]:
        job, states = self._job, self.wiring.states
        number = {pair: index for index, (u, v) in enumerate(combinations(range(q), 2), 1) for pair in ((u, v), (v, u))}
        edges = {
            (r, s): (number.get((r // states, s // states), 0), number.get((r % q, s % q), 0))
            for r, s in combinations(range(self.entries), 2)
        }
        by_entries = job[layout.EDGE : layout.FIRST_OUT].reshape(layout.MAX_ENTRIES, layout.MAX_ENTRIES)
        for (r, s), (tail, head) in edges.items():
            by_entries[r, s] = by_entries[s, r] = layout.packed_edge(tail, head)
        job[layout.END : layout.END + self.entries] = np.arange(self.entries) % q
        place = layout.ADJACENT
        for firsts, own in ((layout.FIRST_OUT, 0), (layout.FIRST_IN, 1)):
            listed = sorted((ends[own], layout.packed_link(ends[1 - own], r, s)) for (r, s), ends in edges.items())
            job[firsts : firsts + vertices + 1] = place + np.searchsorted(
                [each for each, _ in listed], range(vertices + 1)
            )
            job[place : (place := place + len(listed))] = [packed for _, packed in listed]
        return edges

    def _add_tails(self, vertex: int) -> None:
        first, stop = self._job[layout.FIRST_IN + vertex : layout.FIRST_IN + vertex + 2]
        tails, starts = np.unique(self._job[first:stop] >> 16, return_index=True)
        mask = sum(1 << tail for tail in tails.tolist())
        fields = [_signed(mask % 2**64), _signed(mask >> 64), *(first + starts), stop]
        self._job[layout.TAILS + layout.TAIL_WORDS * vertex :][: len(fields)] = fields

    def _add_ends(self, vertices: int) -> None:
        """Bit i stands for the place before cell i. A long lattice is cut in the middle, so only its ends are seen."""
        wiring, job = self.wiring, self._job
        marks = self._root[layout.GRAPH :].reshape(2, vertices)
        if wiring.boundary.is_ring:
            # A diamond of L edges needs L + width - 1 cells.
            cells = min(wiring.n - wiring.width + 1, layout.MAX_POSITIONS)
            positions = [2**cells - 1] * self.entries
        else:
            cells = wiring.width + 1 if wiring.n == ALL_SIZES else min(wiring.n, layout.MAX_POSITIONS)
            positions, whole = _positions(wiring, cells)
            marks[0], marks[1] = 1, 1 << cells
            self.exact = whole and wiring.n == cells
            if wiring.n > cells:
                positions = [each & ~(1 << cells // 2) for each in positions]
        marks[:, 0] = 2 ** (cells + 1) - 1
        job[layout.POSITIONS : layout.POSITIONS + self.entries] = positions

    def _forbid(self, pairs: Sequence[tuple[int, int]]) -> None:
        for pair in pairs:
            for r, s in (pair, pair[::-1]):
                self._root[layout.CONFLICTS + r] |= _signed(1 << s)


def _header(wiring: Wiring, strategy: str, symmetry_count: int, first_failure: int | None) -> layout.Header:
    n, states, entries = wiring.n, wiring.states, wiring.states**wiring.width
    q = entries // states
    vertices = q * (q - 1) // 2 + 1
    if not wiring.boundary.is_ring:
        mode, row_words = layout.BETWEEN_ENDS, 1
    elif first_failure:
        mode, row_words = layout.SHORT_CYCLES, -(-vertices // 64)
    elif n != ALL_SIZES:
        mode, row_words = layout.CLOSED_WALKS, 1
    else:
        mode, row_words = layout.ACYCLIC, 2 if vertices <= layout.SMALL_VERTICES else 8
    # On a lattice shorter than the width, no cell reads every entry.
    must_balance = strategy == "balanced" or (
        first_failure > wiring.width if first_failure else n == ALL_SIZES or n >= wiring.width
    )
    return layout.Header(
        mode=mode,
        states=states,
        q=q,
        entry_count=entries,
        vertex_count=vertices,
        row_words=row_words,
        state_words=layout.GRAPH + 2 * vertices * row_words,
        most=q if must_balance else entries,
        looks_ahead=entries > _LOOK_AHEAD_ABOVE_ENTRIES,
        sticky=1 << wiring.left if mode == layout.BETWEEN_ENDS and n == ALL_SIZES else 0,
        # With two states, the conflicts within a line say all that there is to say.
        line_count=q if strategy in ("I", "II") and states > 2 else 0,
        symmetry_count=symmetry_count,
        walk_length=min(n, layout.MAX_ENTRIES),
        walks_diagonal=n <= 4 * wiring.width,
        first_failure=min(first_failure or 0, q * q + 1),
        width=wiring.width,
    )


@lru_cache(maxsize=8)
def search_for(wiring: Wiring, strategy: str, symmetric: bool, first_failure: int | None = None) -> Search:
    return Search(wiring, strategy, symmetric, first_failure)


def symmetries(wiring: Wiring, strategy: str) -> Array:
    """The relabellings of states, with and without mirroring, that keep the job. Each permutes the entries."""
    states, width, boundary = wiring.states, wiring.width, wiring.boundary
    mirrors = strategy in ("any", "balanced") and (boundary.is_ring or wiring.left == wiring.right)
    words, places = np.array(list(product(range(states), repeat=width))), states ** np.arange(width)[::-1]
    seen = [
        side for side, reach in enumerate((wiring.left, wiring.right)) if reach and boundary.kind in ("null", "fixed")
    ]
    return np.array(
        [
            np.array(relabel)[words[:, ::way]] @ places
            for relabel in permutations(range(states))
            for way in (1, -1)[: 1 + mirrors]
            if all(relabel[boundary.values[side]] == boundary.values[::way][side] for side in seen)
        ]
    )


def _comparison_order(wiring: Wiring) -> list[int]:
    """Words of short period first, as they close cycles soonest. Checkpoints depend on this order."""

    def key(entry: int) -> tuple[int, ...]:
        word = word_of(entry, wiring.states, wiring.width)
        period = next(p for p in range(1, len(word) + 1) if word[p:] == word[: len(word) - p])
        return period, max(word), entry

    return sorted(range(wiring.states**wiring.width), key=key)


def _positions(wiring: Wiring, n: int) -> tuple[list[int], bool]:
    """For each entry, the cells that can read it; and whether that covers all rows.

    A reflection that no window holds together with its source cannot be checked, so both are held at state 0.
    """
    sources = {at: wiring.boundary.source(at, n) for at in range(-wiring.left, n + wiring.right)}
    held = {source for at, source in sources.items() if source is not None and abs(at - source) >= wiring.width}
    positions = []
    for word in product(range(wiring.states), repeat=wiring.width):
        readers = 0
        for cell in range(n):
            states = dict.fromkeys(held, 0)
            shown = ((sources[at], at, state) for at, state in enumerate(word, cell - wiring.left))
            readers |= (
                all(
                    state == (wiring.boundary.constant(at) if source is None else states.setdefault(source, state))
                    for source, at, state in shown
                )
                << cell
            )
        positions.append(readers)
    return positions, not held


def _signed(word: int) -> int:
    """The int64 with the same 64 bits."""
    return word - (word >> 63 << 64)

"""Setting up the propagating search for a lattice and a strategy, and running it from partial tables."""

from collections.abc import Iterable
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
# Each depth may leave a partial table for each output.
_MOST_LEFT = layout.MAX_ENTRIES * layout.MAX_OUTPUTS
# For each two entries, the tail and the head of the edge that they would make in the pair graph.
_Edges = dict[tuple[int, int], tuple[int, int]]


class Explored(NamedTuple):
    """The tables found, the size of each one's orbit, the partial tables left to do, and the work done."""

    tables: Array
    orbits: Array
    rest: list[bytes]
    work: int


def suits(wiring: Wiring, strategy: str) -> bool:
    """Whether the search takes this lattice and strategy."""
    if strategy == "III" or wiring.states**wiring.width > layout.MAX_ENTRIES:
        return False
    if wiring.boundary.kind in ("periodic", "reflective"):
        # A lattice no longer than a neighbourhood wraps or reflects more than once, which its paths do not show.
        return wiring.n == ALL_SIZES or wiring.n > wiring.width
    return True


class Search:
    """It never drops a reversible table. If `exact`, it finds no other.

    A table that it finds stands for its images under `group`, each with all `namings` of its outputs.
    """

    def __init__(self, wiring: Wiring, strategy: str, symmetric: bool, first_failure: int | None = None) -> None:
        """With `first_failure`, the wiring is for all sizes, but only the rings below that count."""
        self.wiring = wiring
        self.entries = wiring.states**wiring.width
        self.namings = factorial(wiring.states)
        self.group = symmetries(wiring, strategy) if symmetric else np.arange(self.entries)[None]
        self.empty = bytes([layout.UNSET]) * self.entries
        header = _header(wiring, strategy, len(self.group), first_failure)
        self.exact = header.mode == layout.ACYCLIC

        self._job = job = np.zeros(layout.SYMMETRIES + layout.MAX_ENTRIES * len(self.group), np.int64)
        job[: len(header)] = header
        job[layout.SIZE_MOD + 1 : layout.LINES] = [wiring.n % length for length in range(1, layout.MAX_ENTRIES + 1)]
        orders = job[layout.SYMMETRIES :].reshape(-1, layout.MAX_ENTRIES)
        orders[:, : self.entries] = self.group[:, _comparison_order(wiring)]
        # The state of the empty table.
        self._root = np.zeros(header.state_words, np.int64)
        self._root[layout.OPEN] = _as_bits(range(self.entries))
        self._root[layout.VALUE : layout.CONFLICTS] = layout.UNSET

        edges = self._add_edges(header.q, header.vertex_count)
        if header.mode in (layout.ACYCLIC, layout.SHORT_CYCLES):
            self._add_closure(header)
            if first_failure is None or first_failure > 2:
                # An edge from a vertex to itself is a collision on one cell or on two.
                self._forbid(pair for pair, (tail, head) in edges.items() if tail == head)
        else:
            self._add_ends(header.vertex_count)
        if strategy in ("I", "II"):
            self._add_lines(0 if strategy == "I" else wiring.width - 1)
        if wiring.boundary.is_ring and first_failure != 1:
            # Constant rows need different images.
            all_ones = (self.entries - 1) // (wiring.states - 1)
            self._forbid(combinations(range(0, self.entries, all_ones), 2))

    def explore(self, prefix: bytes, budget: int, stop: bytearray, most: int = _FOUND_AT_ONCE) -> Explored:
        """Complete a partial table, until `budget` is spent, `most` tables are found, or `stop` is set."""
        table = np.frombuffer(prefix, np.uint8)
        found = np.empty((most, self.entries), np.uint8)
        orbits = np.empty(most, np.int64)
        rest = np.empty((_MOST_LEFT, self.entries), np.uint8)
        flag = np.frombuffer(stop, np.uint8)
        memory = memory_for(self._job)
        count, left, work = explore(self._job, memory, self._root, table, budget, found, orbits, rest, flag)
        return Explored(found[:count], orbits[:count], [row.tobytes() for row in rest[:left]], work)

    def _add_edges(self, q: int, vertices: int) -> _Edges:
        """List every edge that the pair graph may get: by its entries, by its tail and by its head."""
        job, states = self._job, self.wiring.states
        # Two equal de Bruijn vertices are on the diagonal, which is vertex 0.
        vertex_of = {(u, u): 0 for u in range(q)}
        for vertex, (u, v) in enumerate(combinations(range(q), 2), 1):
            vertex_of[u, v] = vertex_of[v, u] = vertex
        edges = {
            (r, s): (vertex_of[r // states, s // states], vertex_of[r % q, s % q])
            for r, s in combinations(range(self.entries), 2)
        }
        by_entries = job[layout.EDGE : layout.FIRST_OUT].reshape(layout.MAX_ENTRIES, layout.MAX_ENTRIES)
        for (r, s), (tail, head) in edges.items():
            by_entries[r, s] = by_entries[s, r] = layout.packed_edge(tail, head)
        job[layout.END : layout.END + self.entries] = np.arange(self.entries) % q

        by_tail = sorted((tail, layout.packed_link(head, r, s)) for (r, s), (tail, head) in edges.items())
        by_head = sorted((head, layout.packed_link(tail, r, s)) for (r, s), (tail, head) in edges.items())
        place = layout.ADJACENT
        for firsts, listed in ((layout.FIRST_OUT, by_tail), (layout.FIRST_IN, by_head)):
            owners, links = zip(*listed, strict=True)
            job[firsts : firsts + vertices + 1] = place + np.searchsorted(owners, range(vertices + 1))
            job[place : place + len(links)] = links
            place += len(links)
        return edges

    def _add_closure(self, header: layout.Header) -> None:
        """At first each vertex is its own only descendant and ancestor."""
        rows = self._root[layout.GRAPH :].reshape(2, header.vertex_count, header.row_words)
        for vertex in range(header.vertex_count):
            word, bit = divmod(vertex, 64)
            rows[:, vertex, word] = _as_bits([bit])
            if header.mode == layout.ACYCLIC and header.row_words == layout.SMALL_ROW_WORDS:
                self._add_tails(vertex)

    def _add_tails(self, vertex: int) -> None:
        """The set of the tails of the vertex's edges, in two words, and where the edges of each tail start."""
        first, stop = self._job[layout.FIRST_IN + vertex : layout.FIRST_IN + vertex + 2]
        tails, starts = np.unique(self._job[first:stop] >> layout.VERTEX_SHIFT, return_index=True)
        low = _as_bits(tail for tail in tails.tolist() if tail < 64)
        high = _as_bits(tail - 64 for tail in tails.tolist() if tail >= 64)
        fields = [low, high, *(first + starts), stop]
        place = layout.TAILS + layout.TAIL_WORDS * vertex
        self._job[place : place + len(fields)] = fields

    def _add_ends(self, vertices: int) -> None:
        """Bit i stands for the place before cell i. A long lattice is cut in the middle, so only its ends are seen."""
        wiring = self.wiring
        arrivals, finishes = self._root[layout.GRAPH :].reshape(2, vertices)
        if wiring.boundary.is_ring:
            # A diamond of L edges needs L + width - 1 cells.
            cells = min(wiring.n - wiring.width + 1, layout.MAX_POSITIONS)
            positions = [2**cells - 1] * self.entries
        else:
            cells = wiring.width + 1 if wiring.n == ALL_SIZES else min(wiring.n, layout.MAX_POSITIONS)
            positions, covers_all_rows = _positions(wiring, cells)
            # Two rows may be at any vertex before the first cell, and after the last.
            arrivals[:] = 1
            finishes[:] = 1 << cells
            self.exact = covers_all_rows and wiring.n == cells
            if wiring.n > cells:
                middle = 1 << (cells // 2)
                positions = [readers & ~middle for readers in positions]
        # They may be on the diagonal at every place.
        arrivals[0] = finishes[0] = 2 ** (cells + 1) - 1
        self._job[layout.POSITIONS : layout.POSITIONS + self.entries] = positions

    def _add_lines(self, cell: int) -> None:
        """The rule is a permutation in this cell, so entries that differ only there have different outputs."""
        for index, line in enumerate(lines(self.wiring.states, self.wiring.width, cell)):
            self._job[layout.LINES + index] = _as_bits(line)
            self._forbid(combinations(line, 2))

    def _forbid(self, pairs: Iterable[tuple[int, int]]) -> None:
        for r, s in pairs:
            self._root[layout.CONFLICTS + r] |= _as_bits([s])
            self._root[layout.CONFLICTS + s] |= _as_bits([r])


def _header(wiring: Wiring, strategy: str, symmetry_count: int, first_failure: int | None) -> layout.Header:
    n, states = wiring.n, wiring.states
    entries = states**wiring.width
    q = entries // states
    vertices = q * (q - 1) // 2 + 1
    row_words = 1
    if not wiring.boundary.is_ring:
        mode = layout.BETWEEN_ENDS
    elif first_failure:
        mode = layout.SHORT_CYCLES
        row_words = (vertices + 63) // 64
    elif n != ALL_SIZES:
        mode = layout.CLOSED_WALKS
    else:
        mode = layout.ACYCLIC
        row_words = layout.SMALL_ROW_WORDS if vertices <= layout.SMALL_VERTICES else layout.WIDE_ROW_WORDS
    # On a lattice shorter than the width, no cell reads every entry.
    if strategy == "balanced":
        must_balance = True
    elif first_failure:
        must_balance = first_failure > wiring.width
    else:
        must_balance = n == ALL_SIZES or n >= wiring.width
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
        sticky=(1 << wiring.left) if mode == layout.BETWEEN_ENDS and n == ALL_SIZES else 0,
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
    # A step of -1 through the cells is the mirror image.
    steps = [1]
    if strategy in ("any", "balanced") and (boundary.is_ring or wiring.left == wiring.right):
        steps.append(-1)
    # The sides whose constant state some cell reads. A symmetry must keep those states.
    seen = []
    if boundary.kind in ("null", "fixed"):
        seen = [side for side, reach in enumerate((wiring.left, wiring.right)) if reach]
    words = np.array(list(product(range(states), repeat=width)))
    place_values = states ** np.arange(width)[::-1]
    found = []
    for relabel, step in product(permutations(range(states)), steps):
        if all(relabel[boundary.values[side]] == boundary.values[::step][side] for side in seen):
            found.append(np.array(relabel)[words[:, ::step]] @ place_values)
    return np.array(found)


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

    def can_read(cell: int, word: tuple[int, ...]) -> bool:
        row = dict.fromkeys(held, 0)
        for at, state in enumerate(word, cell - wiring.left):
            source = sources[at]
            shown = wiring.boundary.constant(at) if source is None else row.setdefault(source, state)
            if state != shown:
                return False
        return True

    words = product(range(wiring.states), repeat=wiring.width)
    positions = [_as_bits(cell for cell in range(n) if can_read(cell, word)) for word in words]
    return positions, not held


def _as_bits(members: Iterable[int]) -> int:
    """The int64 with these bits. It is negative if the top bit is among them."""
    word = sum(1 << member for member in members)
    if word >= 2**63:
        return word - 2**64
    return word

"""A pair graph too large for Python's sets. Its bulk work runs in kernels, on sets of bits."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from carev_sat.engines.pair.components import Component, SearchableGraph
from carev_sat.kernels import pair_components, pair_sets
from carev_sat.kernels.jit import Array
from carev_sat.mathematics.digits import word_of
from carev_sat.model.wiring import Wiring
from carev_sat.runtime.bits import members
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError

MAX_LIVE_PAIRS = 2**25
_MAX_RING_ROWS = 2**24
# Trimming stops when a round keeps this share, as Tarjan's algorithm is then the cheaper way to finish.
_TRIMMED_ENOUGH = 0.9
_PLACES_HASHED = 64


class PairSet:
    """The words of a bit set that are not zero, and their places. Its `len` counts words, as a measure of memory."""

    def __init__(self, places: Array, words: Array) -> None:
        if not words.all():
            kept = words != 0
            places, words = places[kept], words[kept]
        self.places = places.astype(np.int32, copy=False)
        self.words = words
        self._hash = hash((self.places[:_PLACES_HASHED].tobytes(), int(self.words.sum()), len(self.words)))

    @classmethod
    def of_bits(cls, bits: Array) -> "PairSet":
        (places,) = (bits != 0).nonzero()
        return cls(places, bits[places])

    def __contains__(self, vertex: object) -> bool:
        assert isinstance(vertex, int)
        place, bit = divmod(vertex, 64)
        index = self.places.searchsorted(np.int32(place))
        if index == len(self) or self.places[index] != place:
            return False
        return bool((int(self.words[index]) >> bit) & 1)

    def __iter__(self) -> Iterator[int]:
        for place, word in zip(self.places, self.words, strict=True):
            yield from (64 * int(place) + bit for bit in members(int(word)))

    def __and__(self, other: "PairSet") -> "PairSet":
        fewer, more = sorted((self, other), key=len)
        index = np.minimum(more.places.searchsorted(fewer.places), len(more) - 1)
        # The words of the larger set at the places of the smaller, or zero where it has none.
        theirs = more.words[index]
        theirs[more.places[index] != fewer.places] = 0
        return PairSet(fewer.places, fewer.words & theirs)

    def __len__(self) -> int:
        return len(self.words)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: Any) -> bool:
        return self is other or (np.array_equal(self.places, other.places) and np.array_equal(self.words, other.words))


class _Search(NamedTuple):
    """What the search for components leaves behind, as `kernels/pair_components.py` describes it."""

    live: Array
    ranks: Array
    edges: pair_sets.Edges
    marks: Array

    def depths(self, pairs: Array) -> Array:
        # A pair's rank is the rank of its word, plus the live pairs before it in that word.
        words = pairs >> 6
        lower_bits = (np.uint64(1) << (pairs & 63).astype(np.uint64)) - np.uint64(1)
        ranks = self.ranks[words] + np.bitwise_count(self.live[words] & lower_bits)
        return np.asarray(self.marks[ranks, pair_components.DEPTH])


class CompiledGraph(SearchableGraph):
    """Its sets are `PairSet`s. Single edges are still followed in Python, as when a walk is spelled out."""

    max_stored = 6 * 10**7

    def __init__(self, table: bytes, wiring: Wiring, deadline: Deadline) -> None:
        super().__init__(table, wiring, deadline)
        self._outputs = np.frombuffer(table, np.uint8)
        self._stop = np.frombuffer(deadline.stop_flag, np.uint8)
        entries = np.arange(len(table))
        self._forward = self._edges(entries, entries % self.q)
        # A bit for each vertex. Kernels add to it, and `_gathered` empties it.
        self._scratch = np.zeros((self.q**2 + self.q) // 64 + 1, np.uint64)

    def subset(self, vertices: Iterable[int]) -> PairSet:
        if not isinstance(vertices, np.ndarray):
            vertices = list(vertices)
        pair_sets.add_all(np.asarray(vertices, np.int32), self._scratch)
        return self._gathered()

    def after(self, vertices: PairSet) -> PairSet:
        pair_sets.step(vertices.places, vertices.words, self._forward, self._scratch, self._stop)
        return self._gathered()

    def leading_to(self, vertices: PairSet) -> PairSet:
        pair_sets.step(vertices.places, vertices.words, self._backward, self._scratch, self._stop)
        return self._gathered()

    @cached_property
    def _backward(self) -> pair_sets.Edges:
        entries_by_end = np.arange(len(self._outputs)).reshape(self.states, self.q).T.ravel()
        return self._edges(entries_by_end, entries_by_end // self.states)

    def joined(self, groups: Sequence[Sequence[int]], more: Iterable[int]) -> PairSet:
        listed = np.array([vertex for group in groups for vertex in group], np.int64)
        starts = np.cumsum([0, *map(len, groups)], dtype=np.int64)
        pair_sets.join_groups(listed, starts, self.q, self._scratch, self._stop)
        return self.subset(more)

    def colliding_rows(self, n: int) -> tuple[bytes, bytes] | bool:
        found = super().colliding_rows(n)
        if found is not False:
            return found
        # The first test spares the power for a huge n.
        if n > _MAX_RING_ROWS.bit_length() or self.states**n > _MAX_RING_ROWS:
            return False
        a, b = pair_sets.colliding_ring(self._outputs, self.states, self.width, n, self._stop)
        self.deadline.check()
        if a < 0:
            return True
        return word_of(a, self.states, n), word_of(b, self.states, n)

    def components(self) -> Iterator[Component]:
        live, ranks, count = self._trimmed()
        search = _Search(live, ranks, self._forward, marks=np.zeros((count, 2), np.int32))
        placed = np.empty(count, np.int32)
        found = np.empty((count, 4), np.int32)
        total = pair_components.components(*search, placed, found, self._stop)
        self.deadline.check()
        for start, stop, period, source in found[:total].tolist():
            yield _Component(self, period, source, placed[start:stop], start, search, self._stop)

    def _trimmed(self) -> tuple[Array, Array, int]:
        """Drop most pairs that lie on no cycle. Returns the bits of the rest, each word's rank, and their number."""
        count = self.q**2
        live = np.full((count + 63) // 64, 2**64 - 1, np.uint64)
        # The last word has bits past the last pair.
        live[-1] >>= np.uint64(-count % 64)
        before = 2 * count
        while count < _TRIMMED_ENOUGH * before:
            before = count
            for edges in (self._forward, self._backward):
                count = pair_sets.drop_dead_ends(live, edges, self._stop)
                self.deadline.check()
        if count > MAX_LIVE_PAIRS:
            raise UndecidedError(f"{count:,} pairs are left after trimming, and the limit is {MAX_LIVE_PAIRS:,}")
        sizes = np.bitwise_count(live)
        return live, np.cumsum(sizes, dtype=np.int32) - sizes, count

    def _edges(self, entries: Array, ends: Array) -> pair_sets.Edges:
        """`entries` lists the edges of each de Bruijn vertex in turn, and `ends` says where each leads."""
        labels = self._outputs[entries]
        vertices = np.arange(len(labels)) // self.states
        groups = vertices * self.states + labels
        order = np.argsort(groups, kind="stable")
        ends = ends.astype(np.int32)
        first = np.searchsorted(groups[order], np.arange(len(labels) + 1)).astype(np.int32)
        return pair_sets.Edges(self.states, self.q, labels, ends, first, ends[order])

    def _gathered(self) -> PairSet:
        found = PairSet.of_bits(self._scratch)
        self._scratch[found.places] = 0
        self.deadline.check()
        return found


class _Component:
    """A `Component` whose `pairs` are those that the search placed from `start` on."""

    def __init__(
        self,
        graph: CompiledGraph,
        period: int,
        source: int,
        pairs: Array,
        start: int,
        search: _Search,
        stop: Array,
    ) -> None:
        self.period = period
        self.source = source
        self.size = len(pairs)
        self._graph = graph
        self._pairs = pairs
        self._start = start
        self._search = search
        self._stop = stop

    @cached_property
    def vertices(self) -> PairSet:
        return self._graph.subset(self._pairs)

    @property
    def has_diagonal(self) -> bool:
        # The diagonal is strongly connected, and its pair (0, 0) has a loop.
        return self.period == 1 and bool((self._pairs == 0).any())

    def closed_walks(self, lengths: set[int]) -> Iterator[tuple[int, int]]:
        met = np.zeros(max(lengths) + 1, np.int32)
        met[list(lengths)] = pair_components.WANTED
        pair_components.closed_walks(*self._search, self._pairs, self._start, self._sources, met, self._stop)
        self._graph.deadline.check()
        return ((length, int(met[length])) for length in sorted(lengths) if met[length] != pair_components.WANTED)

    @cached_property
    def _sources(self) -> Array:
        """The places of some pairs, such that every collision in the component, or its swap, passes through one."""
        pairs, q = self._pairs, self._graph.q
        if self.period == 1:
            return np.flatnonzero(pairs // q < pairs % q)
        # Every closed walk meets each depth mod the period, so the rarest will do.
        phases = self._search.depths(pairs) % self.period
        return np.flatnonzero(phases == np.bincount(phases).argmin())

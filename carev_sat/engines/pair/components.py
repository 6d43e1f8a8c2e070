"""The strongly connected components that hold collisions, with their periods."""

import random
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Protocol

from carev_sat.engines.pair.graph import PairGraph, Pairs
from carev_sat.mathematics.components import strong_components

_FIRST_SOURCES, _SOURCES_AT_ONCE = 16, 2048


class Component(Protocol):
    """A strongly connected component with a pair off the diagonal, such as `source`.

    Its closed walks have lengths that are multiples of `period`, and all large multiples occur.
    """

    period: int
    size: int

    @property
    def vertices(self) -> Pairs: ...

    @property
    def source(self) -> int: ...

    @property
    def has_diagonal(self) -> bool: ...

    def closed_walks(self, lengths: set[int]) -> Iterator[tuple[int, int]]:
        """For each of `lengths` that has a closed walk off the diagonal, that length and a pair on the walk."""


class SearchableGraph(PairGraph):
    """A pair graph that also finds its components."""

    def components(self) -> Iterator[Component]:
        """Those with a cycle and a pair u < v. The others hold no collision, or only the swaps of collisions."""
        self.spend(self.q**2)
        return _components(self)


class ListedComponent:
    """`sources` are pairs off the diagonal, such that each collision in it, or its swap, passes through one."""

    def __init__(self, graph: PairGraph, pairs: list[int], sources: list[int], period: int) -> None:
        self._graph = graph
        self.vertices = frozenset(pairs)
        self.size = len(pairs)
        self.period = period
        self.sources = sources
        self.source = sources[0]
        self.has_diagonal = graph.diagonal[0] in self.vertices

    def closed_walks(self, lengths: set[int]) -> Iterator[tuple[int, int]]:
        """Try the sources in growing batches. A few go first, as they often settle every length."""
        wanted = set(lengths)
        # They are shuffled, since sources that the search met together have much the same walks.
        untried = random.Random(0).sample(self.sources, len(self.sources))
        batch = _FIRST_SOURCES
        while wanted and untried:
            yield from self._closed_walks_through(untried[:batch], wanted)
            untried = untried[batch:]
            batch = min(2 * batch, _SOURCES_AT_ONCE)

    def _closed_walks_through(self, sources: list[int], wanted: set[int]) -> Iterator[tuple[int, int]]:
        """Spread from all sources at once, a bit each, ahead and behind in turn. Lengths found leave `wanted`."""
        ahead = behind = {source: 1 << bit for bit, source in enumerate(sources)}
        length = 0
        while length < max(wanted, default=0):
            length += 1
            if length % 2:
                ahead = self._spread(ahead, self._graph.__getitem__)
            else:
                behind = self._spread(behind, self._graph.before)
            if length not in wanted:
                continue
            # A walk closes where a pair is both ahead of a source and behind it.
            meetings = (mask & behind.get(vertex, 0) for vertex, mask in ahead.items())
            closing = next(filter(None, meetings), 0)
            if closing:
                wanted.remove(length)
                yield length, sources[closing.bit_length() - 1]

    def _spread(self, masks: dict[int, int], neighbours: Callable[[int], Iterable[int]]) -> dict[int, int]:
        self._graph.spend(2 * len(masks))
        following: dict[int, int] = {}
        for vertex, mask in masks.items():
            self._graph.deadline.check()
            for target in neighbours(vertex):
                if target in self.vertices:
                    following[target] = following.get(target, 0) | mask
        return following


def _components(graph: PairGraph) -> Iterator[ListedComponent]:
    q = graph.q
    offsets, successors = graph.whole()
    # The pairs (u, v) with u < v.
    roots = chain.from_iterable(range(u * q + u + 1, (u + 1) * q) for u in range(q))
    found = strong_components(
        successors, offsets=offsets, roots=roots, only_cyclic=True, on_progress=graph.deadline.check
    )
    for members, period, in_phase in found:
        ordered = [member for member in members if member // q < member % q]
        if not ordered:
            continue
        # The diagonal has a loop, so no pair of a component with a longer period lies on it.
        sources = ordered if period == 1 else in_phase
        yield ListedComponent(graph, members, sources, period)

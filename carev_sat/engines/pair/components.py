"""The strongly connected components that hold collisions, with their periods."""

import random
from collections.abc import Callable, Iterable, Iterator
from math import gcd
from typing import Protocol

from carev_sat.engines.pair.graph import PairGraph, Pairs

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
        self.spend(self.q**2)
        return _components(self)


class ListedComponent:
    """`sources` are pairs off the diagonal, such that each collision in it, or its swap, passes through one."""

    def __init__(self, graph: PairGraph, pairs: list[int], sources: list[int], period: int) -> None:
        self.vertices, self.size, self.period = frozenset(pairs), len(pairs), period
        self.sources, self.source, self._graph = sources, sources[0], graph
        self.has_diagonal = graph.diagonal[0] in self.vertices

    def closed_walks(self, lengths: set[int]) -> Iterator[tuple[int, int]]:
        """Many sources spread both ways at once, one bit each. A few go first, as they often settle it."""
        graph, lengths = self._graph, set(lengths)
        # Sources that the search met together have much the same walks.
        left, batch = random.Random(0).sample(self.sources, len(self.sources)), _FIRST_SOURCES
        while lengths and left:
            sources, left, batch = left[:batch], left[batch:], min(2 * batch, _SOURCES_AT_ONCE)
            ahead = behind = {source: 1 << bit for bit, source in enumerate(sources)}
            length = 0
            while length < max(lengths, default=0):
                length += 1
                if length % 2:
                    ahead = self._spread(ahead, graph.__getitem__)
                else:
                    behind = self._spread(behind, graph.before)
                masks = (mask & behind.get(vertex, 0) for vertex, mask in ahead.items())
                if length in lengths and (closed := next(filter(None, masks), 0)):
                    lengths.remove(length)
                    yield length, sources[closed.bit_length() - 1]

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
    """Tarjan's algorithm, without recursion.

    Depth in the search is a potential: a cycle's length is the sum of depth[u] + 1 - depth[v] over its
    edges. So the period is the gcd of those slips over the edges that stay inside the component.
    """
    q = graph.q
    bases, steps = graph.whole()
    finished = q * q + 1
    # 0 until a vertex is met, then its place in `pending`, then `finished`.
    number, depth = [0] * (q * q), [0] * (q * q)
    for root in range(q * q):
        if number[root] or root // q >= root % q:
            continue
        pending = [root]
        path: list[tuple[int, Iterator[int], int, int]] = []
        # For speed, the vertex in hand lives in local names, and `path` has those of the vertices above it.
        vertex, base, successors = root, bases[root], iter(steps[root])
        number[root] = low = 1
        level = period = 0
        while True:
            for target in successors:
                target += base
                met = number[target]
                if not met:
                    path.append((vertex, successors, low, period))
                    pending.append(target)
                    number[target] = low = len(pending)
                    depth[target] = level = level + 1
                    vertex, successors, period = target, iter(steps[target]), 0
                    base = bases[vertex]
                    if not target & 255:
                        graph.deadline.check()
                    break
                if met != finished:
                    if met < low:
                        low = met
                    if period != 1:
                        period = gcd(period, level + 1 - depth[target])
            else:
                # Every edge is read. If none leads above this vertex, it is the root of a component.
                if low == number[vertex]:
                    members = pending[low - 1 :]
                    del pending[low - 1 :]
                    for member in members:
                        number[member] = finished
                    if period and (sources := [member for member in members if member // q < member % q]):
                        if period > 1:
                            # Every closed walk meets each depth mod the period.
                            sources = [member for member in members if (depth[member] - level) % period == 0]
                        yield ListedComponent(graph, members, sources, period)
                    period = 0
                if not path:
                    break
                vertex, successors, above, slips = path.pop()
                base, level = bases[vertex], level - 1
                if above < low:
                    low = above
                if slips and slips != period:
                    period = gcd(period, slips)

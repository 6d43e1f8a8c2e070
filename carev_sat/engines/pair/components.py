"""The strongly connected components that hold collisions, with their periods."""

from collections.abc import Iterator
from math import gcd
from typing import NamedTuple

from carev_sat.engines.pair.graph import PairGraph
from carev_sat.model.deadline import Deadline


class Component(NamedTuple):
    """Its closed walks have lengths that are multiples of `period`, and all large multiples occur.

    `sources` are its pairs (u, v) with u < v. A collision or its swap passes through one.
    """

    vertices: frozenset[int]
    sources: list[int]
    period: int


def components(graph: PairGraph, deadline: Deadline) -> Iterator[Component]:
    """Tarjan's algorithm, without recursion."""
    q = graph.q
    finished = q * q + 1
    low, depth = [0] * (q * q), [0] * (q * q)
    for root in range(q * q):
        if low[root] or root // q >= root % q:
            continue
        low[root] = 1
        pending, path = [root], [(root, 1, iter(graph[root]))]
        while path:
            vertex, number, successors = path[-1]
            for target in successors:
                if not low[target]:
                    pending.append(target)
                    low[target], depth[target] = len(pending), len(path)
                    path.append((target, len(pending), iter(graph[target])))
                    if target % 256 == 0:
                        deadline.check()
                    break
                if low[target] < low[vertex]:
                    low[vertex] = low[target]
            else:
                path.pop()
                if low[vertex] < number:
                    parent = path[-1][0]
                    if low[vertex] < low[parent]:
                        low[parent] = low[vertex]
                    continue
                members = pending[number - 1 :]
                del pending[number - 1 :]
                for member in members:
                    low[member] = finished
                if len(members) > 1 or vertex in graph[vertex]:
                    yield from _described(graph, members, depth)


def _described(graph: PairGraph, members: list[int], depth: list[int]) -> Iterator[Component]:
    q, inside = graph.q, frozenset(members)
    if sources := [vertex for vertex in members if vertex // q < vertex % q]:
        # Depth in the search tree is a potential: every cycle's length is a sum of these slips.
        slips = {depth[u] + 1 - depth[v] for u in members for v in graph[u] if v in inside}
        yield Component(inside, sources, gcd(*slips))

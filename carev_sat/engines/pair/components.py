"""The strongly connected components that hold collisions, with their periods."""

from collections.abc import Iterator
from math import gcd
from typing import NamedTuple

from carev_sat.engines.pair.graph import PairGraph
from carev_sat.runtime.deadline import Deadline


class Component(NamedTuple):
    """Its closed walks have lengths that are multiples of `period`, and all large multiples occur.

    `sources` are its pairs (u, v) with u < v. A collision or its swap passes through one.
    """

    vertices: frozenset[int]
    sources: list[int]
    period: int


def components(graph: PairGraph, deadline: Deadline) -> Iterator[Component]:
    """Tarjan's algorithm, without recursion.

    Depth in the search is a potential: a cycle's length is the sum of depth[u] + 1 - depth[v] over its
    edges. So the period is the gcd of those slips over the edges that stay inside the component.
    """
    q = graph.q
    bases, steps = graph.whole(deadline)
    finished = q * q + 1
    # 0 until a vertex is met, then its place in `pending`, then `finished`.
    number, depth = [0] * (q * q), [0] * (q * q)
    for root in range(q * q):
        if number[root] or root // q >= root % q:
            continue
        pending = [root]
        path: list[tuple[int, Iterator[int], int, int]] = []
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
                        deadline.check()
                    break
                if met != finished:
                    if met < low:
                        low = met
                    if period != 1:
                        period = gcd(period, level + 1 - depth[target])
            else:
                if low == number[vertex]:
                    members = pending[low - 1 :]
                    del pending[low - 1 :]
                    for member in members:
                        number[member] = finished
                    if period and (sources := [member for member in members if member // q < member % q]):
                        yield Component(frozenset(members), sources, period)
                    period = 0
                if not path:
                    break
                vertex, successors, above, slips = path.pop()
                base, level = bases[vertex], level - 1
                if above < low:
                    low = above
                if slips and slips != period:
                    period = gcd(period, slips)

"""Walks in a dense pair graph, found without building it.

Two sets of a few times q pairs each, out of q², nearly always meet. So a narrow search from both ends finds a walk of
a given length. Each walk found is real, and a length that is not found proves nothing.
"""

import random
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from carev_sat.engines.pair.graph import CellPair, PairGraph

# A smaller graph is built whole in no time.
LARGE_GRAPH = 64
# A beam keeps this many times q pairs. Two such sets of random pairs miss each other once in e^16 times.
_PAIRS_A_VERTEX = 4
_PAIRS_TRIED = 6
# Beams that stay thin over so many pairs show a graph that is not dense.
_MOST_PAIRS_WASTED = 100_000
Runs = list[tuple[list[CellPair], int]]


class Beam:
    """Some of the pairs at each distance from `starts`, each with the pair that it was reached from."""

    def __init__(self, graph: PairGraph, starts: Iterable[int], neighbours: Callable[[int], Iterable[int]]) -> None:
        self._graph, self._neighbours, self.width = graph, neighbours, _PAIRS_A_VERTEX * graph.q
        self._levels = [dict.fromkeys(islice(starts, self.width), -1)]

    def at(self, distance: int) -> dict[int, int]:
        while len(self._levels) <= distance:
            self._graph.deadline.check()
            following: dict[int, int] = {}
            for vertex in self._levels[-1]:
                for neighbour in self._neighbours(vertex):
                    following[neighbour] = vertex
                if len(following) >= self.width:
                    break
            self._levels.append(following)
        return self._levels[distance]

    @property
    def size(self) -> int:
        return sum(map(len, self._levels))

    def back_from(self, vertex: int, distance: int) -> list[int]:
        walk = [vertex]
        for level in reversed(self._levels[1 : distance + 1]):
            walk.append(level[walk[-1]])
        return walk


def ahead_of(graph: PairGraph, starts: Iterable[int]) -> Beam:
    return Beam(graph, starts, graph.__getitem__)


def behind(graph: PairGraph, ends: Iterable[int]) -> Beam:
    return Beam(graph, ends, graph.before)


def walk_between(first: Beam, last: Beam, length: int) -> list[int] | None:
    forward, backward = length - length // 2, length // 2
    if not (meeting := first.at(forward).keys() & last.at(backward).keys()):
        return None
    middle = min(meeting)
    return first.back_from(middle, forward)[::-1] + last.back_from(middle, backward)[1:]


def short_walk(graph: PairGraph, first: Beam, last: Beam) -> list[int] | None:
    walks = (walk_between(first, last, length) for length in range(_longest(graph)))
    return next(filter(None, walks), None)


class AperiodicPair(NamedTuple):
    """A pair u ≠ v with closed walks of all large lengths. `loops` has one for each residue mod the first's length."""

    ahead: Beam
    behind: Beam
    loops: list[list[CellPair]]

    @property
    def closes_from(self) -> int:
        return len(self.loops[-1])

    def closed_walk(self, length: int) -> Runs | None:
        shortest = self.loops[0]
        loop = next(loop for loop in self.loops if (length - len(loop)) % len(shortest) == 0)
        return [(loop, 1), (shortest, (length - len(loop)) // len(shortest))] if length >= len(loop) else None


def find_aperiodic_pair(graph: PairGraph) -> AperiodicPair | None:
    return next(aperiodic_pairs(graph), None)


def aperiodic_pairs(graph: PairGraph) -> Iterator[AperiodicPair]:
    if graph.q <= LARGE_GRAPH:
        return
    rng, depth, wasted = random.Random(0), _longest(graph) // 4, 0
    # Pairs that others lead to are likelier to lie on a cycle.
    reached = ahead_of(graph, rng.sample(range(graph.q**2), 8)).at(depth)
    candidates = [vertex for vertex in reached if vertex not in graph.diagonal]
    for vertex in rng.sample(candidates, min(len(candidates), _PAIRS_TRIED)):
        first, last = ahead_of(graph, [vertex]), behind(graph, [vertex])
        if all(len(beam.at(2 * depth)) >= beam.width for beam in (first, last)):
            if not (loops := _loops(graph, first, last)):
                return
            yield AperiodicPair(first, last, loops)
        elif (wasted := wasted + first.size + last.size) > _MOST_PAIRS_WASTED:
            return


def _loops(graph: PairGraph, first: Beam, last: Beam) -> list[list[CellPair]] | None:
    by_residue: dict[int, list[CellPair]] = {}
    shortest = 0
    for length in range(1, _longest(graph)):
        if walk := walk_between(first, last, length):
            shortest = shortest or length
            by_residue.setdefault(length % shortest, graph.cells_along(walk))
            if len(by_residue) == shortest:
                return list(by_residue.values())
    return None


def _longest(graph: PairGraph) -> int:
    """A dense graph is crossed in about twice the width, and the loops needed are up to twice as long again."""
    return 4 * graph.width + 4

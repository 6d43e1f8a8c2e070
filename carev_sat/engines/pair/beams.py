"""Walks in a dense pair graph, found without building it.

Two sets of a few times q pairs each, out of q², nearly always meet. So a narrow search from both ends finds a walk of
a given length. Each walk found is real, and a length that is not found proves nothing.
"""

import random
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from carev_sat.engines.pair.graph import CellPair, PairGraph, Runs

# A smaller graph is built whole in no time.
LARGE_GRAPH = 64
# A beam keeps this many times q pairs. Two such sets of random pairs miss each other once in e^16 times.
_PAIRS_A_VERTEX = 4
_PAIRS_TRIED = 6
# Beams that stay thin over so many pairs show a graph that is not dense.
_MOST_PAIRS_WASTED = 100_000
_RANDOM_STARTS = 8
_NO_PARENT = -1


class Beam:
    """Some of the pairs at each distance from `starts`, each with the pair that it was reached from."""

    def __init__(self, graph: PairGraph, starts: Iterable[int], neighbours: Callable[[int], Iterable[int]]) -> None:
        self._graph = graph
        self._neighbours = neighbours
        self.width = _PAIRS_A_VERTEX * graph.q
        self._levels = [dict.fromkeys(islice(starts, self.width), _NO_PARENT)]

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
        """The pairs from one at that distance back to a start."""
        walk = [vertex]
        for level in reversed(self._levels[1 : distance + 1]):
            walk.append(level[walk[-1]])
        return walk


def ahead_of(graph: PairGraph, starts: Iterable[int]) -> Beam:
    return Beam(graph, starts, graph.__getitem__)


def behind(graph: PairGraph, ends: Iterable[int]) -> Beam:
    return Beam(graph, ends, graph.before)


def walk_between(first: Beam, last: Beam, length: int) -> list[int] | None:
    """A walk of so many edges from a start of `first` to an end of `last`, if the beams meet half way."""
    backward = length // 2
    forward = length - backward
    meeting = first.at(forward).keys() & last.at(backward).keys()
    if not meeting:
        return None
    middle = min(meeting)
    return first.back_from(middle, forward)[::-1] + last.back_from(middle, backward)[1:]


def short_walk(graph: PairGraph, first: Beam, last: Beam) -> list[int] | None:
    """The shortest such walk that the beams show."""
    for length in range(_longest_walk(graph)):
        if walk := walk_between(first, last, length):
            return walk
    return None


class AperiodicPair(NamedTuple):
    """A pair u ≠ v with closed walks of all large lengths.

    `loops` are closed walks through it, shortest first, with one for each residue mod the length of the shortest.
    """

    ahead: Beam
    behind: Beam
    loops: list[list[CellPair]]

    @property
    def closes_from(self) -> int:
        """The length from which `closed_walk` never fails."""
        return len(self.loops[-1])

    def closed_walk(self, length: int) -> Runs | None:
        """The loop of that length's residue, followed by laps of the shortest. None if that loop is too long."""
        shortest = self.loops[0]
        loop = next(loop for loop in self.loops if (length - len(loop)) % len(shortest) == 0)
        if length < len(loop):
            return None
        return [(loop, 1), (shortest, (length - len(loop)) // len(shortest))]


def find_aperiodic_pair(graph: PairGraph) -> AperiodicPair | None:
    return next(aperiodic_pairs(graph), None)


def aperiodic_pairs(graph: PairGraph) -> Iterator[AperiodicPair]:
    """Those among a few random pairs. It gives up at the first sign that the graph is not dense."""
    if graph.q <= LARGE_GRAPH:
        return
    rng = random.Random(0)
    depth = _longest_walk(graph) // 4
    # Pairs that others lead to are likelier to lie on a cycle.
    reached = ahead_of(graph, rng.sample(range(graph.q**2), _RANDOM_STARTS)).at(depth)
    candidates = [vertex for vertex in reached if vertex not in graph.diagonal]
    wasted = 0
    for vertex in rng.sample(candidates, min(len(candidates), _PAIRS_TRIED)):
        first, last = ahead_of(graph, [vertex]), behind(graph, [vertex])
        are_full = all(len(beam.at(2 * depth)) >= beam.width for beam in (first, last))
        if are_full:
            loops = _loop_for_each_residue(graph, first, last)
            if not loops:
                return
            yield AperiodicPair(first, last, loops)
        else:
            wasted += first.size + last.size
            if wasted > _MOST_PAIRS_WASTED:
                return


def _loop_for_each_residue(graph: PairGraph, first: Beam, last: Beam) -> list[list[CellPair]] | None:
    by_residue: dict[int, list[CellPair]] = {}
    shortest = 0
    for length in range(1, _longest_walk(graph)):
        if walk := walk_between(first, last, length):
            if not shortest:
                shortest = length
            by_residue.setdefault(length % shortest, graph.cells_along(walk))
            if len(by_residue) == shortest:
                return list(by_residue.values())
    return None


def _longest_walk(graph: PairGraph) -> int:
    """A dense graph is crossed in about twice the width, and the loops needed are up to twice as long again."""
    return 4 * graph.width + 4

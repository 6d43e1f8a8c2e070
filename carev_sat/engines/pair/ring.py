"""Rings of one rule.

Theorem. The collisions on n cells are the closed walks of length n through a pair (u, v) with u ≠ v.
"""

from collections import deque
from collections.abc import Iterator

from carev_sat.engines.pair.beams import LARGE_GRAPH
from carev_sat.engines.pair.components import Component, SearchableGraph
from carev_sat.engines.pair.graph import CellPair, PairGraph, Pairs, collision_of, collision_of_rows, one_of
from carev_sat.model.checks.replay import Collision
from carev_sat.results.spectrum import SizePattern, minimal_divisors

# Where the first part of a walk from a pair can end, and where the rest of a walk back to that pair can start.
_Halves = tuple[Pairs, Pairs]


def find_collision(graph: SearchableGraph, n: int) -> Collision | None:
    for component in graph.components():
        if n % component.period:
            continue
        if collision := _collision_through(graph, component, component.source, n):
            return collision
        # Every large multiple of the period passes through every vertex, so n is small.
        if graph.q > LARGE_GRAPH:
            rows = graph.colliding_rows(n)
            if isinstance(rows, tuple):
                return collision_of_rows(rows)
            if rows is True:
                # All rows were tried.
                return None
        for _, source in component.closed_walks({n}):
            return _collision_through(graph, component, source, n)
    return None


def size_pattern(graph: PairGraph, found: list[Component]) -> SizePattern:
    """The periods give the divisors. The finitely many multiples that no walk has are the exceptions."""
    divisors = minimal_divisors({component.period for component in found})
    smallest_first = sorted(found, key=lambda component: component.size)
    gaps = {}
    for divisor in divisors:
        smallest = next(component for component in smallest_first if component.period == divisor)
        gaps[divisor] = _gaps(graph, smallest)
    # A size may be an exception only if it is a gap for every divisor that divides it.
    unmet = {n for each in gaps.values() for n in each if all(n % p or n in gaps[p] for p in divisors)}
    exceptions: set[int] = set()
    if graph.q > LARGE_GRAPH:
        exceptions = settled_by_rows(graph, unmet)
    for component in smallest_first:
        if wanted := {n for n in unmet if n % component.period == 0}:
            unmet.difference_update([n for n, _ in component.closed_walks(wanted)])
    return SizePattern(divisors, None, None, tuple(sorted(unmet | exceptions)))


def settled_by_rows(graph: PairGraph, sizes: set[int]) -> set[int]:
    """Take from `sizes` those that trying rows can decide, and return the reversible ones."""
    reversible = set()
    for n in sorted(sizes):
        if n not in sizes:
            continue
        rows = graph.colliding_rows(n)
        if isinstance(rows, tuple):
            # Repeated, they collide at every multiple of n.
            sizes.difference_update(range(n, max(sizes) + 1, n))
        elif rows is True:
            # All rows were tried.
            sizes.remove(n)
            reversible.add(n)
    return reversible


def _halves(graph: PairGraph, component: Component, source: int) -> Iterator[_Halves]:
    """The halves of the closed walks through `source` of length 0, 1, 2 and so on. Such a walk exists iff they meet.

    Each step lengthens the half with fewer pairs. They meet long before either has spread over the component.
    """
    ahead = behind = graph.subset([source])
    while True:
        yield ahead, behind
        graph.deadline.check()
        if len(ahead) <= len(behind):
            ahead = graph.after(ahead) & component.vertices
        else:
            behind = graph.leading_to(behind) & component.vertices


def _closed_walk(graph: PairGraph, halves: list[_Halves]) -> list[CellPair]:
    """The cells of a walk through a pair where the last halves meet."""
    last_ahead, last_behind = halves[-1]
    walk = deque([one_of(last_ahead & last_behind)])
    # Undo each step of `_halves`, at the end of the walk that it lengthened.
    for ahead, behind in reversed(halves[:-1]):
        if len(ahead) <= len(behind):
            walk.appendleft(graph.predecessor(walk[0], ahead))
        else:
            walk.append(next(vertex for vertex in graph[walk[-1]] if vertex in behind))
    return graph.cells_along(list(walk))


def _collision_through(graph: PairGraph, component: Component, source: int, n: int) -> Collision | None:
    """A closed walk through `source`: some return, and the shortest return repeated to make up n."""
    halves = []
    shortest = 0
    for length, (ahead, behind) in zip(range(n + 1), _halves(graph, component, source), strict=False):
        halves.append((ahead, behind))
        if length == 0 or not (ahead & behind):
            continue
        if not shortest:
            shortest = length
        laps, rest = divmod(n - length, shortest)
        if rest == 0:
            loop = _closed_walk(graph, halves[: shortest + 1])
            if length == shortest:
                return collision_of([(loop, laps + 1)])
            return collision_of([(_closed_walk(graph, halves), 1), (loop, laps)])
    return None


def _gaps(graph: PairGraph, component: Component) -> set[int]:
    """The multiples of the period that no closed walk through the component's source has."""
    gaps = set()
    shortest = last_gap = 0
    for length, (ahead, behind) in enumerate(_halves(graph, component, component.source)):
        if ahead & behind:
            if not shortest:
                shortest = length
        elif length % component.period == 0:
            gaps.add(length)
            last_gap = length
        # Adding the shortest return to an unbroken stretch of that length gives all the rest.
        if shortest and length - last_gap >= shortest:
            break
    return gaps

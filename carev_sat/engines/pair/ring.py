"""Rings of one rule.

Theorem. The collisions on n cells are the closed walks of length n through a pair (u, v) with u ≠ v.
"""

from collections.abc import Iterator
from itertools import count

from carev_sat.engines.pair.beams import LARGE_GRAPH
from carev_sat.engines.pair.graph import Component, PairGraph, Pairs, collision_of
from carev_sat.model.replay import Collision
from carev_sat.results.spectrum import SizePattern, minimal_divisors


def find_collision(graph: PairGraph, n: int) -> Collision | None:
    for component in graph.components():
        if n % component.period:
            continue
        if collision := _collision_through(graph, component, component.source, n):
            return collision
        # Every large multiple of the period passes through every vertex, so n is small.
        if graph.q > LARGE_GRAPH and (found := graph.colliding_rows(n)):
            return collision_of([(list(zip(*found, strict=True)), 1)]) if isinstance(found, tuple) else None
        for _, source in component.closed_walks({n}):
            return _collision_through(graph, component, source, n)
    return None


def size_pattern(graph: PairGraph, found: list[Component]) -> SizePattern:
    """The periods give the divisors. The finitely many multiples that no walk has are the exceptions."""
    divisors = minimal_divisors({component.period for component in found})
    found = sorted(found, key=lambda each: each.size)
    gaps = {divisor: _gaps(graph, next(each for each in found if each.period == divisor)) for divisor in divisors}
    unmet = {n for each in gaps.values() for n in each if all(n % p or n in gaps[p] for p in divisors)}
    exceptions = settled_by_rows(graph, unmet) if graph.q > LARGE_GRAPH else set()
    for component in found:
        if wanted := {n for n in unmet if n % component.period == 0}:
            unmet.difference_update([n for n, _ in component.closed_walks(wanted)])
    return SizePattern(divisors, None, None, tuple(sorted(unmet | exceptions)))


def settled_by_rows(graph: PairGraph, sizes: set[int]) -> set[int]:
    """Take from `sizes` those that trying rows can decide, and return the reversible ones."""
    reversible = set()
    for n in sorted(sizes):
        if n in sizes and (found := graph.colliding_rows(n)):
            sizes.difference_update([n] if found is True else range(n, max(sizes) + 1, n))
            reversible.update([n] if found is True else [])
    return reversible


def _spread(graph: PairGraph, component: Component, source: int) -> Iterator[Pairs]:
    """Where walks of length 1, 2, ... from `source` end."""
    reached = graph.subset([source])
    while True:
        graph.deadline.check()
        reached = graph.after(reached) & component.vertices
        yield reached


def _collision_through(graph: PairGraph, component: Component, source: int, n: int) -> Collision | None:
    """A closed walk through `source`: some return, and the shortest return repeated to make up n."""
    levels, shortest = [graph.subset([source])], 0

    def closed_walk(length: int) -> list[tuple[int, int]]:
        walk = [source]
        for level in reversed(levels[:length]):
            walk.append(graph.predecessor(walk[-1], level))
        return graph.cells_along(walk[::-1])

    for length, reached in zip(range(1, n + 1), _spread(graph, component, source), strict=False):
        levels.append(reached)
        if source in reached:
            shortest = shortest or length
            laps, rest = divmod(n - length, shortest)
            if not rest:
                if length == shortest:
                    return collision_of([(closed_walk(length), laps + 1)])
                return collision_of([(closed_walk(length), 1), (closed_walk(shortest), laps)])
    return None


def _gaps(graph: PairGraph, component: Component) -> set[int]:
    """The multiples of the period that no closed walk through the component's source has."""
    source, gaps, shortest, last_gap = component.source, set(), 0, 0
    spread = _spread(graph, component, source)
    for length in count(1):
        if source in (reached := next(spread)):
            shortest = shortest or length
        elif length % component.period == 0:
            gaps.add(last_gap := length)
        # Adding the shortest return to an unbroken stretch of that length gives all the rest.
        if (shortest and length - last_gap >= shortest) or reached == component.vertices:
            break
    return gaps

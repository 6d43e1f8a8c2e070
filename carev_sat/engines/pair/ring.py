"""Rings of one rule.

Theorem. The collisions on n cells are the closed walks of length n through a pair (u, v) with u ≠ v.
"""

from collections import deque
from collections.abc import Iterator
from itertools import islice

from carev_sat.engines.pair.beams import LARGE_GRAPH
from carev_sat.engines.pair.components import Component, SearchableGraph
from carev_sat.engines.pair.graph import CellPair, PairGraph, Pairs, collision_of
from carev_sat.model.checks.replay import Collision
from carev_sat.results.spectrum import SizePattern, minimal_divisors


def find_collision(graph: SearchableGraph, n: int) -> Collision | None:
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
    # A size may be an exception only if it is a gap for every divisor that divides it.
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


def _halves(graph: PairGraph, component: Component, source: int) -> Iterator[tuple[Pairs, Pairs]]:
    """For lengths 0, 1, 2, ...: where a walk from `source` ends, and where the rest of a walk back to it starts.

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


def _closed_walk(graph: PairGraph, halves: list[tuple[Pairs, Pairs]]) -> list[CellPair]:
    """The cells of a walk through a pair where the last halves meet."""
    last_ahead, last_behind = halves[-1]
    walk = deque([min(islice(last_ahead & last_behind, 1000))])
    for ahead, behind in reversed(halves[:-1]):
        if len(ahead) <= len(behind):
            walk.appendleft(graph.predecessor(walk[0], ahead))
        else:
            walk.append(next(vertex for vertex in graph[walk[-1]] if vertex in behind))
    return graph.cells_along(list(walk))


def _collision_through(graph: PairGraph, component: Component, source: int, n: int) -> Collision | None:
    """A closed walk through `source`: some return, and the shortest return repeated to make up n."""
    halves, shortest = [], 0
    for length, (ahead, behind) in zip(range(n + 1), _halves(graph, component, source), strict=False):
        halves.append((ahead, behind))
        if length and ahead & behind:
            shortest = shortest or length
            laps, rest = divmod(n - length, shortest)
            if not rest:
                loop = _closed_walk(graph, halves[: shortest + 1])
                if length == shortest:
                    return collision_of([(loop, laps + 1)])
                return collision_of([(_closed_walk(graph, halves), 1), (loop, laps)])
    return None


def _gaps(graph: PairGraph, component: Component) -> set[int]:
    """The multiples of the period that no closed walk through the component's source has."""
    gaps, shortest, last_gap = set(), 0, 0
    for length, (ahead, behind) in enumerate(_halves(graph, component, component.source)):
        if ahead & behind:
            shortest = shortest or length
        elif length % component.period == 0:
            gaps.add(last_gap := length)
        # Adding the shortest return to an unbroken stretch of that length gives all the rest.
        if shortest and length - last_gap >= shortest:
            break
    return gaps

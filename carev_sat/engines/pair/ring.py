"""Rings of one rule.

Theorem. The collisions on n cells are the closed walks of length n through a pair (u, v) with u ≠ v.
"""

from collections.abc import Iterator
from itertools import count

from carev_sat.engines.pair.components import Component, components
from carev_sat.engines.pair.graph import PairGraph, collision_of
from carev_sat.model.replay import Collision
from carev_sat.notation.digits import word_of
from carev_sat.results.spectrum import SizePattern, minimal_divisors
from carev_sat.runtime.deadline import Deadline

_SOURCES_AT_ONCE = 2048


def find_collision(graph: PairGraph, n: int, deadline: Deadline) -> Collision | None:
    if quick := _constant_collision(graph, n) or _diamond_collision(graph, n, deadline):
        return quick
    for component in components(graph, deadline):
        if n % component.period:
            continue
        if collision := _collision_through(graph, component, component.sources[0], n, deadline):
            return collision
        # Every large multiple of the period passes through every vertex, so n is small.
        for _, source in _closed_walks(graph, component, {n}, deadline):
            return _collision_through(graph, component, source, n, deadline)
    return None


def size_pattern(graph: PairGraph, found: list[Component], deadline: Deadline) -> SizePattern:
    """The periods give the divisors. The finitely many multiples that no walk has are the exceptions."""
    divisors = minimal_divisors({component.period for component in found})
    gaps = {
        divisor: _gaps(graph, next(each for each in found if each.period == divisor), deadline) for divisor in divisors
    }
    unmet = {n for each in gaps.values() for n in each if all(n % p or n in gaps[p] for p in divisors)}
    for component in sorted(found, key=lambda each: len(each.vertices)):
        if wanted := {n for n in unmet if n % component.period == 0}:
            unmet.difference_update([n for n, _ in _closed_walks(graph, component, wanted, deadline)])
    return SizePattern(divisors, None, None, tuple(sorted(unmet)))


def _constant_collision(graph: PairGraph, n: int) -> Collision | None:
    """Two constant rows with one image collide at every size."""
    constants = range(0, graph.q, (graph.q - 1) // (graph.states - 1))
    for vertex in (u * graph.q + v for u in constants for v in constants if u < v):
        if vertex in graph[vertex]:
            return collision_of([([graph.cells(vertex, vertex)], n)])
    return None


def _diamond_collision(graph: PairGraph, n: int, deadline: Deadline) -> Collision | None:
    """Two walks that part and meet again collide on every ring with room for them and a way back.

    Finding these first spares building the whole graph of an unbalanced rule, which is dense.
    """
    q, states = graph.q, graph.states
    came_from: dict[int, int] = {}
    frontier = list(graph.unparted)
    for length in range(1, n - graph.width + 2):
        following = []
        for source in frontier:
            deadline.check()
            for target in graph[source]:
                if target in came_from or target >= q * q:
                    continue
                came_from[target] = source
                following.append(target)
                if target in graph.diagonal:
                    walk = [target]
                    while walk[-1] in came_from:
                        walk.append(came_from[walk[-1]])
                    start = graph.pair(walk[-1])[0]
                    rows = [(state, state) for state in word_of(start, states, graph.width - 1)]
                    rows += [(u % states, v % states) for u, v in map(graph.pair, reversed(walk[:-1]))]
                    return collision_of([(rows, 1), ([(0, 0)], n - length - graph.width + 1)])
        if not (frontier := following):
            break
    return None


def _spread(graph: PairGraph, component: Component, source: int, deadline: Deadline) -> Iterator[frozenset[int]]:
    """Where walks of length 1, 2, ... from `source` end."""
    reached = frozenset([source])
    while True:
        deadline.check()
        reached = graph.after(reached) & component.vertices
        yield reached


def _collision_through(
    graph: PairGraph, component: Component, source: int, n: int, deadline: Deadline
) -> Collision | None:
    """A closed walk through `source`: some return, and the shortest return repeated to make up n."""
    levels, shortest = [frozenset([source])], 0

    def closed_walk(length: int) -> list[tuple[int, int]]:
        walk = [source]
        for level in reversed(levels[:length]):
            walk.append(graph.predecessor(walk[-1], level))
        return graph.cells_along(walk[::-1])

    for length, reached in zip(range(1, n + 1), _spread(graph, component, source, deadline), strict=False):
        levels.append(reached)
        if source in reached:
            shortest = shortest or length
            laps, rest = divmod(n - length, shortest)
            if not rest:
                if length == shortest:
                    return collision_of([(closed_walk(length), laps + 1)])
                return collision_of([(closed_walk(length), 1), (closed_walk(shortest), laps)])
    return None


def _gaps(graph: PairGraph, component: Component, deadline: Deadline) -> set[int]:
    """The multiples of the period that no closed walk through the first source has."""
    source, gaps, shortest, last_gap = component.sources[0], set(), 0, 0
    spread = _spread(graph, component, source, deadline)
    for length in count(1):
        if source in next(spread):
            shortest = shortest or length
        elif length % component.period == 0:
            gaps.add(last_gap := length)
        # Adding the shortest return to an unbroken stretch of that length gives all the rest.
        if shortest and length - last_gap >= shortest:
            break
    return gaps


def _closed_walks(
    graph: PairGraph, component: Component, lengths: set[int], deadline: Deadline
) -> Iterator[tuple[int, int]]:
    """For each of `lengths` that has a closed walk, that length and a source on the walk.

    Many sources spread at once, one bit each. A few go first, as they often settle it.
    """
    lengths, inside = set(lengths), component.vertices
    start, batch = 0, 16
    while lengths and start < len(component.sources):
        sources = component.sources[start : start + batch]
        start, batch = start + batch, _SOURCES_AT_ONCE
        reached = {source: 1 << bit for bit, source in enumerate(sources)}
        for length in count(1):
            # The last edge of a walk is looked up from its end, which spares the widest step.
            for bit, source in enumerate(sources if length in lengths else ()):
                if any(reached.get(vertex, 0) >> bit & 1 for vertex in graph.before(source)):
                    lengths.remove(length)
                    yield length, source
                    break
            if length >= max(lengths, default=0):
                break
            following: dict[int, int] = {}
            for vertex, mask in reached.items():
                deadline.check()
                for target in graph[vertex]:
                    if target in inside:
                        following[target] = following.get(target, 0) | mask
            reached = following

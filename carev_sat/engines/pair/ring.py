"""Rings of one rule.

Theorem. The collisions on n cells are the closed walks of length n through a pair (u, v) with u ≠ v.
"""

import heapq
from collections.abc import Iterator
from itertools import count

from carev_sat.engines.pair.beams import LARGE_GRAPH, ahead_of, behind, hubs, short_walk
from carev_sat.engines.pair.graph import CellPair, Component, PairGraph, Pairs, collision_of
from carev_sat.model.replay import Collision
from carev_sat.notation.digits import word_of
from carev_sat.results.spectrum import SizePattern, minimal_divisors

_SMALL_RINGS = range(2, 13)


def quick_collision(graph: PairGraph, n: int) -> Collision | None:
    """One that shows without building the whole graph, which for an unbalanced rule is dense."""
    if constant := constant_collision(graph, n):
        return constant
    if rows := diamond(graph, n):
        return collision_of([(rows, 1), ([(0, 0)], n - len(rows))])
    for size in (size for size in _SMALL_RINGS if n % size == 0 and graph.q > LARGE_GRAPH):
        if isinstance(found := graph.colliding_rows(size), tuple):
            return collision_of([(list(zip(*found, strict=True)), n // size)])
    runs = next(filter(None, (hub.closed_walk(n) for hub in hubs(graph))), None)
    return collision_of(runs) if runs else None


def constant_collision(graph: PairGraph, n: int) -> Collision | None:
    """Two constant rows with one image collide at every size."""
    constants = range(0, graph.q, (graph.q - 1) // (graph.states - 1))
    for vertex in (u * graph.q + v for u in constants for v in constants if u < v):
        if vertex in graph[vertex]:
            return collision_of([([graph.cells(vertex, vertex)], n)])
    return None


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
    exceptions = _settled_by_rows(graph, unmet) if graph.q > LARGE_GRAPH else set()
    for component in found:
        if wanted := {n for n in unmet if n % component.period == 0}:
            unmet.difference_update([n for n, _ in component.closed_walks(wanted)])
    return SizePattern(divisors, None, None, tuple(sorted(unmet | exceptions)))


def pattern_if_refuted_from(graph: PairGraph, cells: int) -> SizePattern | None:
    """Where every ring of so many cells or more collides. Rows and hubs often settle the smaller ones."""
    unmet = set(range(1, cells))
    exceptions = _settled_by_rows(graph, unmet)
    for hub in hubs(graph) if unmet else ():
        if not (unmet := {n for n in unmet if not hub.closed_walk(n)}):
            break
    return None if unmet else SizePattern((1,), None, None, tuple(sorted(exceptions)))


def diamond(graph: PairGraph, most_cells: int | None = None) -> list[CellPair] | None:
    """The cells of two walks that part and meet again. In a large graph, only a short search is made."""
    q = graph.q
    if graph.is_permutive_at_an_end():
        return None
    came_from: dict[int, int] = {}
    queue = [(0, -graph.width, vertex) for vertex in graph.unparted]
    while queue and len(came_from) <= graph.quick_search_vertices:
        graph.deadline.check()
        _, deeper_first, source = heapq.heappop(queue)
        cells = -deeper_first
        for target in graph[source] if most_cells is None or cells <= most_cells else ():
            if target in came_from or target >= q * q:
                continue
            came_from[target] = source
            if target in graph.diagonal:
                walk = [target]
                while walk[-1] in came_from:
                    walk.append(came_from[walk[-1]])
                return _rows_along(graph, walk[::-1])
            # In a small graph the shortest diamond is wanted, and in a large one any that is quick to find.
            priority = (cells - graph.width) // 3 - _cells_agreeing(graph, target) if q > LARGE_GRAPH else cells
            heapq.heappush(queue, (priority, -cells - 1, target))
    if not queue:
        return None
    merging = (vertex for end in graph.diagonal for vertex in graph.before(end) if vertex not in graph.diagonal)
    if not (longer := short_walk(graph, ahead_of(graph, graph.unparted), behind(graph, merging))):
        return None
    rows = _rows_along(graph, [*longer, next(end for end in graph[longer[-1]] if end in graph.diagonal)])
    return rows if most_cells is None or len(rows) <= most_cells else None


def _rows_along(graph: PairGraph, walk: list[int]) -> list[CellPair]:
    """For a walk that starts on the diagonal."""
    shared = word_of(graph.pair(walk[0])[0], graph.states, graph.width - 1)
    return [(state, state) for state in shared] + [
        (u % graph.states, v % graph.states) for u, v in map(graph.pair, walk[1:])
    ]


def _cells_agreeing(graph: PairGraph, vertex: int) -> int:
    """How many of the last cells are equal. The more, the nearer the two walks are to meeting."""
    (u, v), agreeing = graph.pair(vertex), 0
    while u % graph.states == v % graph.states:
        u, v, agreeing = u // graph.states, v // graph.states, agreeing + 1
    return agreeing


def _settled_by_rows(graph: PairGraph, sizes: set[int]) -> set[int]:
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

"""Collisions that show without building the whole graph. Finding none proves nothing."""

import heapq

from carev_sat.engines.pair.beams import (
    LARGE_GRAPH,
    AperiodicPair,
    ahead_of,
    aperiodic_pairs,
    behind,
    find_aperiodic_pair,
    short_walk,
    walk_between,
)
from carev_sat.engines.pair.chain import OpenEnds, short_verdicts
from carev_sat.engines.pair.graph import CellPair, PairGraph, collision_of
from carev_sat.engines.pair.ring import settled_by_rows
from carev_sat.mathematics.digits import word_of
from carev_sat.model.automaton import Automaton
from carev_sat.model.checks.replay import Collision
from carev_sat.results.spectrum import SizePattern, pattern_of_verdicts

_SMALL_RINGS = range(2, 13)


def ring_collision(graph: PairGraph, n: int) -> Collision | None:
    """One that shows without building the whole graph, which for an unbalanced rule is dense."""
    if constant := constant_collision(graph, n):
        return constant
    if rows := diamond(graph, n):
        return collision_of([(rows, 1), ([(0, 0)], n - len(rows))])
    for size in (size for size in _SMALL_RINGS if n % size == 0 and graph.q > LARGE_GRAPH):
        if isinstance(found := graph.colliding_rows(size), tuple):
            return collision_of([(list(zip(*found, strict=True)), n // size)])
    runs = next(filter(None, (aperiodic.closed_walk(n) for aperiodic in aperiodic_pairs(graph))), None)
    return collision_of(runs) if runs else None


def constant_collision(graph: PairGraph, n: int) -> Collision | None:
    """Two constant rows with one image collide at every size."""
    # The de Bruijn vertices 00..0, 11..1 and so on lie evenly apart.
    constants = range(0, graph.q, (graph.q - 1) // (graph.states - 1))
    for vertex in (u * graph.q + v for u in constants for v in constants if u < v):
        if vertex in graph[vertex]:
            return collision_of([([graph.cells(vertex, vertex)], n)])
    return None


def pattern_if_refuted_from(graph: PairGraph, cells: int) -> SizePattern | None:
    """Where every ring of so many cells or more collides. Rows and aperiodic pairs often settle the smaller ones."""
    unmet = set(range(1, cells))
    exceptions = settled_by_rows(graph, unmet)
    for aperiodic in aperiodic_pairs(graph) if unmet else ():
        if not (unmet := {n for n in unmet if not aperiodic.closed_walk(n)}):
            break
    return None if unmet else SizePattern((1,), None, None, tuple(sorted(exceptions)))


def diamond(graph: PairGraph, most_cells: int | None = None) -> list[CellPair] | None:
    """The cells of two walks that part and meet again. In a large graph, only a short search is made."""
    q = graph.q
    if graph.is_permutive_at_an_end():
        return None
    came_from: dict[int, int] = {}
    queue = [(0, -graph.width, vertex) for vertex in graph.identical]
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
    if not (longer := short_walk(graph, ahead_of(graph, graph.identical), behind(graph, merging))):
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


def open_collision(automaton: Automaton, graph: PairGraph) -> Collision | None:
    """For an open lattice of one rule that is longer than the width, if its graph is dense."""
    steps = automaton.n - automaton.wiring.width - 1
    aperiodic = find_aperiodic_pair(graph)
    return _DenseWalks(automaton, graph, aperiodic).collision(steps) if aperiodic else None


def open_pattern(automaton: Automaton, graph: PairGraph, aperiodic: AperiodicPair) -> SizePattern | None:
    """The same for all sizes, where every lattice longer than the width collides."""
    walks = _DenseWalks(automaton.resized(automaton.wiring.width + 1), graph, aperiodic)
    if walks.all_from is None or not all(map(walks.collision, range(walks.all_from))):
        return None
    return pattern_of_verdicts([*short_verdicts(automaton), False], 1)


class _DenseWalks:
    """From one open end to the other: directly if that is short, and otherwise by way of an aperiodic pair."""

    def __init__(self, automaton: Automaton, graph: PairGraph, aperiodic: AperiodicPair) -> None:
        self._ends = ends = OpenEnds(automaton, lambda _: graph)
        self._graph, self._aperiodic = graph, aperiodic
        self._first = ahead_of(graph, ends.start)
        self._last = behind(graph, (vertex for vertex in ends.accepted if vertex not in graph.identical))
        self._way_there = short_walk(graph, self._first, aperiodic.behind) or []
        self._way_on = short_walk(graph, aperiodic.ahead, self._last) or []
        self._detour = len(self._way_there) + len(self._way_on) - 2
        self.all_from = self._detour + aperiodic.closes_from if self._way_there and self._way_on else None

    def collision(self, steps: int) -> Collision | None:
        cells, there, onward = self._graph.cells_along, self._way_there, self._way_on
        if self.all_from is None:
            return None
        if loops := self._aperiodic.closed_walk(steps - self._detour):
            return self._ends.collision(there[0], [(cells(there), 1), *loops, (cells(onward), 1)], onward[-1])
        walk = walk_between(self._first, self._last, steps)
        return self._ends.collision(walk[0], [(cells(walk), 1)], walk[-1]) if walk else None

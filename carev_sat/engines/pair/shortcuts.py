"""Collisions that show without building the whole graph. Finding none proves nothing."""

import heapq
from itertools import combinations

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
from carev_sat.engines.pair.graph import CellPair, PairGraph, collision_of, collision_of_rows
from carev_sat.engines.pair.ring import settled_by_rows
from carev_sat.mathematics.digits import word_of
from carev_sat.model.automaton import Automaton
from carev_sat.model.checks.replay import Collision
from carev_sat.results.spectrum import SizePattern, pattern_of_verdicts

_SMALL_RINGS = range(2, 13)
# The search for a diamond takes a walk that is so many cells longer, if one more of its last cells agrees.
_CELLS_WORTH_AN_AGREEMENT = 3


def ring_collision(graph: PairGraph, n: int) -> Collision | None:
    """A collision on n cells that shows without the whole graph, which for an unbalanced rule is dense."""
    if constant := constant_collision(graph, n):
        return constant
    if rows := diamond(graph, n):
        return collision_of([(rows, 1), ([(0, 0)], n - len(rows))])
    if graph.q > LARGE_GRAPH and (repeated := _repeated_small_collision(graph, n)):
        return repeated
    for aperiodic in aperiodic_pairs(graph):
        if runs := aperiodic.closed_walk(n):
            return collision_of(runs)
    return None


def _repeated_small_collision(graph: PairGraph, n: int) -> Collision | None:
    for size in _SMALL_RINGS:
        if n % size == 0:
            rows = graph.colliding_rows(size)
            if isinstance(rows, tuple):
                return collision_of_rows(rows, n // size)
    return None


def constant_collision(graph: PairGraph, n: int) -> Collision | None:
    """Two constant rows with one image collide at every size."""
    # The de Bruijn vertices 00..0, 11..1 and so on lie evenly apart.
    constants = range(0, graph.q, (graph.q - 1) // (graph.states - 1))
    for u, v in combinations(constants, 2):
        vertex = u * graph.q + v
        if vertex in graph[vertex]:
            return collision_of([([graph.cells(vertex, vertex)], n)])
    return None


def pattern_if_refuted_from(graph: PairGraph, cells: int) -> SizePattern | None:
    """The verdicts on all rings, given that every ring of so many cells or more collides.

    Rows and aperiodic pairs often settle the smaller ones. Where they do not, it returns None.
    """
    unmet = set(range(1, cells))
    exceptions = settled_by_rows(graph, unmet)
    pairs = aperiodic_pairs(graph)
    while unmet:
        aperiodic = next(pairs, None)
        if aperiodic is None:
            return None
        unmet = {n for n in unmet if not aperiodic.closed_walk(n)}
    return SizePattern((1,), None, None, tuple(sorted(exceptions)))


def diamond(graph: PairGraph, most_cells: int | None = None) -> list[CellPair] | None:
    """The cells of two walks that part and meet again. In a large graph, only a short search is made."""
    if graph.is_permutive_at_an_end():
        # Then walks that have parted cannot meet, or walks that have met cannot have parted.
        return None
    first_identical = graph.identical.start
    came_from: dict[int, int] = {}
    # Each item has its priority, the number of cells that its next edge makes, and its pair. That number is negated,
    # so that of equal priorities the longer walk comes first.
    queue = [(0, -graph.width, vertex) for vertex in graph.identical]
    while queue and len(came_from) <= graph.quick_search_vertices:
        graph.deadline.check()
        _, negated_cells, source = heapq.heappop(queue)
        cells = -negated_cells
        if most_cells is not None and cells > most_cells:
            continue
        for target in graph[source]:
            if target in came_from or target >= first_identical:
                continue
            came_from[target] = source
            if target in graph.diagonal:
                walk = [target]
                while walk[-1] in came_from:
                    walk.append(came_from[walk[-1]])
                return _rows_along(graph, walk[::-1])
            # In a small graph the shortest diamond is wanted, and in a large one any that is quick to find.
            priority = cells
            if graph.q > LARGE_GRAPH:
                priority = (cells - graph.width) // _CELLS_WORTH_AN_AGREEMENT - _cells_agreeing(graph, target)
            heapq.heappush(queue, (priority, -cells - 1, target))
    if not queue:
        return None
    rows = _diamond_by_beams(graph)
    if rows and (most_cells is None or len(rows) <= most_cells):
        return rows
    return None


def _diamond_by_beams(graph: PairGraph) -> list[CellPair] | None:
    merging = (vertex for end in graph.diagonal for vertex in graph.before(end) if vertex not in graph.diagonal)
    walk = short_walk(graph, ahead_of(graph, graph.identical), behind(graph, merging))
    if not walk:
        return None
    meeting = next(end for end in graph[walk[-1]] if end in graph.diagonal)
    return _rows_along(graph, [*walk, meeting])


def _rows_along(graph: PairGraph, walk: list[int]) -> list[CellPair]:
    """All cells of a walk that starts on the diagonal: those of its first vertex, and the last of each other."""
    start, _ = graph.pair(walk[0])
    shared = [(state, state) for state in word_of(start, graph.states, graph.width - 1)]
    added = [(u % graph.states, v % graph.states) for u, v in map(graph.pair, walk[1:])]
    return shared + added


def _cells_agreeing(graph: PairGraph, vertex: int) -> int:
    """How many of the last cells are equal. The more, the nearer the two walks are to meeting."""
    u, v = graph.pair(vertex)
    agreeing = 0
    while u % graph.states == v % graph.states:
        u //= graph.states
        v //= graph.states
        agreeing += 1
    return agreeing


def open_collision(automaton: Automaton, graph: PairGraph) -> Collision | None:
    """A collision on an open lattice of one rule and n > width cells, if its graph is dense."""
    steps = automaton.n - automaton.wiring.width - 1
    aperiodic = find_aperiodic_pair(graph)
    if aperiodic is None:
        return None
    return _DenseWalks(automaton, graph, aperiodic).collision(steps)


def open_pattern(automaton: Automaton, graph: PairGraph, aperiodic: AperiodicPair) -> SizePattern | None:
    """The verdicts on all open lattices, if beams show that every one longer than the width collides."""
    walks = _DenseWalks(automaton.resized(automaton.wiring.width + 1), graph, aperiodic)
    if walks.all_from is None or not all(map(walks.collision, range(walks.all_from))):
        return None
    return pattern_of_verdicts([*short_verdicts(automaton), False], 1)


class _DenseWalks:
    """Walks from one open end to the other: directly if that is short, and otherwise by way of an aperiodic pair."""

    def __init__(self, automaton: Automaton, graph: PairGraph, aperiodic: AperiodicPair) -> None:
        self._ends = ends = OpenEnds(automaton, lambda _: graph)
        self._graph = graph
        self._aperiodic = aperiodic
        self._first = ahead_of(graph, ends.start)
        self._last = behind(graph, (vertex for vertex in ends.accepted if vertex not in graph.identical))
        self._way_there = short_walk(graph, self._first, aperiodic.behind) or []
        self._way_on = short_walk(graph, aperiodic.ahead, self._last) or []
        # The edges of those two ways.
        self._detour = len(self._way_there) + len(self._way_on) - 2
        # From so many steps on, the way by the aperiodic pair has every length.
        self.all_from: int | None = None
        if self._way_there and self._way_on:
            self.all_from = self._detour + aperiodic.closes_from

    def collision(self, steps: int) -> Collision | None:
        cells = self._graph.cells_along
        there, onward = self._way_there, self._way_on
        if self.all_from is None:
            return None
        if loops := self._aperiodic.closed_walk(steps - self._detour):
            return self._ends.collision(there[0], [(cells(there), 1), *loops, (cells(onward), 1)], onward[-1])
        if walk := walk_between(self._first, self._last, steps):
            return self._ends.collision(walk[0], [(cells(walk), 1)], walk[-1])
        return None

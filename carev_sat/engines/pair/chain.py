"""Lattices that rotation does not preserve: open boundaries, and rings with several rules.

Theorem. A collision is a walk with one edge for each cell, taken in that cell's own pair graph, along
which the two rows differ somewhere. On a ring it ends where it began. On an open lattice it runs from
two first windows that give the same outputs to two last windows that do.
"""

from collections import Counter, defaultdict
from collections.abc import Callable
from functools import cache
from itertools import islice

from carev_sat.engines.level_sets import LevelSets
from carev_sat.engines.pair.beams import Runs
from carev_sat.engines.pair.graph import CellPair, PairGraph, Pairs, collision_of
from carev_sat.mathematics.digits import word_of
from carev_sat.model.automaton import Automaton
from carev_sat.model.checks.replay import Collision
from carev_sat.results.spectrum import SizePattern, pattern_of_verdicts
from carev_sat.runtime.errors import UndecidedError
from carev_sat.runtime.limits import MAX_SIZE

_MAX_REMEMBERED = 1_000_000
Windows = tuple[int, int]
# Makes the graph of a table.
Graphs = Callable[[bytes], PairGraph]


def find_collision(automaton: Automaton, graphs: Graphs) -> Collision | None:
    wiring = automaton.wiring
    if wiring.boundary.is_ring:
        return _ring_collision(automaton, graphs)
    if wiring.n <= wiring.width:
        return _short_collision(automaton)
    ends = OpenEnds(automaton, graphs)
    levels = ends.follow(wiring.n - wiring.width - 1)
    if not (ending := levels.last & ends.accepted):
        return None
    vertex = min(islice(ending, 1000))
    start, middle = ends.walker.walk_back(levels, vertex)
    return ends.collision(start, middle, vertex)


def size_pattern(automaton: Automaton, graphs: Graphs) -> SizePattern:
    """For an open lattice of one rule. Once the set of pairs recurs, so do the verdicts."""
    reversible = short_verdicts(automaton)
    ends = OpenEnds(automaton.resized(automaton.wiring.width + 1), graphs)
    levels = ends.follow(MAX_SIZE)
    reversible += [not levels.at(steps) & ends.accepted for steps in range(levels.lap.stop)]
    return pattern_of_verdicts(reversible, len(levels.lap))


def short_verdicts(automaton: Automaton) -> list[bool]:
    return [_short_collision(automaton.resized(n)) is None for n in range(1, automaton.wiring.width + 1)]


def _short_collision(automaton: Automaton) -> Collision | None:
    """For n ≤ width, where the first window is the whole lattice."""
    alike = _grouped(automaton.outputs_by_window(0, automaton.wiring.all_entries()))
    pairs = (_window_cells(automaton, (group[0], group[1])) for group in alike if len(group) > 1)
    return next((collision_of([(cells, 1)]) for cells in pairs), None)


class _Walker:
    """Walks through the graphs of the cells from `first_cell` on."""

    def __init__(self, automaton: Automaton, first_cell: int, graphs: Graphs) -> None:
        self._automaton, self._first_cell, self._graphs = automaton, first_cell, cache(graphs)
        self._deadline = self.graph(0).deadline
        self._after: dict[tuple[bytes, Pairs], Pairs] = {}
        self._remembered = 0

    def graph(self, step: int) -> PairGraph:
        return self._graphs(self._automaton.table_at(self._first_cell + step))

    def follow(self, start: Pairs, steps: int, prune: Callable[[Pairs], Pairs] = lambda pairs: pairs) -> LevelSets:
        levels, most = LevelSets(start, range(steps), self._automaton.period), self.graph(0).max_stored
        while levels.position < steps and levels.last:
            self._deadline.check()
            if levels.stored > most:
                raise UndecidedError("the sets of pairs did not repeat within the memory allowed")
            key = self._automaton.table_at(self._first_cell + levels.position), levels.last
            if key not in self._after:
                if self._remembered > _MAX_REMEMBERED:
                    self._after, self._remembered = {}, 0
                self._after[key] = prune(self.graph(levels.position).after(levels.last))
                self._remembered += len(self._after[key])
            levels.push(self._after[key])
        return levels

    def walk_back(self, levels: LevelSets, end: int) -> tuple[int, list[tuple[list[CellPair], int]]]:
        def step_back(step: int, sources: Pairs, target: int) -> tuple[int, CellPair]:
            self._deadline.check()
            source = self.graph(step).predecessor(target, sources)
            return source, self.graph(step).cells(source, target)

        return levels.walk_back(end, levels.position, step_back)


def _ring_collision(automaton: Automaton, graphs: Graphs) -> Collision | None:
    walker = _Walker(automaton, 0, graphs)
    graph = walker.graph(0)
    for u in range(graph.q):
        for v in range(u, graph.q):
            end = u * graph.q + v
            levels = walker.follow(graph.subset([graph.identical[u] if u == v else end]), automaton.n)
            if end in levels.last:
                return collision_of(walker.walk_back(levels, end)[1])
    return None


class OpenEnds:
    """The pairs that the left end allows, and those that the right end has `accepted`. Needs n > width."""

    def __init__(self, automaton: Automaton, graphs: Graphs) -> None:
        self._automaton, wiring = automaton, automaton.wiring
        head, tail = wiring.end_entries()
        self.walker = _Walker(automaton, wiring.left + 1, graphs)
        self._graph = graph = self.walker.graph(0)
        self._head = automaton.outputs_by_window(0, head)
        self._tail = automaton.outputs_by_window(wiring.n - 1 - wiring.right, tail)
        self._diagonal = graph.subset(graph.diagonal)
        groups, twice = _vertices(self._head, lambda window: window % graph.q)
        self.start = graph.joined(groups, [*graph.identical, *(graph.diagonal[u] for u in twice)])
        groups, twice = _vertices(self._tail, lambda window: window // graph.states)
        self.accepted = graph.joined(groups, [*graph.diagonal, *(graph.identical[u] for u in twice)])

    def follow(self, steps: int) -> LevelSets:
        # Rows that differed and met again collide however they go on, so the other pairs can be dropped.
        return self.walker.follow(self.start, steps, lambda pairs: pairs & self._diagonal or pairs)

    def collision(self, first: int, middle: Runs, last: int) -> Collision:
        """From a walk's first pair, its cells and its last pair."""
        left = self._automaton.wiring.left
        head = _window_cells(self._automaton, self._first_windows(first))[: left + 1]
        return collision_of([(head, 1), *middle, (_window_cells(self._automaton, self._last_windows(last))[left:], 1)])

    def _first_windows(self, vertex: int) -> Windows:
        graph, outputs = self._graph, self._head
        u, v = (range(end, len(outputs), graph.q) for end in graph.pair(vertex))
        differ = vertex not in graph.identical
        return next((a, b) for a in u for b in v if outputs[a] == outputs[b] and (a != b) == differ)

    def _last_windows(self, vertex: int) -> Windows:
        graph, outputs = self._graph, self._tail
        u, v = (range(end * graph.states, (end + 1) * graph.states) for end in graph.pair(vertex))
        differed = vertex not in graph.identical
        return next((a, b) for a in u for b in v if outputs[a] == outputs[b] and (differed or a != b))


def _vertices(outputs: list[tuple[int, ...]], vertex_of: Callable[[int], int]) -> tuple[list[list[int]], set[int]]:
    """The vertices of each group of windows with equal outputs, and those that two windows of a group share."""
    counts = [Counter(map(vertex_of, group)) for group in _grouped(outputs)]
    groups = dict.fromkeys(tuple(sorted(each)) for each in counts)
    return list(map(list, groups)), {vertex for each in counts for vertex, count in each.items() if count > 1}


def _grouped(outputs: list[tuple[int, ...]]) -> list[list[int]]:
    groups = defaultdict(list)
    for window, output in enumerate(outputs):
        groups[output].append(window)
    return list(groups.values())


def _window_cells(automaton: Automaton, windows: Windows) -> list[CellPair]:
    a, b = (word_of(window, automaton.states, automaton.wiring.window) for window in windows)
    return list(zip(a, b, strict=True))

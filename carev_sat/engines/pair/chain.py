"""Lattices that rotation does not preserve: open boundaries, and rings with several rules.

Theorem. A collision is a walk with one edge for each cell, taken in that cell's own pair graph, along
which the two rows differ somewhere. On a ring it ends where it began. On an open lattice it runs from
two first windows that give the same outputs to two last windows that do.
"""

from collections import Counter, defaultdict
from collections.abc import Callable
from functools import cache

from carev_sat.engines.level_sets import LevelSets
from carev_sat.engines.pair.graph import CellPair, PairGraph, Pairs, Runs, collision_of, one_of
from carev_sat.mathematics.digits import word_of
from carev_sat.model.automaton import Automaton
from carev_sat.model.checks.replay import Collision
from carev_sat.results.spectrum import SizePattern, pattern_of_verdicts
from carev_sat.runtime.errors import UndecidedError
from carev_sat.runtime.limits import MAX_SIZE

# In pairs, over all the steps from set to set that are kept for reuse.
_MAX_REMEMBERED = 1_000_000
# The cells at one end of each of the two rows, as numbers.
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
    ending = levels.last & ends.accepted
    if not ending:
        return None
    last = one_of(ending)
    first, middle = ends.walker.walk_back(levels, last)
    return ends.collision(first, middle, last)


def size_pattern(automaton: Automaton, graphs: Graphs) -> SizePattern:
    """For an open lattice of one rule. Once the set of pairs recurs, so do the verdicts."""
    reversible = short_verdicts(automaton)
    ends = OpenEnds(automaton.resized(automaton.wiring.width + 1), graphs)
    levels = ends.follow(MAX_SIZE)
    reversible += [not (levels.at(steps) & ends.accepted) for steps in range(levels.lap.stop)]
    return pattern_of_verdicts(reversible, len(levels.lap))


def short_verdicts(automaton: Automaton) -> list[bool]:
    """Whether it is reversible at each n from 1 to the width."""
    return [_short_collision(automaton.resized(n)) is None for n in range(1, automaton.wiring.width + 1)]


def _short_collision(automaton: Automaton) -> Collision | None:
    """For n ≤ width, where the first window is the whole lattice."""
    images = automaton.outputs_by_window(0, automaton.wiring.all_entries())
    for group in _windows_by_outputs(images):
        if len(group) > 1:
            return collision_of([(_window_cells(automaton, (group[0], group[1])), 1)])
    return None


class _Walker:
    """Walks through the graphs of the cells from `first_cell` on."""

    def __init__(self, automaton: Automaton, first_cell: int, graphs: Graphs) -> None:
        self._automaton = automaton
        self._first_cell = first_cell
        self._graphs = cache(graphs)
        self._deadline = self.graph(0).deadline
        self._after: dict[tuple[bytes, Pairs], Pairs] = {}
        self._remembered = 0

    def graph(self, step: int) -> PairGraph:
        return self._graphs(self._automaton.table_at(self._first_cell + step))

    def follow(self, start: Pairs, steps: int, prune: Callable[[Pairs], Pairs] = lambda pairs: pairs) -> LevelSets:
        """The sets of pairs after each of so many cells, or up to the first that is empty."""
        levels = LevelSets(start, range(steps), self._automaton.period)
        max_stored = self.graph(0).max_stored
        while levels.position < steps and levels.last:
            self._deadline.check()
            if levels.stored > max_stored:
                raise UndecidedError("the sets of pairs did not repeat within the memory allowed")
            key = self._automaton.table_at(self._first_cell + levels.position), levels.last
            if key not in self._after:
                if self._remembered > _MAX_REMEMBERED:
                    self._after = {}
                    self._remembered = 0
                self._after[key] = prune(self.graph(levels.position).after(levels.last))
                self._remembered += len(self._after[key])
            levels.push(self._after[key])
        return levels

    def walk_back(self, levels: LevelSets, end: int) -> tuple[int, Runs]:
        """The first pair and the cells of a walk through the sets, which stops at `end`."""

        def step_back(step: int, sources: Pairs, target: int) -> tuple[int, CellPair]:
            self._deadline.check()
            source = self.graph(step).predecessor(target, sources)
            return source, self.graph(step).cells(source, target)

        return levels.walk_back(end, levels.position, step_back)


def _ring_collision(automaton: Automaton, graphs: Graphs) -> Collision | None:
    """Follow each pair around the ring on its own. A pair u > v would only give the swap of a collision."""
    walker = _Walker(automaton, 0, graphs)
    graph = walker.graph(0)
    for u in range(graph.q):
        for v in range(u, graph.q):
            end = u * graph.q + v
            # A walk from (u, u) starts as identical, so it comes back to the diagonal only if the rows differ.
            start = graph.identical[u] if u == v else end
            levels = walker.follow(graph.subset([start]), automaton.n)
            if end in levels.last:
                _, runs = walker.walk_back(levels, end)
                return collision_of(runs)
    return None


class OpenEnds:
    """The two ends of a lattice of n > width cells. A collision is a walk from a pair of `start` to one `accepted`."""

    def __init__(self, automaton: Automaton, graphs: Graphs) -> None:
        self._automaton = automaton
        wiring = automaton.wiring
        head, tail = wiring.end_entries()
        self.walker = _Walker(automaton, wiring.left + 1, graphs)
        self._graph = graph = self.walker.graph(0)
        self._head = automaton.outputs_by_window(0, head)
        self._tail = automaton.outputs_by_window(wiring.n - 1 - wiring.right, tail)
        self._diagonal = graph.subset(graph.diagonal)
        # The first windows may be equal. They may also differ, and yet end in one vertex.
        groups, twice = _vertices(self._head, lambda window: window % graph.q)
        self.start = graph.joined(groups, [*graph.identical, *(graph.diagonal[u] for u in twice)])
        # The last windows may be equal only if the rows have differed before.
        groups, twice = _vertices(self._tail, lambda window: window // graph.states)
        self.accepted = graph.joined(groups, [*graph.diagonal, *(graph.identical[u] for u in twice)])

    def follow(self, steps: int) -> LevelSets:
        return self.walker.follow(self.start, steps, self._pruned)

    def _pruned(self, pairs: Pairs) -> Pairs:
        """Rows that differed and met again collide however they go on, so the other pairs can then be dropped."""
        met_again = pairs & self._diagonal
        return met_again or pairs

    def collision(self, first: int, middle: Runs, last: int) -> Collision:
        """The collision of a walk, given as its first pair, its cells and its last pair."""
        left = self._automaton.wiring.left
        head = _window_cells(self._automaton, self._first_windows(first))[: left + 1]
        tail = _window_cells(self._automaton, self._last_windows(last))[left:]
        return collision_of([(head, 1), *middle, (tail, 1)])

    def _first_windows(self, vertex: int) -> Windows:
        """Two windows with the same outputs that end in this pair of `start`."""
        graph, outputs = self._graph, self._head
        ours, theirs = (range(end, len(outputs), graph.q) for end in graph.pair(vertex))
        must_differ = vertex not in graph.identical
        return next((a, b) for a in ours for b in theirs if outputs[a] == outputs[b] and (a != b) == must_differ)

    def _last_windows(self, vertex: int) -> Windows:
        """Two windows with the same outputs that go on from this accepted pair."""
        graph, outputs = self._graph, self._tail
        ours, theirs = (range(end * graph.states, (end + 1) * graph.states) for end in graph.pair(vertex))
        have_differed = vertex not in graph.identical
        return next((a, b) for a in ours for b in theirs if outputs[a] == outputs[b] and (have_differed or a != b))


def _vertices(outputs: list[tuple[int, ...]], vertex_of: Callable[[int], int]) -> tuple[list[list[int]], set[int]]:
    """The vertices of each group of windows with equal outputs, and those that two windows of a group share."""
    counts = [Counter(map(vertex_of, group)) for group in _windows_by_outputs(outputs)]
    groups = dict.fromkeys(tuple(sorted(each)) for each in counts)
    shared = {vertex for each in counts for vertex, count in each.items() if count > 1}
    return list(map(list, groups)), shared


def _windows_by_outputs(outputs: list[tuple[int, ...]]) -> list[list[int]]:
    groups = defaultdict(list)
    for window, output in enumerate(outputs):
        groups[output].append(window)
    return list(groups.values())


def _window_cells(automaton: Automaton, windows: Windows) -> list[CellPair]:
    a, b = (word_of(window, automaton.states, automaton.wiring.window) for window in windows)
    return list(zip(a, b, strict=True))

"""Lattices that rotation does not preserve: open boundaries, and rings with several rules.

Theorem. A collision is a walk with one edge for each cell, taken in that cell's own pair graph, along
which the two rows differ somewhere. On a ring it ends where it began. On an open lattice it runs from
two first windows that give the same outputs to two last windows that do.
"""

from collections import defaultdict
from collections.abc import Callable
from itertools import product

from carev_sat.engines.pair.graph import CellPair, PairGraph, collision_of
from carev_sat.engines.trail import Trail
from carev_sat.model.automaton import Automaton
from carev_sat.model.replay import Collision
from carev_sat.notation.digits import word_of
from carev_sat.results.spectrum import SizePattern, pattern_of_verdicts
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError
from carev_sat.runtime.limits import MAX_SIZE

_MAX_STORED = 6_000_000
_MAX_REMEMBERED = 1_000_000
Windows = tuple[int, int]


def find_collision(automaton: Automaton, deadline: Deadline) -> Collision | None:
    lattice = automaton.lattice
    if lattice.boundary.is_ring:
        return _ring_collision(automaton, deadline)
    if lattice.n <= lattice.width:
        # The first window is the whole lattice.
        alike = _grouped(_outputs(automaton, 0, lattice.all_entries()))
        pairs = (_window_cells(automaton, (group[0], group[1])) for group in alike if len(group) > 1)
        return next((collision_of([(cells, 1)]) for cells in pairs), None)
    ends = _OpenEnds(automaton, deadline)
    trail = ends.follow(lattice.n - lattice.width - 1)
    for vertex in sorted(trail.last):
        if last := ends.last_windows(vertex):
            start, middle = ends.walker.walk_back(trail, vertex)
            head = _window_cells(automaton, ends.first_windows[start])[: lattice.left + 1]
            return collision_of([(head, 1), *middle, (_window_cells(automaton, last)[lattice.left :], 1)])
    return None


def size_pattern(automaton: Automaton, deadline: Deadline) -> SizePattern:
    """For an open lattice of one rule. Once the set of pairs recurs, so do the verdicts."""
    width = automaton.lattice.width
    reversible = [find_collision(automaton.resized(n), deadline) is None for n in range(1, width + 1)]
    ends = _OpenEnds(automaton.resized(width + 1), deadline)
    trail = ends.follow(MAX_SIZE)
    sets = [trail.at(steps) for steps in range(trail.lap.stop)]
    accepted = set(filter(ends.last_windows, frozenset().union(*sets)))
    return pattern_of_verdicts(reversible + [accepted.isdisjoint(each) for each in sets], len(trail.lap))


class _Walker:
    """Walks through the graphs of the cells from `first_cell` on."""

    def __init__(self, automaton: Automaton, first_cell: int, deadline: Deadline) -> None:
        self._automaton, self._first_cell, self._deadline = automaton, first_cell, deadline
        self._graphs: dict[bytes, PairGraph] = {}
        self._after: dict[tuple[bytes, frozenset[int]], frozenset[int]] = {}
        self._remembered = 0

    def graph(self, step: int) -> PairGraph:
        table = self._automaton.table_at(self._first_cell + step)
        if table not in self._graphs:
            self._graphs[table] = PairGraph(table, self._automaton.lattice)
        return self._graphs[table]

    def follow(
        self, start: frozenset[int], steps: int, prune: Callable[[frozenset[int]], frozenset[int]] = frozenset
    ) -> Trail:
        trail = Trail(start, range(steps), len(self._automaton.tables))
        while trail.position < steps and trail.last:
            self._deadline.check()
            if trail.stored > _MAX_STORED:
                raise UndecidedError("the sets of pairs did not repeat within the memory allowed")
            key = self._automaton.table_at(self._first_cell + trail.position), trail.last
            if key not in self._after:
                if self._remembered > _MAX_REMEMBERED:
                    self._after, self._remembered = {}, 0
                self._after[key] = prune(self.graph(trail.position).after(trail.last))
                self._remembered += len(self._after[key])
            trail.push(self._after[key])
        return trail

    def walk_back(self, trail: Trail, end: int) -> tuple[int, list[tuple[list[CellPair], int]]]:
        def step_back(step: int, sources: frozenset[int], target: int) -> tuple[int, CellPair]:
            self._deadline.check()
            source = self.graph(step).predecessor(target, sources)
            return source, self.graph(step).cells(source, target)

        return trail.walk_back(end, trail.position, step_back)


def _ring_collision(automaton: Automaton, deadline: Deadline) -> Collision | None:
    walker = _Walker(automaton, 0, deadline)
    graph = walker.graph(0)
    for u in range(graph.q):
        for v in range(u, graph.q):
            end = u * graph.q + v
            trail = walker.follow(frozenset([graph.unparted[u] if u == v else end]), automaton.lattice.n)
            if end in trail.last:
                return collision_of(walker.walk_back(trail, end)[1])
    return None


class _OpenEnds:
    """The pairs that the left end allows, and the test at the right end. Needs n > width."""

    def __init__(self, automaton: Automaton, deadline: Deadline) -> None:
        lattice = automaton.lattice
        head, tail = lattice.end_entries()
        self.walker = _Walker(automaton, lattice.left + 1, deadline)
        self._graph = graph = self.walker.graph(0)
        self._diagonal = frozenset(graph.diagonal)
        self._tail_outputs = _outputs(automaton, lattice.n - 1 - lattice.right, tail)
        self.first_windows: dict[int, Windows] = {vertex: graph.pair(vertex) for vertex in graph.unparted}
        for group in _grouped(_outputs(automaton, 0, head)):
            deadline.check()
            by_end: dict[int, int] = {}
            for window in group:
                if by_end.setdefault(window % graph.q, window) != window:
                    self.first_windows[graph.diagonal[window % graph.q]] = by_end[window % graph.q], window
            for (u, a), (v, b) in product(by_end.items(), repeat=2):
                if u != v:
                    self.first_windows[u * graph.q + v] = a, b

    def follow(self, steps: int) -> Trail:
        # Rows that differed and met again collide however they go on, so the other pairs can be dropped.
        return self.walker.follow(frozenset(self.first_windows), steps, lambda pairs: pairs & self._diagonal or pairs)

    def last_windows(self, vertex: int) -> Windows | None:
        graph, outputs = self._graph, self._tail_outputs
        u, v = (range(end * graph.states, (end + 1) * graph.states) for end in graph.pair(vertex))
        differed = vertex not in graph.unparted
        return next(((a, b) for a in u for b in v if outputs[a] == outputs[b] and (differed or a != b)), None)


def _outputs(automaton: Automaton, first_cell: int, entries: list[list[int]]) -> list[tuple[int, ...]]:
    """For each window, the outputs of the cells that read it."""
    columns = ([automaton.table_at(cell)[entry] for entry in each] for cell, each in enumerate(entries, first_cell))
    return list(zip(*columns, strict=True))


def _grouped(outputs: list[tuple[int, ...]]) -> list[list[int]]:
    groups = defaultdict(list)
    for window, output in enumerate(outputs):
        groups[output].append(window)
    return list(groups.values())


def _window_cells(automaton: Automaton, windows: Windows) -> list[CellPair]:
    a, b = (word_of(window, automaton.lattice.states, automaton.lattice.window) for window in windows)
    return list(zip(a, b, strict=True))

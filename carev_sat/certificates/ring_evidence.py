"""The evidence for one table on a ring: the ranks of its pair graph, and families of its collisions.

`checker.py` says what each must show. The graph is the checker's own, since the evidence is about that graph.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache, cached_property
from math import gcd
from typing import Any, NamedTuple

from carev_sat.certificates import checker
from carev_sat.mathematics.components import strong_components
from carev_sat.model.rows.cells import spell
from carev_sat.model.rows.configuration import Configuration

# A collision on a ring, as two rows in digits.
Loop = list[str]
_SHORTEST_LOOPS_KEPT = 24


class _Rank(NamedTuple):
    """A strongly connected component."""

    # The distance of each of its pairs from the least one.
    depths: dict[int, int]
    # It is 0 unless the component holds a collision.
    period: int


class RingEvidence:
    """`collision_at` gives two rows that collide on a ring of that size."""

    def __init__(self, rule: checker.Rule, collision_at: Callable[[int], tuple[Configuration, Configuration]]) -> None:
        self._rule = rule
        self._collision_at = collision_at
        self._pair_count = rule.q**2
        self._successors = cache(rule.successors(rule.tables[0]))

    def ranks(self) -> dict[str, Any]:
        """Each pair's rank and phase, and each rank's period. A phase is a depth in the rank, mod the period."""
        ranks = [0] * self._pair_count
        phases = [0] * self._pair_count
        for number, rank in enumerate(self._ranks):
            for pair, depth in rank.depths.items():
                ranks[pair] = number
                if rank.period:
                    phases[pair] = depth % rank.period
        return {"ranks": ranks, "phases": phases, "periods": [rank.period for rank in self._ranks]}

    def families(self, divisors: Iterable[int], exceptions: tuple[int, ...]) -> list[list[Loop]]:
        """Families of loops, whose lengths add up to every multiple of a divisor but the exceptions."""
        families: list[list[Loop]] = []
        sums: list[list[int | None]] = []

        def add(family: list[Loop]) -> None:
            families.append(family)
            sums.append(checker.least_sums(self._rule, family))

        for divisor in divisors:
            if divisor in exceptions:
                add(self._family_of_period(divisor))
            else:
                add([self._loop_at(divisor)])
            # That family has every multiple from here on. A smaller one may need a loop of its own.
            complete_from = max(filter(None, sums[-1]), default=0)
            for n in range(divisor, complete_from, divisor):
                if n not in exceptions and not any(checker.is_a_sum(n, each) for each in sums):
                    add([self._loop_at(n)])
        return families

    def _loop_at(self, n: int) -> Loop:
        """A collision of n cells, turned so that it starts where the rows differ."""
        a, b = (spell(row.cells()) for row in self._collision_at(n))
        first = next(cell for cell in range(n) if a[cell] != b[cell])
        return [row[first:] + row[:first] for row in (a, b)]

    def _family_of_period(self, period: int) -> list[Loop]:
        """Loops through one unequal pair, the gcd of whose lengths is the period.

        Each edge of a component gives a loop through that root: to the edge and back, by shortest paths.
        """
        pairs = next(rank.depths for rank in self._ranks if rank.period == period)
        root = next(pair for pair in pairs if self._rule.is_unequal(pair))
        successors = self._edges_within(pairs)
        predecessors: dict[int, list[int]] = {pair: [] for pair in pairs}
        for pair, targets in successors.items():
            for target in targets:
                predecessors[target].append(pair)
        there, came_from = _breadth_first(root, successors)
        back, goes_to = _breadth_first(root, predecessors)
        edge_by_length = {
            there[tail] + 1 + back[head]: (tail, head) for head, tails in predecessors.items() for tail in tails
        }
        loops: list[Loop] = []
        common = 0
        for length, (tail, head) in sorted(edge_by_length.items()):
            if len(loops) < _SHORTEST_LOOPS_KEPT or gcd(common, length) < common:
                walk = [*reversed(_path_to_root(tail, came_from)), *_path_to_root(head, goes_to)[:-1]]
                loops.append(self._loop_along(walk))
                common = gcd(common, length)
        return loops

    def _loop_along(self, walk: list[int]) -> Loop:
        """Each pair (u, v) of a closed walk gives the first cell of u to one row, and that of v to the other."""
        q = self._rule.q
        first_cell_weight = q // self._rule.states
        a = bytes((pair // q) // first_cell_weight for pair in walk)
        b = bytes((pair % q) // first_cell_weight for pair in walk)
        return [spell(a), spell(b)]

    @cached_property
    def _ranks(self) -> list[_Rank]:
        """In such an order that no edge leads to an earlier one."""
        ranks = []
        graph = [self._successors(pair) for pair in range(self._pair_count)]
        for members, period, _ in strong_components(graph, on_progress=self._rule.work.on_progress):
            depths, _parents = _breadth_first(min(members), self._edges_within(members))
            has_an_unequal_pair = any(map(self._rule.is_unequal, members))
            ranks.append(_Rank(depths, period if has_an_unequal_pair else 0))
        return ranks[::-1]

    def _edges_within(self, pairs: Iterable[int]) -> dict[int, list[int]]:
        """For each of these pairs, its successors among them."""
        inside = dict.fromkeys(pairs)
        return {pair: [target for target in self._successors(pair) if target in inside] for pair in inside}


def _breadth_first(root: int, neighbours: dict[int, list[int]]) -> tuple[dict[int, int], dict[int, int]]:
    """The depth of each vertex, and its parent: the one from which it was reached."""
    depths = {root: 0}
    parents: dict[int, int] = {}
    queue = [root]
    for vertex in queue:
        for other in neighbours[vertex]:
            if other not in depths:
                depths[other] = depths[vertex] + 1
                parents[other] = vertex
                queue.append(other)
    return depths, parents


def _path_to_root(vertex: int, parents: dict[int, int]) -> list[int]:
    path = [vertex]
    while path[-1] in parents:
        path.append(parents[path[-1]])
    return path

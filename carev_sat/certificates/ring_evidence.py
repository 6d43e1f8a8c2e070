"""The evidence for one table on a ring: the ranks of its pair graph, and families of its collisions."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache, cached_property
from math import gcd
from typing import Any

from carev_sat.certificates import checker
from carev_sat.model.rows.cells import spell
from carev_sat.model.rows.configuration import Configuration

# Two rows in digits.
Loop = list[str]
_SHORTEST_LOOPS_KEPT = 24


class RingEvidence:
    """`collision_at` gives two rows that collide on a ring of that size."""

    def __init__(self, rule: checker.Rule, collision_at: Callable[[int], tuple[Configuration, Configuration]]) -> None:
        self._rule, self._collision_at, self._pairs = rule, collision_at, rule.q**2
        self._successors = cache(rule.successors(rule.tables[0]))

    def ranks(self) -> dict[str, Any]:
        """A rank is a strongly connected component, and a phase is a depth in it."""
        ranks, phases, periods = [0] * self._pairs, [0] * self._pairs, []
        for rank, (component, period) in enumerate(self._components):
            periods.append(period)
            for pair, depth in component.items():
                ranks[pair], phases[pair] = rank, depth % (period or 1)
        return {"ranks": ranks, "phases": phases, "periods": periods}

    def families(self, divisors: Iterable[int], exceptions: tuple[int, ...]) -> list[list[Loop]]:
        """Their sums are all multiples of the divisors but the exceptions."""
        families: list[list[Loop]] = []
        sums: list[list[int | None]] = []

        def add(family: list[Loop]) -> None:
            families.append(family)
            sums.append(checker.least_sums(self._rule, family))

        for divisor in divisors:
            add(self._family_of_period(divisor) if divisor in exceptions else [self._loop_at(divisor)])
            for n in range(divisor, max(filter(None, sums[-1]), default=0), divisor):
                if n not in exceptions and not any(checker.is_a_sum(n, each) for each in sums):
                    add([self._loop_at(n)])
        return families

    def _loop_at(self, n: int) -> Loop:
        """Turned so that it starts where the rows differ."""
        a, b = (spell(row.cells()) for row in self._collision_at(n))
        first = next(cell for cell in range(n) if a[cell] != b[cell])
        return [row[first:] + row[:first] for row in (a, b)]

    def _family_of_period(self, period: int) -> list[Loop]:
        """Each edge of a component gives a loop through its root: there and back by shortest paths."""
        component, q = next(found for found, own in self._components if own == period), self._rule.q
        root = next(pair for pair in component if pair % (q + 1))
        predecessors: dict[int, list[int]] = {pair: [] for pair in component}
        for pair in component:
            for target in self._successors(pair):
                if target in component:
                    predecessors[target].append(pair)
        there, came_from = _breadth_first(
            root, lambda pair: (each for each in self._successors(pair) if each in component)
        )
        back, goes_to = _breadth_first(root, predecessors.__getitem__)
        edges = {there[tail] + 1 + back[head]: (tail, head) for head, tails in predecessors.items() for tail in tails}
        loops, common = list[Loop](), 0
        for length, (tail, head) in sorted(edges.items()):
            if len(loops) < _SHORTEST_LOOPS_KEPT or gcd(common, length) < common:
                walk = [*reversed(_path(tail, came_from)), *_path(head, goes_to)[:-1]]
                # Each pair gives the first cell of its two windows.
                top = q // self._rule.states
                loops.append([spell(bytes(divmod(pair, q)[side] // top for pair in walk)) for side in (0, 1)])
                common = gcd(common, length)
        return loops

    @cached_property
    def _components(self) -> list[tuple[dict[int, int], int]]:
        """Edges lead only to later ones. Each has its pairs' depths, and its period if it holds a collision."""
        found = []
        for members in reversed(_strong_components(self._pairs, self._successors)):
            inner = cache(lambda pair, own=members: [each for each in self._successors(pair) if each in own])
            depths, _ = _breadth_first(min(members), inner)
            gaps = {depths[pair] + 1 - depths[target] for pair in members for target in inner(pair)}
            found.append((depths, gcd(*gaps) if any(pair % (self._rule.q + 1) for pair in members) else 0))
        return found


def _breadth_first(root: int, neighbours: Callable[[int], Iterable[int]]) -> tuple[dict[int, int], dict[int, int]]:
    """The depth of each vertex, and the one from which it was reached."""
    depths, parents, queue = {root: 0}, dict[int, int](), [root]
    for vertex in queue:
        for other in neighbours(vertex):
            if other not in depths:
                depths[other], parents[other] = depths[vertex] + 1, vertex
                queue.append(other)
    return depths, parents


def _path(vertex: int, parents: dict[int, int]) -> list[int]:
    path = [vertex]
    while path[-1] in parents:
        path.append(parents[path[-1]])
    return path


def _strong_components(count: int, successors: Callable[[int], list[int]]) -> list[set[int]]:
    """By Gabow's method, without recursion. A component comes after all that it leads to."""
    places, done, components = [-1] * count, count, list[set[int]]()
    stack, roots, path = list[int](), list[int](), [(-1, iter(range(count)))]
    while path:
        vertex, rest = path[-1]
        for target in rest:
            if places[target] < 0:
                places[target] = len(stack)
                roots.append(len(stack))
                stack.append(target)
                path.append((target, iter(successors(target))))
                break
            while roots and roots[-1] > places[target]:
                roots.pop()
        else:
            path.pop()
            if vertex >= 0 and roots[-1] == places[vertex]:
                components.append(set(stack[roots[-1] :]))
                del stack[roots.pop() :]
                for member in components[-1]:
                    places[member] = done
    return components

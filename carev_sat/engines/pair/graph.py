"""The pair graph of one table, built as it is explored.

The vertex u·q + v is the pair of de Bruijn vertices (u, v). It is *diagonal* when u = v. The extra vertex q² + u is
the pair (u, u) of two walks that are *identical* so far. They are no collision until they have differed.
"""

import math
import random
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from itertools import chain, pairwise, permutations, product
from typing import Any

from carev_sat.model.checks.replay import Collision
from carev_sat.model.rows.configuration import from_runs
from carev_sat.model.tables.strategies import is_permutive
from carev_sat.model.wiring import Wiring
from carev_sat.runtime.deadline import Deadline

CellPair = tuple[int, int]


# A set of vertices, in the form that its graph's `subset` gives.
Pairs = Any
_FEWEST_ROWS_TRIED, _MOST_ROWS_TRIED = 64, 4096
# Up to here, the q² numbers of all pairs are worth holding.
_LISTED_VERTICES = 256
# In steps along known edges.
_COST_OF_A_NEW_VERTEX = 4


class Outgrown(Exception):
    """The work has passed what Python does in the time that loading the kernels takes."""


class PairGraph(dict[int, tuple[int, ...]]):
    """Maps a vertex to its successors."""

    quick_search_vertices = 10_000
    max_stored = 6_000_000

    def __init__(self, table: bytes, wiring: Wiring, deadline: Deadline, budget: float = math.inf) -> None:
        """Following more edges than `budget` raises `Outgrown`."""
        self._budget = budget
        self.states, self.width = states, width = wiring.states, wiring.width
        self._table, self.deadline = table, deadline
        self.q = q = int(states ** (width - 1))
        self.diagonal = range(0, q * q, q + 1)
        self.identical = range(q * q, q * q + q)
        self._own_place: int = states**wiring.right
        # In a list, edges share these numbers, where each would otherwise hold an integer object of its own.
        rows: list[Sequence[int]] = [range(u * q, (u + 1) * q) for u in range(q)]
        rows = [list(row) if q <= _LISTED_VERTICES else row for row in rows]
        self._leaving = [[(rows[entry % q], table[entry]) for entry in self._siblings(u)] for u in range(q)]
        self._reaching: list[list[list[int]]] = [[[] for _ in range(states)] for _ in range(q)]
        for entry, output in enumerate(table):
            self._reaching[entry // states][output].append(entry % q)

    def __missing__(self, vertex: int) -> tuple[int, ...]:
        q = self.q
        u, v = divmod(vertex, q)
        if u == q:
            # Identical walks go where the diagonal pair goes, and stay identical while they stay on the diagonal.
            found = tuple([q * q + t // q if t % (q + 1) == 0 else t for t in self[v * (q + 1)]])
        else:
            self.spend(_COST_OF_A_NEW_VERTEX)
            found = _joined(self._leaving[u], self._reaching[v])
        self[vertex] = found
        return found

    def whole(self) -> tuple[list[int], list[tuple[int, ...]]]:
        """Every pair's successors at once, as `bases[vertex]` plus each of `steps[vertex]`.

        The steps of (u, v) depend on u only through its outputs, so with few states most are shared.
        """
        q, states = self.q, self.states
        rows: list[Sequence[int]] = [list(range(a * q, (a + 1) * q)) for a in range(states)]
        by_outputs: dict[bytes, list[tuple[int, ...]]] = {}
        bases, steps = list[int](), list[tuple[int, ...]]()
        for first in range(0, len(self._table), states):
            self.deadline.check()
            outputs = self._table[first : first + states]
            if outputs not in by_outputs:
                leaving = list(zip(rows, outputs, strict=True))
                by_outputs[outputs] = [_joined(leaving, reaching) for reaching in self._reaching]
            bases += [first % q * q] * q
            steps += by_outputs[outputs]
        return bases, steps

    def pair(self, vertex: int) -> tuple[int, int]:
        u, v = divmod(vertex, self.q)
        return (v, v) if u == self.q else (u, v)

    def subset(self, vertices: Iterable[int]) -> Pairs:
        return frozenset(vertices)

    def spend(self, vertices: int) -> None:
        self._budget -= vertices * self.states
        if self._budget < 0:
            raise Outgrown

    def is_permutive_at_an_end(self) -> bool:
        return any(is_permutive(self._table, self.states, self.width, cell) for cell in (0, self.width - 1))

    def after(self, vertices: Pairs) -> Pairs:
        self.spend(len(vertices))
        return frozenset(chain.from_iterable(map(self.__getitem__, vertices)))

    def leading_to(self, vertices: Pairs) -> Pairs:
        """For pairs of walks that have differed."""
        self.spend(2 * len(vertices))
        return frozenset(chain.from_iterable(map(self.before, vertices)))

    def joined(self, groups: Sequence[Sequence[int]], more: Iterable[int]) -> Pairs:
        """The pairs of two different places in one group of de Bruijn vertices, and `more`."""
        return frozenset(chain(more, (u * self.q + v for group in groups for u, v in permutations(group, 2))))

    def colliding_rows(self, n: int) -> tuple[bytes, bytes] | bool:
        """Two rows of a ring of n cells with one image, or else whether all rows were tried."""
        return _colliding_rows(self._table, self.states, self.width, n)

    def predecessor(self, vertex: int, among: Pairs) -> int:
        u, v = self.pair(vertex)
        sources = self.before(u * self.q + v)
        identical = [self.identical[source // self.q] for source in sources if source in self.diagonal]
        return next(source for source in sources + identical if source in among and vertex in self[source])

    def before(self, vertex: int) -> list[int]:
        """The predecessors of a pair, other than those of identical walks."""
        q, (u, v) = self.q, divmod(vertex, self.q)
        theirs = self._entering[v]
        return [r * q + s for r, output in self._entering[u] for s, other in theirs if output == other]

    @cached_property
    def _entering(self) -> list[list[tuple[int, int]]]:
        """The start and the output of each edge into each de Bruijn vertex."""
        table = self._table
        return [[(entry // self.states, table[entry]) for entry in range(u, len(table), self.q)] for u in range(self.q)]

    def cells(self, source: int, target: int) -> CellPair:
        """The states, in both rows, of the cell whose output this edge gives."""
        states, place = self.states, self._own_place
        a, b = (
            (start * states + end % states) // place % states
            for start, end in zip(self.pair(source), self.pair(target), strict=True)
        )
        return a, b

    def cells_along(self, walk: Sequence[int]) -> list[CellPair]:
        return [self.cells(source, target) for source, target in pairwise(walk)]

    def _siblings(self, vertex: int) -> range:
        return range(vertex * self.states, (vertex + 1) * self.states)


# The shortcuts ask first, and the whole graph then asks the same.
@lru_cache(maxsize=32)
def _colliding_rows(table: bytes, states: int, width: int, n: int) -> tuple[bytes, bytes] | bool:
    rng = random.Random(n)
    # By the birthday bound, k random rows find a collision among about k² rows.
    most = min(max((len(table) // states) ** 2 // 8, _FEWEST_ROWS_TRIED), _MOST_ROWS_TRIED)
    if n > 2 * most.bit_length():
        return False
    count, seen = states**n, dict[bytes, bytes]()
    digits = bytes(state % states for state in range(256))
    drawn = (rng.randbytes(n).translate(digits) for _ in range(most))
    for row in map(bytes, product(range(states), repeat=n)) if count <= most else drawn:
        entry = 0
        wrapped = (row * (width // n + 2))[: n + width - 1]
        image = bytes([table[entry := (entry * states + state) % len(table)] for state in wrapped])
        if (other := seen.setdefault(image[width - 1 :], row)) != row:
            return other, row
    return bool(count <= most)


def _joined(leaving: list[tuple[Sequence[int], int]], reaching: list[list[int]]) -> tuple[int, ...]:
    """Each edge from u, as the row of its end and its output, with each edge from v that has that output."""
    return tuple([row[column] for row, output in leaving for column in reaching[output]])


def collision_of(runs: Sequence[tuple[Sequence[CellPair], int]]) -> Collision:
    a, b = (from_runs((bytes(pair[side] for pair in block), repeats) for block, repeats in runs) for side in (0, 1))
    return a, b

"""The pair graph of one table, built as it is explored.

The vertex u·q + v is the pair of de Bruijn vertices (u, v). It is *diagonal* when u = v. The extra vertex q² + u is
the pair (u, u) of two walks that are *identical* so far. They are no collision until they have differed.
"""

import math
import random
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from itertools import chain, islice, pairwise, permutations, product
from typing import Any

from carev_sat.model.checks.replay import Collision
from carev_sat.model.rows.configuration import from_runs
from carev_sat.model.tables.strategies import is_permutive
from carev_sat.model.wiring import Wiring
from carev_sat.runtime.deadline import Deadline

# The states of one cell in the two rows.
CellPair = tuple[int, int]
# Two rows, as blocks of cells, each with the number of times that it is repeated.
Runs = list[tuple[list[CellPair], int]]
# A set of vertices, in the form that its graph's `subset` gives.
Pairs = Any

# A walk may go through any pair of a set, and takes the least among so many.
_PAIRS_COMPARED = 1000
_FEWEST_ROWS_TRIED, _MOST_ROWS_TRIED = 64, 4096
# Up to here, the q² numbers of all pairs are worth holding.
_LISTED_VERTICES = 256
# In steps along known edges.
_COST_OF_A_NEW_VERTEX = 4


class Outgrown(Exception):
    """The work has passed what Python does in the time that loading the kernels takes."""


class PairGraph(dict[int, tuple[int, ...]]):
    """Maps a vertex to its successors."""

    # How many pairs a shortcut may visit, and how large the sets that are followed along a lattice may be in all.
    quick_search_vertices = 10_000
    max_stored = 6_000_000

    def __init__(self, table: bytes, wiring: Wiring, deadline: Deadline, budget: float = math.inf) -> None:
        """Following more edges than `budget` raises `Outgrown`."""
        self._budget = budget
        self._table = table
        self.deadline = deadline
        self.states = states = wiring.states
        self.width = wiring.width
        self.q = q = int(states ** (self.width - 1))
        self.diagonal = range(0, q * q, q + 1)
        self.identical = range(q * q, q * q + q)
        # The weight, in an entry, of the cell whose output the entry gives.
        self._own_weight: int = states**wiring.right
        # `rows[u][v]` is the number of the pair (u, v).
        rows: list[Sequence[int]] = [range(u * q, (u + 1) * q) for u in range(q)]
        if q <= _LISTED_VERTICES:
            # Edges then share these numbers, where each would otherwise hold an integer object of its own.
            rows = [list(row) for row in rows]
        # For each edge from u, the row of its end and its output.
        self._leaving = [[(rows[entry % q], table[entry]) for entry in self._entries_from(u)] for u in range(q)]
        # `_reaching[v][c]` are the ends of the edges from v that have the output c.
        self._reaching: list[list[list[int]]] = [[[] for _ in range(states)] for _ in range(q)]
        for entry, output in enumerate(table):
            self._reaching[entry // states][output].append(entry % q)

    def __missing__(self, vertex: int) -> tuple[int, ...]:
        q = self.q
        u, v = divmod(vertex, q)
        if u == q:
            # Identical walks go where the diagonal pair goes, and stay identical while they stay on the diagonal.
            targets = self[self.diagonal[v]]
            found = tuple([self.identical[each // q] if each in self.diagonal else each for each in targets])
        else:
            self.spend(_COST_OF_A_NEW_VERTEX)
            found = _successors(self._leaving[u], self._reaching[v])
        self[vertex] = found
        return found

    def whole(self) -> tuple[list[int], list[tuple[int, ...]]]:
        """Every pair's successors at once, as `offsets[vertex]` plus each of `steps[vertex]`.

        The steps of (u, v) depend on u only through its outputs, so with few states most are shared.
        """
        q, states = self.q, self.states
        rows: list[Sequence[int]] = [list(range(a * q, (a + 1) * q)) for a in range(states)]
        by_outputs: dict[bytes, list[tuple[int, ...]]] = {}
        offsets: list[int] = []
        steps: list[tuple[int, ...]] = []
        for first in range(0, len(self._table), states):
            self.deadline.check()
            outputs = self._table[first : first + states]
            if outputs not in by_outputs:
                leaving = list(zip(rows, outputs, strict=True))
                by_outputs[outputs] = [_successors(leaving, reaching) for reaching in self._reaching]
            # The edges from u end at the consecutive vertices from `first % q` on.
            offsets += [(first % q) * q] * q
            steps += by_outputs[outputs]
        return offsets, steps

    def pair(self, vertex: int) -> tuple[int, int]:
        """Its two de Bruijn vertices, which for identical walks are equal."""
        u, v = divmod(vertex, self.q)
        if u == self.q:
            return v, v
        return u, v

    def subset(self, vertices: Iterable[int]) -> Pairs:
        return frozenset(vertices)

    def spend(self, vertices: int) -> None:
        """Count the edges of so many vertices against the budget."""
        self._budget -= vertices * self.states
        if self._budget < 0:
            raise Outgrown

    def is_permutive_at_an_end(self) -> bool:
        return any(is_permutive(self._table, self.states, self.width, cell) for cell in (0, self.width - 1))

    def after(self, vertices: Pairs) -> Pairs:
        self.spend(len(vertices))
        return frozenset(chain.from_iterable(map(self.__getitem__, vertices)))

    def leading_to(self, vertices: Pairs) -> Pairs:
        """The predecessors of a set, other than those of identical walks."""
        self.spend(2 * len(vertices))
        return frozenset(chain.from_iterable(map(self.before, vertices)))

    def joined(self, groups: Sequence[Sequence[int]], more: Iterable[int]) -> Pairs:
        """The pairs of two different places in one group of de Bruijn vertices, and `more`."""
        return frozenset(chain(more, (u * self.q + v for group in groups for u, v in permutations(group, 2))))

    def colliding_rows(self, n: int) -> tuple[bytes, bytes] | bool:
        """Try some rows of a ring of n cells, and return two with one image.

        If there are none, True says that all rows were tried, so the rule is reversible, and False says nothing.
        """
        return _colliding_rows(self._table, self.states, self.width, n)

    def predecessor(self, vertex: int, among: Pairs) -> int:
        """One of `among` with an edge to the vertex. There must be one."""
        u, v = self.pair(vertex)
        sources = self.before(u * self.q + v)
        identical = [self.identical[source // self.q] for source in sources if source in self.diagonal]
        return next(source for source in sources + identical if source in among and vertex in self[source])

    def before(self, vertex: int) -> list[int]:
        """The predecessors of a pair, other than those of identical walks."""
        q = self.q
        u, v = divmod(vertex, q)
        theirs = self._entering[v]
        return [r * q + s for r, output in self._entering[u] for s, other in theirs if output == other]

    @cached_property
    def _entering(self) -> list[list[tuple[int, int]]]:
        """The start and the output of each edge into each de Bruijn vertex."""
        table = self._table
        return [[(entry // self.states, table[entry]) for entry in range(u, len(table), self.q)] for u in range(self.q)]

    def cells(self, source: int, target: int) -> CellPair:
        """The states, in both rows, of the cell whose output this edge gives."""
        states, weight = self.states, self._own_weight
        u, v = self.pair(source)
        next_u, next_v = self.pair(target)
        one_entry = u * states + next_u % states
        other_entry = v * states + next_v % states
        return (one_entry // weight) % states, (other_entry // weight) % states

    def cells_along(self, walk: Sequence[int]) -> list[CellPair]:
        return [self.cells(source, target) for source, target in pairwise(walk)]

    def _entries_from(self, vertex: int) -> range:
        return range(vertex * self.states, (vertex + 1) * self.states)


# The shortcuts ask first, and the whole graph then asks the same.
@lru_cache(maxsize=32)
def _colliding_rows(table: bytes, states: int, width: int, n: int) -> tuple[bytes, bytes] | bool:
    pair_count = (len(table) // states) ** 2
    most = min(max(pair_count // 8, _FEWEST_ROWS_TRIED), _MOST_ROWS_TRIED)
    # By the birthday bound, k random rows find a collision among about k² rows.
    if n > 2 * most.bit_length():
        return False
    tries_all: bool = states**n <= most
    rows: Iterable[bytes]
    if tries_all:
        rows = map(bytes, product(range(states), repeat=n))
    else:
        rng = random.Random(n)
        state_of_byte = bytes(byte % states for byte in range(256))
        rows = (rng.randbytes(n).translate(state_of_byte) for _ in range(most))
    row_by_image: dict[bytes, bytes] = {}
    for row in rows:
        # The entry slides along the row, and is whole from its first `width` cells on.
        entry = 0
        wrapped = (row * (width // n + 2))[: n + width - 1]
        outputs = bytes([table[entry := (entry * states + state) % len(table)] for state in wrapped])
        other = row_by_image.setdefault(outputs[width - 1 :], row)
        if other != row:
            return other, row
    return tries_all


def _successors(leaving: list[tuple[Sequence[int], int]], reaching: list[list[int]]) -> tuple[int, ...]:
    """Each edge from u, as the row of its end and its output, with each edge from v that has that output."""
    return tuple([row[column] for row, output in leaving for column in reaching[output]])


def one_of(pairs: Pairs) -> int:
    """A pair of a set that is not empty, without a pass over all of a large one."""
    least: int = min(islice(pairs, _PAIRS_COMPARED))
    return least


def collision_of_rows(rows: tuple[bytes, bytes], repeats: int = 1) -> Collision:
    """Rows that collide on a ring still do when both are repeated."""
    return collision_of([(list(zip(*rows, strict=True)), repeats)])


def collision_of(runs: Sequence[tuple[Sequence[CellPair], int]]) -> Collision:
    a, b = (from_runs((bytes(pair[side] for pair in block), repeats) for block, repeats in runs) for side in (0, 1))
    return a, b

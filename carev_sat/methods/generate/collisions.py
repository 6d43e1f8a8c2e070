"""The collisions that a list of rules still allows, cell by cell.

A *row* is a set of pairs of windows, as bits: a·E + b where the two rows have differed, and E² + a where they have
not. A *node* has a row for each way to begin: one for an open lattice, and on a ring one for each pair of vertices.
"""

from functools import lru_cache
from itertools import combinations_with_replacement, product

from carev_sat.model.wiring import Wiring
from carev_sat.runtime.bits import members

Node = tuple[int, ...]


class Collisions:
    def __init__(self, wiring: Wiring) -> None:
        self._wiring, self._ring = wiring, wiring.boundary.is_ring
        self._size = size = wiring.states ** (wiring.width if self._ring else wiring.window)
        self._q = q = size // wiring.states
        self._inner = range(wiring.n) if self._ring else range(wiring.left, wiring.n - 1 - wiring.right)
        self._step = lru_cache(maxsize=2**18)(self._stepped)
        self._leaving = lru_cache(maxsize=None)(self._pairs_leaving)
        # The pairs of two equal windows, in rows that have differed before.
        self._met = sum(self._leaving(u, u, differed=True) & self._equal(u) for u in range(q))
        if self._ring:
            starts = list(combinations_with_replacement(range(q), 2))
            self.root = tuple(self._leaving(u, v, u != v) for u, v in starts)
            self._ends = tuple(self._leaving(u, v, True) & (self._equal(u) if u == v else -1) for u, v in starts)
            self._from_equal = [index for index, (u, v) in enumerate(starts) if u == v]
        else:
            self.root = (
                sum(1 << (a * size + b if a != b else size**2 + a) for a, b in product(range(size), repeat=2)),
            )
            self._ends, self._from_equal = (2**size**2 - 1,), [0]

    def reads_a_whole_window(self, cell: int) -> bool:
        wiring = self._wiring
        return wiring.n >= wiring.width and (self._ring or wiring.left <= cell < wiring.n - wiring.right)

    def after(self, node: Node, cell: int, table: bytes) -> Node:
        end = None if cell in self._inner else cell
        return tuple([row and self._step(row, end, table) for row in node])

    def closes(self, node: Node) -> bool:
        """Whether a node after the last cell holds a collision."""
        return any(map(int.__and__, node, self._ends))

    def is_certain(self, node: Node, cells_left: int) -> bool:
        """Whether two rows have differed and met again, with room to go on alike."""
        has_room = not self._ring or cells_left >= self._wiring.width - 1
        return has_room and any(node[index] & self._met for index in self._from_equal)

    def _equal(self, u: int) -> int:
        return sum(1 << (u * self._wiring.states + state) * (self._size + 1) for state in range(self._wiring.states))

    def _pairs_leaving(self, u: int, v: int, differed: bool) -> int:
        states, size = self._wiring.states, self._size
        pairs = product(range(u * states, (u + 1) * states), range(v * states, (v + 1) * states))
        return sum(1 << (a * size + b if differed or a != b else size**2 + a) for a, b in pairs)

    def _stepped(self, row: int, end: int | None, table: bytes) -> int:
        """At an `end` of an open lattice, the window stays where it is."""
        size, following = self._size, 0
        outputs = table if end is None else [table[entry] for entry in self._wiring.window_entries(end)]
        for pair in members(row):
            a, b = divmod(pair, size)
            differed = a < size
            if not differed or outputs[a] == outputs[b]:
                following |= (
                    1 << pair
                    if end is not None
                    else self._leaving((a if differed else b) % self._q, b % self._q, differed)
                )
        return following

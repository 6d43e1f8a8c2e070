"""The collisions that a list of rules still allows, cell by cell.

Two rows whose outputs have agreed so far are now at some pair of windows. A *set* of such pairs is a number, in which
the pair (a, b) is bit a·E + b if the two rows have differed, and bit E² + a if they have not, where E is the number of
windows. A *node* has a set for each way to begin: one for an open lattice, and on a ring one for each pair of vertices.
"""

from functools import lru_cache
from itertools import combinations_with_replacement, product

from carev_sat.model.wiring import Wiring
from carev_sat.runtime.bits import members

Node = tuple[int, ...]
_CACHED_STEPS = 2**18


class Collisions:
    """`root` is the node before the first cell."""

    def __init__(self, wiring: Wiring) -> None:
        self._wiring = wiring
        self._ring = wiring.boundary.is_ring
        self._windows: int = wiring.states ** (wiring.width if self._ring else wiring.window)
        self._vertices = self._windows // wiring.states
        self._step = lru_cache(maxsize=_CACHED_STEPS)(self._stepped)
        self._leaving = lru_cache(maxsize=None)(self._pairs_leaving)
        # The pairs of two equal windows, in rows that have differed before.
        self._met = sum(map(self._equal_pairs_leaving, range(self._vertices)))
        # After each of the `_inner` cells the window moves on. For each way to begin, `_ends` has the pairs that
        # complete a collision. `_from_equal` has the ways in which the two rows may begin alike.
        if self._ring:
            self._inner = range(wiring.n)
            starts = list(combinations_with_replacement(range(self._vertices), 2))
            self.root: Node = tuple(self._leaving(u, v, u != v) for u, v in starts)
            self._ends = tuple(self._pairs_closing(u, v) for u, v in starts)
            self._from_equal = [index for index, (u, v) in enumerate(starts) if u == v]
        else:
            self._inner = range(wiring.left, wiring.n - 1 - wiring.right)
            self.root = (sum(self._bit(a, b, differed=False) for a, b in product(range(self._windows), repeat=2)),)
            all_that_have_differed = (1 << self._windows**2) - 1
            self._ends = (all_that_have_differed,)
            self._from_equal = [0]

    def reads_a_whole_window(self, cell: int) -> bool:
        """Whether the cell reads every entry of its table equally often, so that the table must be balanced."""
        wiring = self._wiring
        return wiring.n >= wiring.width and (self._ring or wiring.left <= cell < wiring.n - wiring.right)

    def after(self, node: Node, cell: int, table: bytes) -> Node:
        """The node once this cell has this table."""
        end = None if cell in self._inner else cell
        return tuple([self._step(pairs, end, table) if pairs else 0 for pairs in node])

    def closes(self, node: Node) -> bool:
        """Whether a node after the last cell holds a collision."""
        return any(map(int.__and__, node, self._ends))

    def is_certain(self, node: Node, cells_left: int) -> bool:
        """Whether two rows have differed and met again, with room to go on alike."""
        has_room = not self._ring or cells_left >= self._wiring.width - 1
        return has_room and any(node[index] & self._met for index in self._from_equal)

    def _bit(self, a: int, b: int, differed: bool) -> int:
        """The set with just the windows a and b, in rows that have or have not `differed` before them."""
        if differed or a != b:
            return 1 << (a * self._windows + b)
        return 1 << (self._windows**2 + a)

    def _windows_leaving(self, vertex: int) -> range:
        states = self._wiring.states
        return range(vertex * states, (vertex + 1) * states)

    def _pairs_leaving(self, u: int, v: int, differed: bool) -> int:
        return sum(self._bit(a, b, differed) for a, b in product(self._windows_leaving(u), self._windows_leaving(v)))

    def _equal_pairs_leaving(self, vertex: int) -> int:
        return sum(self._bit(a, a, differed=True) for a in self._windows_leaving(vertex))

    def _pairs_closing(self, u: int, v: int) -> int:
        """Pairs that show that rows which began at the vertices u and v are back there, and have differed."""
        if u == v:
            return self._equal_pairs_leaving(u)
        return self._leaving(u, v, True)

    def _stepped(self, pairs: int, end: int | None, table: bytes) -> int:
        """The pairs that follow those whose outputs agree. At an `end` of an open lattice, the windows stay put."""
        windows, vertices = self._windows, self._vertices
        outputs = table if end is None else [table[entry] for entry in self._wiring.window_entries(end)]
        following = 0
        for pair in members(pairs):
            a, b = divmod(pair, windows)
            differed = a < windows
            if not differed:
                a = b
            if outputs[a] != outputs[b]:
                continue
            if end is None:
                following |= self._leaving(a % vertices, b % vertices, differed)
            else:
                following |= 1 << pair
        return following

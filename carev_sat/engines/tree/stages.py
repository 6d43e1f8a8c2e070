"""Reading an image cell by cell, and keeping the windows that could have produced it.

A *row* is a set of windows (the paper's RMTs) as a bit mask, and a *node* is a tuple of rows. A ring has
one row for each de Bruijn vertex that the walk may start from. An open lattice has a single row: its
windows cover real cells only, and the boundary is folded into the tables of the cells at the ends.
"""

from collections.abc import Callable
from functools import cache

from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.cells import Row
from carev_sat.results.tree import Node
from carev_sat.runtime.bits import members

_MAX_REMEMBERED_ROWS = 20_000


class _Remembered(dict[int, int]):
    """A function of a row whose repeated calls cost a dictionary look-up."""

    def __init__(self, function: Callable[[int], int]) -> None:
        self._function = function

    def __missing__(self, row: int) -> int:
        if len(self) > _MAX_REMEMBERED_ROWS:
            self.clear()
        self[row] = result = self._function(row)
        return result


class Stage:
    """One cell: its output for each window, and whether the window moves on after it."""

    def __init__(self, outputs: bytes, states: int, own_place: int, moves: bool) -> None:
        self.outputs, self.states, self.own_place, self.moves = outputs, states, own_place, moves
        self.vertices = len(outputs) // states
        # For each output, the windows that give it.
        self.giving = [0] * states
        for window, output in enumerate(outputs):
            self.giving[output] |= 1 << window
        self.follow = [self._follower(windows) for windows in self.giving]

    def child(self, node: Node, output: int) -> Node:
        return tuple(map(self.follow[output].__getitem__, node))

    def before(self, window: int) -> range:
        """The windows that `window` can come after."""
        if self.moves:
            return range(window // self.states, len(self.outputs), self.vertices)
        return range(window, window + 1)

    def _follower(self, giving: int) -> _Remembered:
        siblings, states, vertices = (1 << self.states) - 1, self.states, self.vertices

        def moved(row: int) -> int:
            result = 0
            for window in members(row & giving):
                result |= siblings << window % vertices * states
            return result

        return _Remembered(moved if self.moves else giving.__and__)


class Stages:
    """The stage of every cell. Within `regular`, stages repeat with the list of rules."""

    def __init__(self, automaton: Automaton) -> None:
        self.automaton, self.wiring = automaton, automaton.wiring
        n, states = self.wiring.n, self.wiring.states
        vertices = states ** (self.wiring.width - 1)
        self.identity: Node = tuple(((1 << states) - 1) << vertex * states for vertex in range(vertices))
        self._first_siblings = sum(1 << vertex * states for vertex in range(vertices))
        if self.wiring.boundary.is_ring:
            self.root, self.regular = self.identity, range(n)
        else:
            self.root = ((1 << states**self.wiring.window) - 1,)
            self.regular = range(self.wiring.left, n - 1 - self.wiring.right)
        self._inner: dict[bytes, Stage] = {}
        self._ends: dict[int, Stage] = {}

    def at(self, cell: int) -> Stage:
        wiring, table = self.wiring, self.automaton.table_at(cell)
        if cell in self.regular:
            if table not in self._inner:
                self._inner[table] = Stage(table, wiring.states, wiring.states**wiring.right, moves=True)
            return self._inner[table]
        if cell not in self._ends:
            outputs = bytes(table[entry] for entry in wiring.window_entries(cell))
            own_place = wiring.states ** (wiring.window_start(cell) + wiring.window - 1 - cell)
            self._ends[cell] = Stage(outputs, wiring.states, own_place, moves=False)
        return self._ends[cell]

    def read(self, node: Node, first_cell: int, outputs: Row) -> Node:
        for cell, output in enumerate(outputs, first_cell):
            node = self.at(cell).child(node, output)
        return node

    def closes(self, node: Node) -> bool:
        """Whether a node of level n holds a predecessor. On a ring, a walk must end where it began."""
        return any(map(int.__and__, node, self.root))

    def multiply(self, node: Node, matrix: Node) -> Node:
        """The node after a word, where `matrix` is what that word makes of `identity`."""
        states, product = self.wiring.states, {}
        for row in set(node):
            result = 0
            for window in members(row & self._first_siblings):
                result |= matrix[window // states]
            product[row] = result
        return tuple(map(product.__getitem__, node))

    def power(self, matrix: Node, exponent: int) -> Node:
        # The squares soon cycle, which makes an exponent of 1,000 digits cheap.
        multiply = cache(self.multiply)
        result = self.identity
        while exponent:
            if exponent & 1:
                result = multiply(result, matrix)
            exponent >>= 1
            matrix = multiply(matrix, matrix)
        return result

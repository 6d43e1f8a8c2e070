"""Reading an image cell by cell, and keeping the windows that could have produced it.

A *window* is the states of the cells that one cell reads, as a number in base d with the leftmost cell as its highest
digit. On a ring that is just an RMT, a rule min term. A *mask* is a set of windows, with bit w set for the window w.
A *node* is a tuple of masks, which the paper writes as Γ_0, Γ_1 and so on (Definition 4).

On a ring, a node has a mask for each sibling set. These sets are the *vertices* of the de Bruijn graph: the words of
width - 1 cells. An open lattice need not close, so its nodes have a single mask. Its windows cover real cells only:
near an end the window stands still, and the boundary is folded into the outputs of the cells there.
"""

from collections.abc import Callable
from functools import cache

from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.cells import Row
from carev_sat.results.tree import Mask, Node
from carev_sat.runtime.bits import members

_MAX_REMEMBERED_MASKS = 20_000


class _Remembered(dict[Mask, Mask]):
    """A function of a mask, called by indexing. A repeated call costs only a dictionary look-up."""

    def __init__(self, function: Callable[[Mask], Mask]) -> None:
        self._function = function

    def __missing__(self, mask: Mask) -> Mask:
        if len(self) > _MAX_REMEMBERED_MASKS:
            self.clear()
        result = self._function(mask)
        self[mask] = result
        return result


class Stage:
    """What one cell does to a node.

    Attributes:
        outputs: The cell's output for each window.
        own_place: The place value, within a window, of the digit that is the cell's own state.
        moves: Whether the next cell's window lies one cell further right. If not, it is the same window.
        giving: For each output, the mask of the windows that give it.
        follow: `follow[output][mask]` is what the edge for that output makes of a mask.
    """

    def __init__(self, outputs: bytes, states: int, own_place: int, moves: bool) -> None:
        self.outputs = outputs
        self.states = states
        self.own_place = own_place
        self.moves = moves
        self.vertices = len(outputs) // states
        self.giving = [0] * states
        for window, output in enumerate(outputs):
            self.giving[output] |= 1 << window
        self.follow = [self._follower(windows) for windows in self.giving]

    def child(self, node: Node, output: int) -> Node:
        """The node below the edge for `output`. The paper calls the edge for the output m an m-edge (Definition 6)."""
        return tuple(map(self.follow[output].__getitem__, node))

    def before(self, window: int) -> range:
        """The windows of this cell after which the next cell can read `window`.

        If the window moves, they differ only in the cell that drops out, so they are an equivalent set (Definition 2).
        """
        if self.moves:
            return range(window // self.states, len(self.outputs), self.vertices)
        return range(window, window + 1)

    def _follower(self, giving: Mask) -> _Remembered:
        if not self.moves:
            return _Remembered(giving.__and__)
        states, vertices = self.states, self.vertices
        sibling_set_0 = (1 << states) - 1

        def moved(mask: Mask) -> Mask:
            # This is the edge's label (Definition 4, item 2).
            label = mask & giving
            following = 0
            for window in members(label):
                # The first cell drops out, and the cell that enters can have any state (item 3).
                following |= sibling_set_0 << ((window % vertices) * states)
            return following

        return _Remembered(moved)


class Stages:
    """The stage of every cell, and the arithmetic of nodes.

    What a word of outputs makes of the list of all sibling sets is a Boolean *matrix*: its k-th mask says where that
    word can lead from sibling set k. The matrix of two words in turn is the product of their matrices. So a word that
    is repeated any number of times can be read by taking a power.

    Attributes:
        identity: The list of all sibling sets, which is the matrix of the empty word.
        root: The node of level 0. On a ring it is `identity` (Definition 4, item 1).
        regular: The cells whose window moves. Their stages repeat with the list of rules.
    """

    def __init__(self, automaton: Automaton) -> None:
        self.automaton = automaton
        self.wiring = wiring = automaton.wiring
        states = wiring.states
        first_siblings = range(0, states**wiring.width, states)
        sibling_set_0 = (1 << states) - 1
        self.identity: Node = tuple(sibling_set_0 << first for first in first_siblings)
        self._first_siblings = sum(1 << first for first in first_siblings)
        if wiring.boundary.is_ring:
            self.root = self.identity
            self.regular = range(wiring.n)
        else:
            all_windows = (1 << (states**wiring.window)) - 1
            self.root = (all_windows,)
            self.regular = range(wiring.left, wiring.n - 1 - wiring.right)
        self._regular_stages: dict[bytes, Stage] = {}
        self._end_stages: dict[int, Stage] = {}

    def at(self, cell: int) -> Stage:
        """The stage of a cell. Regular cells with equal tables share one, and with it all that it remembers."""
        wiring = self.wiring
        table = self.automaton.table_at(cell)
        if cell in self.regular:
            if table not in self._regular_stages:
                self._regular_stages[table] = Stage(table, wiring.states, wiring.states**wiring.right, moves=True)
            return self._regular_stages[table]
        if cell not in self._end_stages:
            outputs = bytes(table[entry] for entry in wiring.window_entries(cell))
            last_in_the_window = wiring.window_start(cell) + wiring.window - 1
            own_place = wiring.states ** (last_in_the_window - cell)
            self._end_stages[cell] = Stage(outputs, wiring.states, own_place, moves=False)
        return self._end_stages[cell]

    def read(self, node: Node, first_cell: int, outputs: Row) -> Node:
        """The node to which `outputs` lead from `node`, if they are those of the cells from `first_cell` on."""
        for cell, output in enumerate(outputs, first_cell):
            node = self.at(cell).child(node, output)
        return node

    def closes(self, node: Node) -> bool:
        """Whether a node of level n holds a predecessor: some mask must meet the root's mask in the same place.

        On a ring this says that a row ends as it began. It does the work of Definition 4's special levels n - 2 and
        n - 1 (items 4 and 5). On an open lattice the root has every window, so it says that the node is not empty.
        """
        return any(map(int.__and__, node, self.root))

    def multiply(self, node: Node, matrix: Node) -> Node:
        """The node to which a word leads from `node`, given the word's matrix."""
        states = self.wiring.states
        product = {}
        for mask in set(node):
            following = 0
            # Such masks consist of whole sibling sets, so the first window of each stands for it.
            for window in members(mask & self._first_siblings):
                following |= matrix[window // states]
            product[mask] = following
        return tuple(map(product.__getitem__, node))

    def power(self, matrix: Node, exponent: int) -> Node:
        """The matrix of a word repeated `exponent` times, found by squaring."""
        # The squares soon cycle, which makes an exponent of 1,000 digits cheap.
        multiply = cache(self.multiply)
        result = self.identity
        while exponent:
            if exponent & 1:
                result = multiply(result, matrix)
            exponent >>= 1
            matrix = multiply(matrix, matrix)
        return result

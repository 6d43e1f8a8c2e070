"""A neighbourhood laid over a row of cells: which cell reads which. Engines for local rules work from this."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product

from carev_sat.circuits.affine import Affine
from carev_sat.model.boundary import Boundary
from carev_sat.model.lattice import Lattice, Neighbourhood
from carev_sat.model.rows.cells import Row, as_row, joined
from carev_sat.runtime.errors import InputError


@dataclass(frozen=True)
class Wiring:
    """Cell i reads `width` cells from i - `left` - `shift` on, and `left` is less than `width`.

    Only a ring of one rule has a shift. It turns the row before the step, which changes no verdict and
    leaves collisions and orphans as they are, so the engines ignore it.
    """

    n: int
    states: int
    width: int
    left: int
    boundary: Boundary
    shift: int

    @classmethod
    def of(cls, states: int, neighbourhood: Neighbourhood, lattice: Lattice) -> Wiring:
        width, left = neighbourhood
        within = max(0, min(left, width - 1))
        if within != left and not lattice.boundary.is_ring:
            raise InputError(f"with an open boundary, left must be from 0 to {width - 1}")
        return cls(lattice.n, states, width, within, lattice.boundary, left - within)

    @property
    def rule_left(self) -> int:
        """`left` as the rule gives it, with the shift."""
        return self.left + self.shift

    @property
    def right(self) -> int:
        return self.width - 1 - self.left

    @property
    def window(self) -> int:
        """How many neighbouring real cells hold all that one cell reads."""
        return min(self.n, self.width)

    def window_start(self, cell: int) -> int:
        """With an open boundary the window stops at the ends, in place of sliding over them."""
        return max(0, min(cell - self.left, self.n - self.window))

    def window_entries(self, cell: int) -> list[int]:
        """For each word in the window of `cell`, the table entry that it reads. For open boundaries."""
        return self._entries(cell, self.window_start(cell), self.window)

    def all_entries(self) -> list[list[int]]:
        """For each cell, the table entry that it reads in each configuration. For small lattices."""
        return [self._entries(cell, 0, self.n) for cell in range(self.n)]

    def end_entries(self) -> tuple[list[list[int]], list[list[int]]]:
        """`window_entries` of the cells that read the first window, and of those that read the last."""
        head = range(self.left + 1)
        tail = range(self.n - 1 - self.right, self.n)
        return [self.window_entries(cell) for cell in head], [self.window_entries(cell) for cell in tail]

    def padded(self, cells: Row) -> Row:
        """The row with what its end cells see beyond it, so that cell i reads from position i on."""
        cells = turned(cells, self.shift)
        shown = partial(self.boundary.shown, cells)
        before = as_row(map(shown, range(-self.left, 0)), self.states)
        after = as_row(map(shown, range(self.n, self.n + self.right)), self.states)
        return joined([before, cells, after])

    def entries_read(self, cells: Row) -> list[int]:
        """The table entry that each cell of the row reads."""
        return entries_along(self.padded(cells), self.states, self.width)

    def _entries(self, cell: int, start: int, length: int) -> list[int]:
        """The entry that `cell` reads, for each word in the `length` cells from `start` on.

        An entry is a number whose digits are the states seen, so it is a constant plus a weight for each cell.
        """
        weights = [0] * length
        constant = 0
        for place, position in enumerate(range(cell + self.right, cell - self.left - 1, -1)):
            source = self.boundary.source(position, self.n)
            if source is None:
                constant += self.boundary.constant(position) * self.states**place
            else:
                weights[source - start] += self.states**place
        terms = ([state * weight for state in range(self.states)] for weight in weights)
        return [constant + sum(parts) for parts in product(*terms)]


def entries_along(cells: Row, states: int, width: int) -> list[int]:
    """Each run of `width` cells, as a number in base `states`."""
    entry, size = 0, states**width
    # Each cell enters as the last digit, and pushes the first one out. The first runs are not yet whole.
    return [entry := (entry * states + state) % size for state in cells][width - 1 :]


def turned(cells: Row, shift: int) -> Row:
    """The ring with each state moved `shift` cells to the right."""
    cut = -shift % len(cells)
    if cut == 0:
        return cells
    return joined([cells[cut:], cells[:cut]])


def affine_at(rules: Sequence[Affine], cell: int, lattice: Lattice, states: int) -> Affine:
    """From a period's rules over offsets: one cell's formula, over the cells counted from the left end."""
    rule = rules[cell % len(rules)]
    boundary, n = lattice.boundary, lattice.n
    constant = rule.constant
    weights: dict[int, int] = {}
    for offset, weight in rule.weights.items():
        if (source := boundary.source(cell + offset, n)) is None:
            constant += weight * boundary.constant(cell + offset)
        else:
            weights[source] = (weights.get(source, 0) + weight) % states
    return Affine(constant % states, {source: weight for source, weight in weights.items() if weight})

"""What both encodings of tables share. A solution is two different rows x and y that obey the boundary.

Rows are padded with what their end cells see beyond the ends. So cell i is at position i + left, and reads the
positions i to i + width - 1.

x(p, a) says that position p of the first row has state a, and y(p, a) says the same of the second. differ(i) implies
that the rows differ at cell i. A ring of one rule needs no such variables, as its rows can be made to differ at cell 0.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, combinations

from encoders.cnf.variables import Block, Family, Variables, at, clause, negated


@dataclass(frozen=True)
class Question:
    """Is this automaton irreversible?

    Attributes:
        tables: Cell i follows `tables[i % len(tables)]`. A table's index is a neighbourhood, read as a number.
        width: The cells in a neighbourhood.
        left: How many of those lie to the left of the cell.
        n: The number of cells.
        copies: Each position of the padding that shows a cell, with the position of that cell.
        constants: Each other position of the padding, with its fixed state.
    """

    tables: tuple[bytes, ...]
    states: int
    width: int
    left: int
    n: int
    ring: bool
    copies: tuple[tuple[int, int], ...]
    constants: tuple[tuple[int, int], ...]


class Encoding(ABC):
    """The two rows. A subclass adds that they have one image."""

    def __init__(self, question: Question) -> None:
        self.question = question
        self.variables = Variables()
        positions = question.n + question.width - 1
        self.x = self.variables.block("x", "position p of row x has state k", positions, question.states)
        self.y = self.variables.block("y", "position p of row y has state k", positions, question.states)
        self._differs: Block | None = None
        is_rotatable = question.ring and len(question.tables) == 1
        if not is_rotatable:
            self._differs = self.variables.block("differ", "the rows differ at cell p", question.n, 1)

    @abstractmethod
    def equal_images(self) -> Iterator[Family]:
        """The clauses which say that x and y have one image."""

    @abstractmethod
    def literals_per_cell(self) -> int:
        """About how many literals `equal_images` has for each cell."""

    def literal_count(self) -> int:
        """About how many literals the formula has. No clause is made to find out."""
        for_the_rows = 3 * self.question.states**2
        return self.question.n * (self.literals_per_cell() + for_the_rows)

    def families(self) -> Iterator[Family]:
        """The whole formula: x and y are rows, they differ, and they have one image."""
        return chain(self._rows(), self._difference(), self.equal_images())

    # What `dimacs.Collisions` asks for.

    def clauses(self) -> Iterator[tuple[int, ...]]:
        return chain.from_iterable(zip(*family, strict=True) for family in self.families())

    @property
    def variable_count(self) -> int:
        return self.variables.count

    def clause_count(self) -> int:
        return sum(len(family[0]) for family in self.families())

    def legend(self) -> list[str]:
        layout = f"Cell i is at position p = i + {self.question.left}; the other positions show the boundary."
        return [layout, "Variables:", *(f"  {block}" for block in self.variables.blocks)]

    def decode(self, model: list[int]) -> tuple[bytes, bytes]:
        x = bytes(self.x.chosen(model, position) for position in self._unpadded())
        y = bytes(self.y.chosen(model, position) for position in self._unpadded())
        return x, y

    # The parts of the formula.

    def cells_by_table(self) -> Iterator[tuple[bytes, range]]:
        """Each table, with the cells that follow it."""
        tables = self.question.tables
        for first, table in enumerate(tables):
            yield table, range(first, self.question.n, len(tables))

    def exactly_one(self, block: Block) -> Iterator[Family]:
        """At each position of the block, some choice holds, and no two do."""
        columns = [block(range(block.positions), choice) for choice in range(block.choices)]
        yield columns
        for one, other in combinations(columns, 2):
            yield [negated(one), negated(other)]

    def _rows(self) -> Iterator[Family]:
        """Each position has one state, and the padding shows what the boundary says."""
        for row in (self.x, self.y):
            yield from self.exactly_one(row)
            for position, source in self.question.copies:
                yield from equal_at(row, position, source)
            for position, state in self.question.constants:
                yield [row(at(position), state)]

    def _difference(self) -> Iterator[Family]:
        """The rows are not equal."""
        if self._differs is None:
            return self._x_is_lower_at_cell_0()
        return self._differ_somewhere(self._differs(range(self.question.n)))

    def _x_is_lower_at_cell_0(self) -> Iterator[Family]:
        """Any collision on a ring of one rule can be rotated and swapped so that this holds."""
        cell_0 = at(self.question.left)
        states = range(self.question.states)
        for a in states:
            yield [negated(self.x(cell_0, a)), *(self.y(cell_0, b) for b in states if a < b)]
        for b in states:
            yield [negated(self.y(cell_0, b)), *(self.x(cell_0, a) for a in states if a < b)]

    def _differ_somewhere(self, differs: range) -> Iterator[Family]:
        """Some cell is marked, and the rows share no state at a marked cell."""
        yield clause(differs)
        cells = self._unpadded()
        for state in range(self.question.states):
            yield [negated(differs), negated(self.x(cells, state)), negated(self.y(cells, state))]

    def _unpadded(self) -> range:
        """The positions of the real cells."""
        return range(self.question.left, self.question.left + self.question.n)


def equal_at(block: Block, position: int, other: int) -> Iterator[Family]:
    """The block makes the same choices at two positions."""
    for choice in range(block.choices):
        here = block(at(position), choice)
        there = block(at(other), choice)
        yield [negated(here), there]
        yield [here, negated(there)]

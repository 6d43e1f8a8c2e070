"""What both encodings share: two different rows x and y that obey the boundary.

Rows are padded, so that cell i is at position i + left and reads the positions i to i + width - 1.
x(p, a) says that position p of the first row has state a, and y(p, a) the same of the second.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, combinations

from encoders.cnf.variables import Block, Family, Variables, at, clause, negated


@dataclass(frozen=True)
class Question:
    """Cell i follows `tables[i % len(tables)]`.

    Each padding position either `copies` another position, or is one of the `constants`.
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
    def __init__(self, question: Question) -> None:
        self.question = question
        self.variables = Variables()
        self._positions = question.n + question.width - 1
        self.x, self.y = (
            self.variables.block(name, f"position p of row {name} has state k", self._positions, question.states)
            for name in "xy"
        )
        self._differs: Block | None = None
        if not (question.ring and len(question.tables) == 1):
            self._differs = self.variables.block("differ", "the rows differ at cell p", question.n, 1)

    @abstractmethod
    def equal_images(self) -> Iterator[Family]:
        """The clauses which say that x and y have one image."""

    @abstractmethod
    def literals_per_cell(self) -> int:
        """About how large `equal_images` is."""

    def literal_count(self) -> int:
        return self.question.n * (self.literals_per_cell() + 3 * self.question.states**2)

    def families(self) -> Iterator[Family]:
        return chain(self._rows(), self._difference(), self.equal_images())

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
        cells = range(self.question.left, self.question.left + self.question.n)
        a, b = (bytes(row.chosen(model, position) for position in cells) for row in (self.x, self.y))
        return a, b

    def cells_by_table(self) -> Iterator[tuple[bytes, range]]:
        tables = self.question.tables
        return ((table, range(first, self.question.n, len(tables))) for first, table in enumerate(tables))

    def exactly_one(self, block: Block) -> Iterator[Family]:
        columns = [block(range(block.positions), choice) for choice in range(block.choices)]
        yield columns
        yield from ([negated(a), negated(b)] for a, b in combinations(columns, 2))

    def _rows(self) -> Iterator[Family]:
        for row in (self.x, self.y):
            yield from self.exactly_one(row)
            for position, source in self.question.copies:
                yield from equal_at(row, position, source)
            for position, state in self.question.constants:
                yield [row(at(position), state)]

    def _difference(self) -> Iterator[Family]:
        left, n, states = self.question.left, self.question.n, range(self.question.states)
        if self._differs is None:
            # Any collision on a ring of one rule can be rotated and swapped so that x_0 < y_0.
            for a in states:
                yield [negated(self.x(at(left), a)), *(self.y(at(left), b) for b in states if a < b)]
            for b in states:
                yield [negated(self.y(at(left), b)), *(self.x(at(left), a) for a in states if a < b)]
            return
        cells, differs = range(left, left + n), self._differs(range(n))
        yield clause(differs)
        for state in states:
            yield [negated(differs), negated(self.x(cells, state)), negated(self.y(cells, state))]


def equal_at(block: Block, position: int, other: int) -> Iterator[Family]:
    for choice in range(block.choices):
        here, there = block(at(position), choice), block(at(other), choice)
        yield [negated(here), there]
        yield [here, negated(there)]

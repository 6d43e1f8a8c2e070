"""An encoding on which unit propagation follows both rows at once.

A solution is two different rows with one image, and a walk through the *pair graph* that spells them. A vertex of that
graph is a pair (u, v) of words of width - 1 cells, one from each row. There are q such words. An edge is a pair of
table entries with one output, and leads from their first width - 1 cells to their last.

pair(p, u·q + v) says that the width - 1 positions from p on spell u in row x and v in row y. Some pair holds at
position 0, and a pair that holds at p has a successor that holds at p + 1. So each cell p has one output in both rows.
The pairs that hold must also have predecessors. That adds no meaning, but it lets propagation run both ways.
"""

from collections.abc import Iterator
from itertools import product

from encoders.cnf.rows import Encoding, Question, equal_at
from encoders.cnf.variables import Family, at, negated, shifted

# About how many literals each pair adds at each cell, beside those for its edges.
_LITERALS_A_PAIR = 6


class PairsEncoding(Encoding):
    def __init__(self, question: Question) -> None:
        super().__init__(question)
        self.q: int = question.states ** (question.width - 1)
        meaning = (
            f"the {question.width - 1} positions from p on spell k div {self.q} in row x "
            f"and k mod {self.q} in row y, in base {question.states}"
        )
        self.pair = self.variables.block("pair", meaning, question.n + 1, self.q**2)

    def literals_per_cell(self) -> int:
        states = range(self.question.states)
        # Any two entries with one output are an edge, and each edge is listed at both of its ends.
        edges = max(sum(table.count(output) ** 2 for output in states) for table in set(self.question.tables))
        return 2 * edges + _LITERALS_A_PAIR * self.q**2

    def equal_images(self) -> Iterator[Family]:
        yield [self.pair(at(0), pair) for pair in range(self.q**2)]
        yield from self._spelling()
        if self.question.ring:
            # The walk ends where it began.
            yield from equal_at(self.pair, self.question.n, 0)
        for table, cells in self.cells_by_table():
            yield from self._walking(table, cells)

    def _walking(self, table: bytes, cells: range) -> Iterator[Family]:
        """A pair that holds before one of these cells has a successor after it, and the other way round."""
        before = [self.pair(cells, pair) for pair in range(self.q**2)]
        after = [self.pair(shifted(cells, 1), pair) for pair in range(self.q**2)]
        has_a_successor = [[negated(each)] for each in before]
        has_a_predecessor = [[negated(each)] for each in after]
        for source, target in self._edges(table):
            has_a_successor[source].append(after[target])
            has_a_predecessor[target].append(before[source])
        yield from has_a_successor
        yield from has_a_predecessor

    def _spelling(self) -> Iterator[Family]:
        """A pair that holds agrees with the rows.

        It need only fix the states at its own position, since its successors fix those that follow. The last pair has
        no successor, so it fixes all of its positions.
        """
        n = self.question.n
        length = self.question.width - 1
        words = list(product(range(self.question.states), repeat=length))
        for pair, (u, v) in enumerate(product(words, repeat=2)):
            for offset in range(length):
                positions = range(n + 1) if offset == 0 else at(n)
                unless = negated(self.pair(positions, pair))
                yield [unless, self.x(shifted(positions, offset), u[offset])]
                yield [unless, self.y(shifted(positions, offset), v[offset])]

    def _edges(self, table: bytes) -> Iterator[tuple[int, int]]:
        """The source and the target of each edge of the pair graph."""
        states, q = self.question.states, self.q
        for output in range(states):
            giving = [entry for entry, value in enumerate(table) if value == output]
            for in_x, in_y in product(giving, repeat=2):
                source = (in_x // states) * q + in_y // states
                target = (in_x % q) * q + in_y % q
                yield source, target

"""An encoding on which unit propagation follows both rows at once.

pair(p, u·q + v) says that the width - 1 positions from p on spell u in row x and v in row y. Some pair
holds at position 0, and a pair that holds has a successor and a predecessor that give cell p one output
in both rows. So a solution is again two different rows with one image.
"""

from collections.abc import Iterator
from itertools import product

from encoders.cnf.rows import Encoding, Question, equal_at
from encoders.cnf.variables import Family, at, negated, shifted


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
        edges = max(sum(table.count(c) ** 2 for c in states) for table in set(self.question.tables))
        return 2 * edges + 6 * self.q**2

    def equal_images(self) -> Iterator[Family]:
        yield [self.pair(at(0), pair) for pair in range(self.q**2)]
        yield from self._spelling()
        if self.question.ring:
            yield from equal_at(self.pair, self.question.n, 0)
        for table, cells in self.cells_by_table():
            here = [self.pair(cells, pair) for pair in range(self.q**2)]
            there = [self.pair(shifted(cells, 1), pair) for pair in range(self.q**2)]
            forward, backward = [[negated(each)] for each in here], [[negated(each)] for each in there]
            for source, target in self._edges(table):
                forward[source].append(there[target])
                backward[target].append(here[source])
            yield from forward
            yield from backward

    def _spelling(self) -> Iterator[Family]:
        """A pair fixes the state at its own position. Its successors fix the rest, up to the last pair."""
        n, states, length = self.question.n, self.question.states, self.question.width - 1
        words = list(product(range(states), repeat=length))
        for pair, (u, v) in enumerate(product(words, repeat=2)):
            for offset in range(length):
                positions = at(n) if offset else range(n + 1)
                unless = negated(self.pair(positions, pair))
                yield [unless, self.x(shifted(positions, offset), u[offset])]
                yield [unless, self.y(shifted(positions, offset), v[offset])]

    def _edges(self, table: bytes) -> Iterator[tuple[int, int]]:
        states, q = self.question.states, self.q
        for output in range(states):
            giving = [entry for entry, value in enumerate(table) if value == output]
            for r, s in product(giving, repeat=2):
                yield r // states * q + s // states, r % q * q + s % q

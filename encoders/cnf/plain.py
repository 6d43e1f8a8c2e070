"""The plain statement of the question, and so the most independent check.

A solution is two different rows and the image that they share. `rows.py` gives the variables x and y of the rows, and
image(i, c) says that cell i goes to c. A neighbourhood in either row forces its output, and a cell has only one.

For example, rule 30 sends 011 to 1. So each cell i has the clause ¬x(i, 0) ∨ ¬x(i + 1, 1) ∨ ¬x(i + 2, 1) ∨ image(i, 1),
and the same for y.
"""

from collections.abc import Iterator
from itertools import product

from encoders.cnf.rows import Encoding, Question
from encoders.cnf.variables import Family, negated, shifted


class PlainEncoding(Encoding):
    def __init__(self, question: Question) -> None:
        super().__init__(question)
        self.image = self.variables.block("image", "cell p of the image has state k", question.n, question.states)

    def literals_per_cell(self) -> int:
        clauses = 2 * len(self.question.tables[0])
        return clauses * (self.question.width + 1)

    def equal_images(self) -> Iterator[Family]:
        states = range(self.question.states)
        yield from self.exactly_one(self.image)
        for table, cells in self.cells_by_table():
            for row in (self.x, self.y):
                # unless[j][a] says that the j-th cell of the neighbourhood does not have state a.
                unless = [[negated(row(shifted(cells, j), a)) for a in states] for j in range(self.question.width)]
                for neighbourhood, output in zip(product(*unless), table, strict=True):
                    yield [*neighbourhood, self.image(cells, output)]

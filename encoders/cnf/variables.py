"""Variables in named blocks, and clauses that repeat from position to position.

A *column* is one literal at each of a range of positions. Variables are numbered evenly, so a column is itself a
`range` of integers. A *family* is a list of columns of one length, and stands for the clauses that `zip` makes of them.
So a clause is written once for all cells, and takes no memory until it is listed.

For example, the family `[range(1, 4), negated(range(11, 14))]` is the clauses (1, -11), (2, -12) and (3, -13).
"""

from collections.abc import Iterable
from dataclasses import dataclass

Family = list[range]


def negated(column: range) -> range:
    """The column of the opposite literals."""
    return range(-column.start, -column.stop, -column.step)


def shifted(positions: range, by: int) -> range:
    """The positions that lie `by` further right."""
    return range(positions.start + by, positions.stop + by, positions.step)


def at(position: int) -> range:
    """A single position, as a range."""
    return range(position, position + 1)


def clause(literals: Iterable[int]) -> Family:
    """The family that is just this one clause."""
    return [at(literal) for literal in literals]


@dataclass(frozen=True)
class Block:
    """The variables name(p, k), for `positions` values of p and `choices` values of k."""

    name: str
    meaning: str
    first: int
    positions: int
    choices: int

    def __call__(self, positions: range, choice: int = 0) -> range:
        """The column name(p, choice), for each p in `positions`."""
        base = self.first + choice
        stride = self.choices
        return range(base + positions.start * stride, base + positions.stop * stride, positions.step * stride)

    def chosen(self, model: list[int], position: int) -> int:
        """The first choice that a solver's model makes true."""
        variables = (self(at(position), choice)[0] for choice in range(self.choices))
        return next(choice for choice, variable in enumerate(variables) if model[variable - 1] > 0)

    def __str__(self) -> str:
        return (
            f"{self.name}(p,k) = {self.first} + {self.choices}*p + k, "
            f"for p < {self.positions}, k < {self.choices}: {self.meaning}"
        )


class Variables:
    """Hands out blocks one after another, from variable 1 on."""

    def __init__(self) -> None:
        self.blocks: list[Block] = []
        self.count = 0

    def block(self, name: str, meaning: str, positions: int, choices: int) -> Block:
        block = Block(name, meaning, self.count + 1, positions, choices)
        self.blocks.append(block)
        self.count += positions * choices
        return block

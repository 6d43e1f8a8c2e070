"""Variables in named blocks, and clauses that repeat from position to position.

A *column* is one literal at each of a range of positions, which is a `range` of integers. A *family* is
a list of columns of one length, and stands for the clauses that `zip` makes of them.
"""

from collections.abc import Iterable
from dataclasses import dataclass

Family = list[range]


def negated(column: range) -> range:
    return range(-column.start, -column.stop, -column.step)


def shifted(positions: range, by: int) -> range:
    return range(positions.start + by, positions.stop + by, positions.step)


def at(position: int) -> range:
    return range(position, position + 1)


def clause(literals: Iterable[int]) -> Family:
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
        base, stride = self.first + choice, self.choices
        return range(base + positions.start * stride, base + positions.stop * stride, positions.step * stride)

    def chosen(self, model: list[int], position: int) -> int:
        """The first choice that a solver's model makes true."""
        return next(k for k in range(self.choices) if model[self(at(position), k)[0] - 1] > 0)

    def __str__(self) -> str:
        return (
            f"{self.name}(p,k) = {self.first} + {self.choices}*p + k, "
            f"for p < {self.positions}, k < {self.choices}: {self.meaning}"
        )


class Variables:
    def __init__(self) -> None:
        self.blocks: list[Block] = []
        self.count = 0

    def block(self, name: str, meaning: str, positions: int, choices: int) -> Block:
        self.blocks.append(Block(name, meaning, self.count + 1, positions, choices))
        self.count += positions * choices
        return self.blocks[-1]

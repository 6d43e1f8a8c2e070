"""Operands joined by infix operators, which bind as in C, Java, Rust and Python."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Generic, TypeVar

from carev_sat.notation.expressions.tokens import Cursor

# The ranks, loosest first.
NO_OPERATOR, OR, XOR, AND, SHIFT, SUM, PRODUCT = range(7)
RANKS = {
    "|": OR,
    "^": XOR,
    "&": AND,
    **dict.fromkeys(("<<", ">>", ">>>", "<<<", "⋙"), SHIFT),
    **dict.fromkeys(("+", "-"), SUM),
    **dict.fromkeys(("*", "/", "%"), PRODUCT),
}

# What a parser makes of an expression: a syntax tree, or at once its value.
Result = TypeVar("Result")


class InfixParser(ABC, Generic[Result]):
    """A parser by precedence climbing. A notation gives its spellings, and says what an operand is.

    `spellings` maps each kind of token that is an operator in that notation to its sign in `RANKS`.
    """

    def __init__(self, cursor: Cursor, spellings: Mapping[str, str], most_nested: int) -> None:
        self.cursor = cursor
        self.spellings = spellings
        self._levels_left = most_nested

    def operation(self, loosest: int = OR) -> Result:
        """Take an operand, and all that operators of this rank or a tighter one join to it."""
        found = self.operand()
        ahead = self.rank_ahead()
        while ahead >= loosest:
            rank = ahead
            rest = []
            while ahead == rank:
                sign = self.take_operator()
                operand = self.constant_after(sign)
                if operand is None:
                    operand = self.operation(rank + 1)
                rest.append((sign, operand))
                ahead = self.rank_ahead()
            found = self.chain(found, rest)
        return found

    def rank_ahead(self) -> int:
        sign = self.spellings.get(self.cursor.kind)
        return NO_OPERATOR if sign is None else RANKS[sign]

    def descend(self) -> None:
        """Count one more level of nesting, which `ascend` ends. The limit keeps Python's stack from overflowing."""
        self._levels_left -= 1
        if self._levels_left < 0:
            raise self.cursor.too_deep()

    def ascend(self) -> None:
        self._levels_left += 1

    # What a notation adds.

    @abstractmethod
    def operand(self) -> Result:
        """Take an atom, with all that binds to it more tightly than a product does, such as a prefix or a power."""

    @abstractmethod
    def chain(self, first: Result, rest: list[tuple[str, Result]]) -> Result:
        """Join operands by operators of one rank. Each of the `rest` comes with the sign before it."""

    def take_operator(self) -> str:
        """Take the operator ahead, and return its sign in `RANKS`."""
        return self.spellings[self.cursor.pop().kind]

    def constant_after(self, sign: str) -> Result | None:
        """Take the right operand if this sign allows only a constant there. Otherwise return None."""
        return None

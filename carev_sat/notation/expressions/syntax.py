"""The syntax tree of an expression, before any notation or language gives it a meaning.

`x ^ (x >> 9)` is the same tree as a formula and as code. A formula needs only the first four kinds of node.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

# The words of a type, such as ("unsigned", "long"). It is empty where the value gives the type.
TypeName = tuple[str, ...]


class Number(NamedTuple):
    """A whole number. In code its type depends on how it was written, so the other fields keep that."""

    value: int
    suffix: str = ""
    is_decimal: bool = True
    text: str = ""


class Place(NamedTuple):
    """A variable, or a part of one: `path` has the members' names and the indices. `*p` is `p[0]`.

    A cell of a formula has no path. Its index is a part of its name.
    """

    name: str
    path: tuple[str | Expression, ...] = ()


class Unary(NamedTuple):
    sign: str
    operand: Expression


class Chain(NamedTuple):
    """Operators of one rank, applied from the left. `a + b - c` has `a` first, and then ("+", b) and ("-", c)."""

    first: Expression
    rest: list[tuple[str, Expression]]


class Cast(NamedTuple):
    type: TypeName
    operand: Expression


class Call(NamedTuple):
    """A call of a function. A method's object is its first argument."""

    name: str
    arguments: list[Expression]


class Assignment(NamedTuple):
    """`sign` is the operator of `+=` and the like, or empty. `x++` gives the old value."""

    target: Expression
    sign: str
    value: Expression
    gives_the_old: bool = False


class Several(NamedTuple):
    """A tuple, or the values of an array."""

    items: list[Expression]


Expression = Number | Place | Unary | Chain | Cast | Call | Assignment | Several


def operands_of(chain: Chain) -> list[Expression]:
    return [chain.first, *(operand for _, operand in chain.rest)]


def within(expression: Expression) -> Iterator[Expression]:
    """The expression and all its parts, but for the indices of a place."""
    stack = [expression]
    while stack:
        part = stack.pop()
        yield part
        match part:
            case Unary(_, operand) | Cast(_, operand):
                stack.append(operand)
            case Chain():
                stack += operands_of(part)
            case Call(_, items) | Several(items):
                stack += items
            case Assignment(target, _, value):
                stack += [target, value]

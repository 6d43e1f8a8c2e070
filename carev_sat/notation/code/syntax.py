"""Code as it was parsed, before any language gives it a meaning."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

# The words of a type, such as ("unsigned", "long"). It is empty where the value gives the type.
TypeName = tuple[str, ...]


class Number(NamedTuple):
    value: int
    suffix: str
    is_decimal: bool
    text: str


class Place(NamedTuple):
    """A variable, or a part of one: `path` has the members' names and the indices. `*p` is `p[0]`."""

    name: str
    path: tuple[str | Expression, ...] = ()


class Unary(NamedTuple):
    sign: str
    operand: Expression


class Chain(NamedTuple):
    """Operators of one rank, applied from the left."""

    first: Expression
    rest: list[tuple[str, Expression]]


class Cast(NamedTuple):
    type: TypeName
    operand: Expression


class Call(NamedTuple):
    """A method's object is its first argument."""

    name: str
    arguments: list[Expression]


class Assignment(NamedTuple):
    """`sign` is the operator of `+=` and the like, or empty. `x++` gives the old value."""

    target: Expression
    sign: str
    value: Expression
    gives_the_old: bool = False


class Several(NamedTuple):
    items: list[Expression]


Expression = Number | Place | Unary | Chain | Cast | Call | Assignment | Several


class Declaration(NamedTuple):
    """It `has_parts` if it is an array, a pointer or a structure. A static variable outlasts the call."""

    line: int
    name: str
    type: TypeName
    value: Expression | None = None
    has_parts: bool = False
    length: Expression | None = None
    is_static: bool = False


class Evaluation(NamedTuple):
    line: int
    value: Expression
    is_returned: bool = False


Statement = Declaration | Evaluation


@dataclass
class Function:
    """`shared` are the names that Python's `global` lists. `assigned` are those of its own variables that it sets."""

    name: str
    parameters: list[Declaration]
    result: TypeName
    body: list[Statement]
    shared: set[str]
    assigned: set[str]


@dataclass
class Source:
    """`fields` are those of all structures. `signs` has the words and signs that were met, which show the language.

    `assigned` are the names that are set anywhere, except as a function's own variables.
    """

    statements: list[Statement] = field(default_factory=list)
    functions: dict[str, Function] = field(default_factory=dict)
    fields: dict[str, Declaration] = field(default_factory=dict)
    signs: set[str] = field(default_factory=set)
    assigned: set[str] = field(default_factory=set)
    called: set[str] = field(default_factory=set)


def within(expression: Expression) -> Iterator[Expression]:
    """It, and all its parts."""
    stack = [expression]
    while stack:
        yield (each := stack.pop())
        match each:
            case Unary(_, operand) | Cast(_, operand):
                stack.append(operand)
            case Chain(first, rest):
                stack += [first, *(operand for _, operand in rest)]
            case Call(_, items) | Several(items):
                stack += items
            case Assignment(target, _, value):
                stack += [target, value]

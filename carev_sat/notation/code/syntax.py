"""Code as it was parsed, before any language gives it a meaning. Its expressions have the tree that formulas have."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from carev_sat.notation.expressions.syntax import (
    Assignment,
    Call,
    Cast,
    Chain,
    Expression,
    Number,
    Place,
    Several,
    TypeName,
    Unary,
    within,
)

__all__ = [
    "Assignment",
    "Call",
    "Cast",
    "Chain",
    "Declaration",
    "Evaluation",
    "Expression",
    "Function",
    "Number",
    "Place",
    "Several",
    "Source",
    "Statement",
    "TypeName",
    "Unary",
    "within",
]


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

"""A formula as it was parsed: how to write it out again, and what it computes."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal, NamedTuple, assert_never

from carev_sat.circuits.nodes import MINUS_ONE, Node, combined, complement
from carev_sat.notation.formula.references import Name

Operator = Literal["|", "^", "&", "+", "*"]
# The kind of node of each move, and whether it shows what lies to the right.
_MOVES = {"rotl": ("rotate", 1), "rotr": ("rotate", -1), "shl": ("shift", 1), "shr": ("shift", -1)}


class Number(NamedTuple):
    value: int


class Variable(NamedTuple):
    name: Name


class Prefixed(NamedTuple):
    sign: Literal["-", "~"]
    operand: Syntax


class Chain(NamedTuple):
    """Two or more operands with one operator between them. To subtract is to add an operand with a minus."""

    operator: Operator
    operands: list[Syntax]


class Raised(NamedTuple):
    base: Syntax
    exponent: int


class Moved(NamedTuple):
    """`move` is "rotl", "rotr", "shl" or "shr"."""

    move: str
    word: Syntax
    amount: int


Syntax = Number | Variable | Prefixed | Chain | Raised | Moved


def written(syntax: Syntax, name_text: Callable[[Name], str]) -> str:
    """In ASCII, with brackets wherever the ranks of two operators decide, but for a product in a sum."""

    def text(syntax: Syntax) -> str:
        match syntax:
            case Number(value):
                return str(value)
            case Variable(name):
                return name_text(name)
            case Prefixed(sign, operand):
                return sign + tight(operand)
            case Raised(base, exponent):
                return f"{tight(base)}**{exponent}"
            case Moved(move, word, amount):
                return f"{move}({text(word)},{amount})"
            case Chain("+", [first, *rest]):
                return " ".join([term(first), *map(signed_term, rest)])
            case Chain(operator, operands):
                return ("*" if operator == "*" else f" {operator} ").join(map(factor, operands))
            case _:
                assert_never(syntax)

    def tight(syntax: Syntax) -> str:
        return text(syntax) if isinstance(syntax, Number | Variable | Moved) else f"({text(syntax)})"

    def factor(syntax: Syntax) -> str:
        is_plain = isinstance(syntax, Raised) or (isinstance(syntax, Prefixed) and syntax.sign == "~")
        return text(syntax) if is_plain else tight(syntax)

    def term(syntax: Syntax) -> str:
        return text(syntax) if isinstance(syntax, Chain) and syntax.operator == "*" else factor(syntax)

    def signed_term(syntax: Syntax) -> str:
        is_subtracted = isinstance(syntax, Prefixed) and syntax.sign == "-"
        return f"- {term(syntax.operand)}" if isinstance(syntax, Prefixed) and is_subtracted else f"+ {term(syntax)}"

    # A spreadsheet would run text that starts with a minus.
    return tight(syntax) if isinstance(syntax, Prefixed) and syntax.sign == "-" else text(syntax)


def meaning(syntax: Syntax, place_of: Callable[[Name], int], states: int) -> Node:
    """As sums and products mod `states`. For two states, XOR is a sum and AND is a product."""

    def node(syntax: Syntax) -> Node:
        match syntax:
            case Number(value):
                return Node("const", value % states)
            case Variable(name):
                return Node("cell", place_of(name))
            case Prefixed(sign, operand):
                return complement(node(operand)) if sign == "~" else combined("product", [MINUS_ONE, node(operand)])
            case Raised(base, exponent):
                return Node("power", exponent, (node(base),))
            case Moved(move, word, amount):
                kind, direction = _MOVES[move]
                return Node(kind, direction * amount, (node(word),))
            case Chain("|", operands):
                # By De Morgan's law.
                return complement(combined("product", [complement(node(each)) for each in operands]))
            case Chain(operator, operands):
                return combined("sum" if operator in "+^" else "product", list(map(node, operands)))
            case _:
                assert_never(syntax)

    return node(syntax)

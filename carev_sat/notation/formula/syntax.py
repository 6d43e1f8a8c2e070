"""A formula as it was parsed: how to write it out again, and what it computes."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal, NamedTuple, assert_never

from carev_sat.circuits.nodes import (
    MINUS_ONE,
    ONE,
    Cell,
    Constant,
    Node,
    Power,
    Product,
    complement,
    product_of,
    sum_of,
)
from carev_sat.model.maps.word import Move, Tap
from carev_sat.notation.formula.references import Name

Operator = Literal["|", "^", "&", "+", "*"]
Moves = tuple[Move, ...]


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
    """Of a formula with no moves."""
    return _node(syntax, (), lambda name, _: Cell(place_of(name)), lambda _: ONE, states)


def word_meaning(syntax: Syntax) -> tuple[Node, tuple[Tap, ...]]:
    """A move acts on each bit alike, so it passes down to the word itself. Each leaf is then one moved word."""
    places: dict[Tap, int] = {}

    def leaf(tap: Tap) -> Node:
        return Cell(places.setdefault(tap, len(places)))

    node = _node(syntax, (), lambda _, moves: leaf(Tap(moves, True)), lambda moves: leaf(Tap(moves, False)), 2)
    return node, tuple(places)


def _node(
    syntax: Syntax, moves: Moves, variable: Callable[[Name, Moves], Node], mask: Callable[[Moves], Node], states: int
) -> Node:
    """As sums and products mod `states`. For two states, XOR is a sum and AND is a product."""

    def part(inner: Syntax, moves: Moves = moves) -> Node:
        return _node(inner, moves, variable, mask, states)

    match syntax:
        case Number(value):
            return Constant(value % states)
        case Variable(name):
            return variable(name, moves)
        case Prefixed(sign, operand):
            return complement(part(operand)) if sign == "~" else Product((MINUS_ONE, part(operand)))
        case Raised(base, exponent):
            return Power(part(base), exponent)
        case Moved(move, word, amount):
            wraps = move.startswith("rot")
            inner_moves = (*moves, Move(amount if move.endswith("l") else -amount, wraps))
            # A shift brings in zeros, even where its operand turns the zeros of the word into ones.
            needs_a_mask = not (wraps or isinstance(word, Variable))
            return Product((mask(inner_moves), part(word, inner_moves))) if needs_a_mask else part(word, inner_moves)
        case Chain("|", operands):
            # By De Morgan's law.
            return complement(product_of([complement(part(each)) for each in operands]))
        case Chain(operator, operands):
            return (sum_of if operator in "+^" else product_of)(list(map(part, operands)))
        case _:
            assert_never(syntax)

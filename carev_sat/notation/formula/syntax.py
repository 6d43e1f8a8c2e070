"""A formula's syntax tree: how to write it out again, and what it computes.

The parser leaves each chain with one sign throughout, since to subtract is to add an operand with a minus. A power or
a move is a chain with one number after its sign. A place is named by the `label` of its cell.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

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
from carev_sat.notation.expressions.syntax import Chain, Expression, Number, Place, Unary, operands_of

Moves = tuple[Move, ...]


class Motion(NamedTuple):
    """A way to move a word, with the `name` of its function. The `direction` is 1 for left and -1 for right."""

    name: str
    direction: int
    wraps: bool


MOTIONS = {
    "<<": Motion("shl", 1, wraps=False),
    ">>": Motion("shr", -1, wraps=False),
    "<<<": Motion("rotl", 1, wraps=True),
    "⋙": Motion("rotr", -1, wraps=True),
}


def written(syntax: Expression, text_of_cell: Callable[[str], str]) -> str:
    """The formula in ASCII, with brackets wherever the ranks of two operators decide, but for a product in a sum."""

    def text(part: Expression) -> str:
        match part:
            case Place(label):
                return text_of_cell(label)
            case Number(value):
                return str(value)
            case Unary(sign, operand):
                return sign + tight(operand)
            case Chain(base, [("**", Number(exponent))]):
                return f"{tight(base)}**{exponent}"
            case Chain(word, [(sign, Number(amount))]) if sign in MOTIONS:
                return f"{MOTIONS[sign].name}({text(word)},{amount})"
        assert isinstance(part, Chain)
        sign = _sign_of(part)
        if sign == "+":
            return " ".join([term(part.first), *(signed_term(operand) for _, operand in part.rest)])
        joint = "*" if sign == "*" else f" {sign} "
        return joint.join(map(factor, operands_of(part)))

    def tight(part: Expression) -> str:
        if isinstance(part, (Place, Number)) or _sign_of(part) in MOTIONS:
            return text(part)
        return f"({text(part)})"

    def factor(part: Expression) -> str:
        if _sign_of(part) in ("", "**", "~"):
            return text(part)
        return tight(part)

    def term(part: Expression) -> str:
        if _sign_of(part) == "*":
            return text(part)
        return factor(part)

    def signed_term(part: Expression) -> str:
        if isinstance(part, Unary) and part.sign == "-":
            return f"- {term(part.operand)}"
        return f"+ {term(part)}"

    # A spreadsheet would run text that starts with a minus.
    if _sign_of(syntax) == "-":
        return tight(syntax)
    return text(syntax)


def _sign_of(syntax: Expression) -> str:
    """The sign of the outermost operator. It is empty for a number or a cell."""
    if isinstance(syntax, Chain):
        sign, _ = syntax.rest[0]
        return sign
    if isinstance(syntax, Unary):
        return syntax.sign
    return ""


def meaning(syntax: Expression, places: Mapping[str, int], states: int) -> Node:
    """The node of a formula that moves no word. `places` gives the place that each label reads."""
    return _node(syntax, (), _Leaves(lambda label, _: Cell(places[label]), lambda _: ONE), states)


def word_meaning(syntax: Expression) -> tuple[Node, tuple[Tap, ...]]:
    """The node that gives each bit of a word formula, and the tap that each of its places reads.

    A move acts on each bit alike, so it passes down to the word itself. Each leaf is then one moved word.
    """
    places: dict[Tap, int] = {}

    def cell_of(tap: Tap) -> Node:
        return Cell(places.setdefault(tap, len(places)))

    leaves = _Leaves(
        variable=lambda _, moves: cell_of(Tap(moves, of_the_word=True)),
        ones=lambda moves: cell_of(Tap(moves, of_the_word=False)),
    )
    node = _node(syntax, (), leaves, states=2)
    return node, tuple(places)


class _Leaves(NamedTuple):
    """They give the node of a variable, and that of a word of ones, after some moves."""

    variable: Callable[[str, Moves], Node]
    ones: Callable[[Moves], Node]


def _node(syntax: Expression, moves: Moves, leaves: _Leaves, states: int) -> Node:
    """The formula after these moves, as sums and products mod `states`. For two states, XOR is a sum, AND a product."""
    match syntax:
        case Place(label):
            return leaves.variable(label, moves)
        case Number(value):
            return Constant(value % states)
        case Unary("~", operand):
            return complement(_node(operand, moves, leaves, states))
        case Unary("-", operand):
            return Product((MINUS_ONE, _node(operand, moves, leaves, states)))
        case Chain(base, [("**", Number(exponent))]):
            return Power(_node(base, moves, leaves, states), exponent)
        case Chain(word, [(sign, Number(amount))]) if sign in MOTIONS:
            motion = MOTIONS[sign]
            moves = (*moves, Move(motion.direction * amount, motion.wraps))
            if motion.wraps or isinstance(word, Place):
                return _node(word, moves, leaves, states)
            # A shift brings in zeros, even where its operand turns the zeros of the word into ones.
            return Product((leaves.ones(moves), _node(word, moves, leaves, states)))
    assert isinstance(syntax, Chain)
    sign = _sign_of(syntax)
    nodes = [_node(operand, moves, leaves, states) for operand in operands_of(syntax)]
    if sign == "|":
        # By De Morgan's law.
        return complement(product_of([complement(node) for node in nodes]))
    if sign in ("+", "^"):
        return sum_of(nodes)
    return product_of(nodes)

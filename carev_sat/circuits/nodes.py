"""The gates of a circuit, which computes states mod d from the states of cells.

The set is closed: a walker matches on `Node` and ends in `assert_never`, so mypy flags one that misses a type.
Nodes compare by identity. A node that several others use is *shared*, and `Circuit` evaluates it once.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import assert_never


@dataclass(slots=True, eq=False)
class Constant:
    value: int


@dataclass(slots=True, eq=False)
class Cell:
    """An input. What `place` counts from is up to the circuit's owner: the left end, or the cell that is updated."""

    place: int


@dataclass(slots=True, eq=False)
class Sum:
    parts: tuple[Node, ...]


@dataclass(slots=True, eq=False)
class Product:
    parts: tuple[Node, ...]


@dataclass(slots=True, eq=False)
class Power:
    base: Node
    exponent: int


@dataclass(slots=True, eq=False)
class Lookup:
    """The entry of `table` whose index has the parts as its digits in base d, the first on top."""

    table: Sequence[int]
    parts: tuple[Node, ...]


Node = Constant | Cell | Sum | Product | Power | Lookup
ZERO = Constant(0)
ONE = Constant(1)
MINUS_ONE = Constant(-1)


def parts_of(node: Node) -> tuple[Node, ...]:
    match node:
        case Constant() | Cell():
            return ()
        case Sum() | Product() | Lookup():
            return node.parts
        case Power():
            return (node.base,)
        case _:
            assert_never(node)


def sum_of(parts: Sequence[Node]) -> Node:
    if not parts:
        return ZERO
    if len(parts) == 1:
        return parts[0]
    return Sum(tuple(parts))


def product_of(parts: Sequence[Node]) -> Node:
    if not parts:
        return ONE
    if len(parts) == 1:
        return parts[0]
    return Product(tuple(parts))


def complement(bit: Node) -> Node:
    """NOT, for two states."""
    return Sum((ONE, bit))

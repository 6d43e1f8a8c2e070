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
ZERO, ONE, MINUS_ONE = Constant(0), Constant(1), Constant(-1)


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
    return parts[0] if len(parts) == 1 else Sum(tuple(parts)) if parts else ZERO


def product_of(parts: Sequence[Node]) -> Node:
    return parts[0] if len(parts) == 1 else Product(tuple(parts)) if parts else ONE


def complement(bit: Node) -> Node:
    return Sum((ONE, bit))

"""A formula as a tree."""

from collections.abc import Callable, Iterator
from typing import NamedTuple


class Node(NamedTuple):
    """`number` is the value of a "const", the place of a "cell", or the exponent of a "power".

    A "sum" and a "product" have only `parts`. A "rotate" or a "shift" shows at each cell what its part has
    `number` cells to the right; past the end a shift shows 0.
    """

    kind: str
    number: int = 0
    parts: tuple["Node", ...] = ()


ZERO, ONE, MINUS_ONE = Node("const", 0), Node("const", 1), Node("const", -1)


def combined(kind: str, parts: list[Node]) -> Node:
    return parts[0] if len(parts) == 1 else Node(kind, 0, tuple(parts))


def complement(node: Node) -> Node:
    return Node("sum", 0, (ONE, node))


def all_nodes(root: Node) -> Iterator[Node]:
    pending = [root]
    while pending:
        yield (node := pending.pop())
        pending += node.parts


def places(root: Node) -> set[int]:
    return {node.number for node in all_nodes(root) if node.kind == "cell"}


def with_cells(node: Node, replacement: Callable[[int], Node]) -> Node:
    if node.kind == "cell":
        return replacement(node.number)
    return Node(node.kind, node.number, tuple([with_cells(part, replacement) for part in node.parts]))


def renumbered(node: Node, place: Callable[[int], int]) -> Node:
    return with_cells(node, lambda number: Node("cell", place(number)))


def without_moves(node: Node, at: int = 0, n: int | None = None) -> Node:
    """What a word formula gives at the cell `at` of n. With no n, its cells become offsets."""
    if node.kind == "cell":
        return Node("cell", at)
    if node.kind not in ("rotate", "shift"):
        return Node(node.kind, node.number, tuple([without_moves(part, at, n) for part in node.parts]))
    source = at + node.number
    if n is None:
        return without_moves(node.parts[0], source)
    return without_moves(node.parts[0], source % n, n) if node.kind == "rotate" or 0 <= source < n else ZERO

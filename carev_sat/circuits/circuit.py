"""A graph of nodes, and the one way to walk it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import NamedTuple, TypeVar, assert_never

from carev_sat.circuits.nodes import Cell, Constant, Lookup, Node, Power, Product, Sum, parts_of

Value = TypeVar("Value")
# Gives a node's value, and may ask its second argument once for the value of each part.
Walker = Callable[[Node, Callable[[Node], Value]], Value]
# A walk recurses no deeper than this, so Python's limit on recursion holds for a graph of any depth.
_MOST_LEVELS = 24


class _Plan(NamedTuple):
    """How to walk a circuit. A *held* node is evaluated ahead of its users, and its value is kept for them."""

    # All of them, with parts before their users.
    nodes: list[Node]
    # For each output, the held nodes that it is the first to need.
    held: list[list[Node]]
    # For each held node, how often its value is asked for.
    uses: dict[Node, int]


class Circuit:
    def __init__(self, outputs: Iterable[Node]) -> None:
        self.outputs = tuple(outputs)

    @property
    def nodes(self) -> list[Node]:
        """Every node, once, and after its parts."""
        return self._plan.nodes

    @cached_property
    def size(self) -> int:
        """The number of outputs and of wires from parts to their users. It measures the work of a walk."""
        return len(self.outputs) + sum(len(parts_of(node)) for node in self.nodes)

    @cached_property
    def places(self) -> frozenset[int]:
        """The places of the cells that it reads."""
        return frozenset(node.place for node in self.nodes if isinstance(node, Cell))

    def values(self, walker: Walker[Value]) -> Iterator[Value]:
        """The value of each output in turn. Values may be large, so each is dropped after its last use."""
        plan = self._plan
        kept: dict[Node, Value] = {}
        uses_left = dict(plan.uses)

        def value(node: Node) -> Value:
            if node not in kept:
                return walker(node, value)
            uses_left[node] -= 1
            if uses_left[node] == 0:
                return kept.pop(node)
            return kept[node]

        for output, held in zip(self.outputs, plan.held, strict=True):
            for node in held:
                kept[node] = walker(node, value)
            yield value(output)

    def value(self, walker: Walker[Value]) -> Value:
        """The value of a circuit that has one output."""
        (value,) = self.values(walker)
        return value

    def applied_to(self, input_at: Callable[[int], Node]) -> Iterator[Node]:
        """Copies of the outputs, with `input_at(place)` in place of each cell."""

        def copy(node: Node, copied: Callable[[Node], Node]) -> Node:
            match node:
                case Cell():
                    return input_at(node.place)
                case Constant():
                    return node
                case Sum() | Product():
                    return type(node)(tuple(map(copied, node.parts)))
                case Power():
                    return Power(copied(node.base), node.exponent)
                case Lookup():
                    return Lookup(node.table, tuple(map(copied, node.parts)))
                case _:
                    assert_never(node)

        return self.values(copy)

    def renumbered(self, place_of: Callable[[int], int]) -> Circuit:
        return Circuit(self.applied_to(lambda place: Cell(place_of(place))))

    def __reduce__(self) -> tuple[type[Circuit], tuple[tuple[Node, ...]], dict[str, object]]:
        """For a child process. The plan is quicker to make again than to send."""
        return Circuit, (self.outputs,), {}

    @cached_property
    def _plan(self) -> _Plan:
        nodes: list[Node] = []
        uses: dict[Node, int] = {}
        # For each output, the stretch of `nodes` that no earlier output needs.
        stretches = []
        for output in self.outputs:
            start = len(nodes)
            # A node goes on the stack twice: to be entered, and to be left once its parts are done.
            stack = [(output, False)]
            while stack:
                node, is_leaving = stack.pop()
                if is_leaving:
                    nodes.append(node)
                elif node in uses:
                    uses[node] += 1
                else:
                    uses[node] = 1
                    stack.append((node, True))
                    stack += [(part, False) for part in reversed(parts_of(node))]
            stretches.append((start, len(nodes)))
        uses_of_held = _worth_holding(nodes, uses)
        held = [[node for node in nodes[start:stop] if node in uses_of_held] for start, stop in stretches]
        return _Plan(nodes, held, uses_of_held)


def _worth_holding(nodes: list[Node], uses: dict[Node, int]) -> dict[Node, int]:
    """The shared nodes, and those at which a recursion must be cut, with their uses. A leaf is cheaper to redo."""
    held: dict[Node, int] = {}
    # How deep a walk recurses below each node that is not held.
    levels: dict[Node, int] = {}
    for node in nodes:
        if parts := parts_of(node):
            level = 1 + max([levels.get(part, 0) for part in parts])
            if uses[node] > 1 or level >= _MOST_LEVELS:
                held[node] = uses[node]
            else:
                levels[node] = level
    return held

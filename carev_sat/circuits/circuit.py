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
    """`nodes` has parts before their users. Before each output, its `held` nodes are evaluated and kept."""

    nodes: list[Node]
    held: list[list[Node]]
    uses: dict[Node, int]


class Circuit:
    def __init__(self, outputs: Iterable[Node]) -> None:
        self.outputs = tuple(outputs)

    @property
    def nodes(self) -> list[Node]:
        """Each once, and after its parts."""
        return self._plan.nodes

    @cached_property
    def size(self) -> int:
        """The outputs, and the wires from parts to their users. It measures the work of a walk."""
        return len(self.outputs) + sum(len(parts_of(node)) for node in self.nodes)

    @cached_property
    def places(self) -> frozenset[int]:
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
            return kept[node] if uses_left[node] else kept.pop(node)

        for output, held in zip(self.outputs, plan.held, strict=True):
            for node in held:
                kept[node] = walker(node, value)
            yield value(output)

    def value(self, walker: Walker[Value]) -> Value:
        """For a circuit with one output."""
        (value,) = self.values(walker)
        return value

    def applied_to(self, input_at: Callable[[int], Node]) -> Iterator[Node]:
        """The outputs, with `input_at(place)` for each cell."""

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
        stops = []
        for output in self.outputs:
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
            stops.append(len(nodes))
        held = _worth_holding(nodes, uses)
        new_nodes = (nodes[start:stop] for start, stop in zip([0, *stops], stops, strict=False))
        return _Plan(nodes, [[node for node in new if node in held] for new in new_nodes], held)


def _worth_holding(nodes: list[Node], uses: dict[Node, int]) -> dict[Node, int]:
    """The shared nodes, and those at which a recursion must be cut, with their uses. A leaf is cheaper to redo."""
    held: dict[Node, int] = {}
    levels: dict[Node, int] = {}
    for node in nodes:
        if parts := parts_of(node):
            level = 1 + max([levels.get(part, 0) for part in parts])
            if uses[node] > 1 or level >= _MOST_LEVELS:
                held[node] = uses[node]
            else:
                levels[node] = level
    return held

"""A circuit as plain data: a list of gates, each of which reads only earlier ones. Arithmetic is mod the states."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Literal, NamedTuple, TypeVar

Value = TypeVar("Value")


class Gate(NamedTuple):
    """One operation.

    Attributes:
        kind: What it does. A lookup gives the entry of `table` whose index has the parts as its digits.
        number: A constant's value, a cell's place in the row, or a power's exponent.
        parts: The places of its operands in the list of gates.
    """

    kind: Literal["constant", "cell", "sum", "product", "power", "lookup"]
    number: int = 0
    parts: tuple[int, ...] = ()
    table: Sequence[int] = b""


class Netlist(NamedTuple):
    """`outputs` has, for each cell, the place of the gate that gives its next state."""

    gates: list[Gate]
    outputs: list[int]

    def values(self, value_of: Callable[[Gate, list[Value]], Value]) -> Iterator[Value]:
        """The value of each output in turn, where `value_of` gives a gate's value from those of its parts.

        Gates are evaluated in order, only as far as the next output needs, and a value is dropped after its last use.
        So the clauses of a long row can be streamed.
        """
        uses_left = [0] * len(self.gates)
        for output in self.outputs:
            uses_left[output] += 1
        for gate in self.gates:
            for part in gate.parts:
                uses_left[part] += 1
        kept: dict[int, Value] = {}

        def used(place: int) -> Value:
            uses_left[place] -= 1
            if uses_left[place]:
                return kept[place]
            return kept.pop(place)

        evaluated = 0
        for output in self.outputs:
            while evaluated <= output:
                gate = self.gates[evaluated]
                kept[evaluated] = value_of(gate, list(map(used, gate.parts)))
                evaluated += 1
            yield used(output)

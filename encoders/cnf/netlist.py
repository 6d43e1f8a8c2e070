"""A circuit as plain data."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Literal, NamedTuple, TypeVar

Value = TypeVar("Value")


class Gate(NamedTuple):
    """`number` is a constant's value, a cell's place or a power's exponent. `parts` are places of earlier gates.

    A lookup gives the entry of `table` whose index has the parts as its digits.
    """

    kind: Literal["constant", "cell", "sum", "product", "power", "lookup"]
    number: int = 0
    parts: tuple[int, ...] = ()
    table: Sequence[int] = b""


class Netlist(NamedTuple):
    """`outputs` has the place of each cell's gate."""

    gates: list[Gate]
    outputs: list[int]

    def values(self, value_of: Callable[[Gate, list[Value]], Value]) -> Iterator[Value]:
        """Of each output in turn. A gate is evaluated when an output first needs it, and dropped after its last use."""
        uses = [0] * len(self.gates)
        for place in (*self.outputs, *(part for gate in self.gates for part in gate.parts)):
            uses[place] += 1
        kept: dict[int, Value] = {}

        def taken(place: int) -> Value:
            uses[place] -= 1
            return kept[place] if uses[place] else kept.pop(place)

        done = 0
        for output in self.outputs:
            while done <= output:
                kept[done] = value_of(self.gates[done], list(map(taken, self.gates[done].parts)))
                done += 1
            yield taken(output)

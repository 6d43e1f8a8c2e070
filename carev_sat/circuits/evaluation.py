"""The plain value of a circuit, for many inputs at once."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache, reduce
from operator import add, and_, mul, xor
from typing import assert_never

from carev_sat.circuits.circuit import Circuit
from carev_sat.circuits.nodes import Cell, Constant, Lookup, Node, Power, Product, Sum
from carev_sat.runtime.limits import MAX_TABLE, MAX_WIDTH

# A table's outputs are bytes.
MAX_TABULATED_STATES = 256
# In steps of one node for one input, of which this many take about two seconds.
_MAX_WORK = 2 * 10**7
# With two states, an operation on a long integer does about so many inputs in the time of one such step.
_BINARY_INPUTS_A_STEP = 500
_TO_BITS = bytes.maketrans(b"01", b"\0\1")
_TO_DIGITS = bytes.maketrans(b"\0\1", b"01")


def on_bits(circuit: Circuit, cell: Callable[[int], int], length: int) -> Iterator[int]:
    """The outputs mod 2. Each value, like `cell(place)`, is an integer with a bit for each of `length` inputs."""
    ones = (1 << length) - 1

    def walker(node: Node, value: Callable[[Node], int]) -> int:
        match node:
            case Cell():
                return cell(node.place)
            case Sum():
                return reduce(xor, map(value, node.parts))
            case Product():
                return reduce(and_, map(value, node.parts))
            case Constant():
                return ones * (node.value % 2)
            case Power():
                return value(node.base) if node.exponent else ones
            case Lookup():
                return _selected(bytes(node.table), list(map(value, node.parts)), ones)
            case _:
                assert_never(node)

    return circuit.values(walker)


def _selected(table: bytes, selectors: list[int], ones: int) -> int:
    """The first selector picks a half of the table, the next a half of that, and so on. Equal parts are done once."""

    @cache
    def part(entries: bytes) -> int:
        if len(entries) == 1:
            return ones * entries[0]
        half = len(entries) // 2
        low, high = part(entries[:half]), part(entries[half:])
        # Of 2^k entries, the k-th selector from the end picks a half.
        selector = selectors[-half.bit_length()]
        return low ^ (selector & (low ^ high))

    return part(table)


def on_lists(
    circuit: Circuit, cell: Callable[[int], Sequence[int]], length: int, states: int
) -> Iterator[Sequence[int]]:
    """The outputs mod `states`. Each value, like `cell(place)`, has a state for each of `length` inputs."""

    def walker(node: Node, value: Callable[[Node], Sequence[int]]) -> Sequence[int]:
        match node:
            case Cell():
                return cell(node.place)
            case Sum() | Product():
                operation = add if isinstance(node, Sum) else mul
                column = value(node.parts[0])
                for part in node.parts[1:]:
                    column = [result % states for result in map(operation, column, value(part))]
                return column
            case Constant():
                return [node.value % states] * length
            case Power():
                return [pow(state, node.exponent, states) for state in value(node.base)]
            case Lookup():
                entries = [0] * length
                for part in node.parts:
                    entries = [entry * states + state for entry, state in zip(entries, value(part), strict=True)]
                return list(map(node.table.__getitem__, entries))
            case _:
                assert_never(node)

    return circuit.values(walker)


def packed(bits: Sequence[int]) -> int:
    """A row of two states as an integer, with its first cell as the top bit."""
    return int(bytes(bits).translate(_TO_DIGITS), 2)


def unpacked(word: int, length: int) -> bytes:
    """The row of `length` cells that is `packed` as this integer."""
    return f"{word:0{length}b}".encode().translate(_TO_BITS)


def fits_a_table(states: int, width: int) -> bool:
    return states <= MAX_TABULATED_STATES and width <= MAX_WIDTH and states**width <= MAX_TABLE


def can_tabulate(circuit: Circuit, states: int, width: int) -> bool:
    """Whether its table is within the limits, and takes no more than a few seconds."""
    if not fits_a_table(states, width):
        return False
    steps: int = states**width
    if states == 2:
        steps //= _BINARY_INPUTS_A_STEP
    return steps * circuit.size <= _MAX_WORK


@lru_cache(maxsize=8)
def tabulated(circuit: Circuit, states: int, width: int, left: int) -> bytes:
    """The table of a circuit with one output, whose places are offsets from -`left` on."""
    entries = states**width

    @cache
    def column(offset: int) -> bytes:
        """The state of this cell in each entry of the table."""
        cells_before = offset + left
        cells_after = width - 1 - cells_before
        lap = b"".join(bytes([state]) * states**cells_after for state in range(states))
        return lap * int(states**cells_before)

    @cache
    def packed_column(offset: int) -> int:
        return packed(column(offset))

    if states == 2:
        return unpacked(next(on_bits(circuit, packed_column, entries)), entries)
    return bytes(next(on_lists(circuit, column, entries, states)))

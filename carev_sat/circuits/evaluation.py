"""The plain value of a formula, at many places at once."""

from collections.abc import Callable, Sequence
from functools import cache, reduce
from operator import add, and_, mul, xor

from carev_sat.circuits.nodes import Node, all_nodes
from carev_sat.notation.digits import spell
from carev_sat.notation.values import Expression
from carev_sat.runtime.limits import MAX_TABLE, MAX_WIDTH

MAX_TABULATED_STATES = 256
_MAX_WORK = 2 * 10**7
_BINARY_PLACES_A_STEP = 500
_TO_BITS = bytes.maketrans(b"01", b"\0\1")


def on_bits(node: Node, cell: Callable[[int], int], length: int) -> int:
    """Mod 2, with `length` places in the bits of an integer."""
    ones = (1 << length) - 1

    def value(node: Node) -> int:
        kind, number, parts = node
        if kind == "cell":
            return cell(number)
        if kind == "const":
            return ones * (number % 2)
        if kind in ("sum", "product"):
            return reduce(xor if kind == "sum" else and_, map(value, parts))
        word = value(parts[0])
        if kind == "power":
            return word if number else ones
        if kind == "rotate":
            return (word << number % length | word >> length - number % length) & ones
        return word << number & ones if number >= 0 else word >> -number

    return value(node)


def on_lists(node: Node, cell: Callable[[int], Sequence[int]], length: int, states: int) -> Sequence[int]:
    kind, number, parts = node
    if kind == "cell":
        return cell(number)
    if kind == "const":
        return [number % states] * length
    column = on_lists(parts[0], cell, length, states)
    if kind == "power":
        return [pow(value, number, states) for value in column]
    for part in parts[1:]:
        values = map(add if kind == "sum" else mul, column, on_lists(part, cell, length, states))
        column = [value % states for value in values]
    return column


def packed(bits: Sequence[int]) -> int:
    return int(spell(bytes(bits)), 2)


def unpacked(word: int, length: int) -> bytes:
    return f"{word:0{length}b}".encode().translate(_TO_BITS)


def can_tabulate(expression: Expression) -> bool:
    states, width = expression.states, expression.width
    if expression.kind != "local" or states > MAX_TABULATED_STATES or width > MAX_WIDTH or states**width > MAX_TABLE:
        return False
    steps: int = states**width // (_BINARY_PLACES_A_STEP if states == 2 else 1)
    return steps * sum(1 for _ in all_nodes(expression.nodes[0])) <= _MAX_WORK


def tabulated(expression: Expression) -> bytes:
    states, width, entries = expression.states, expression.width, expression.states**expression.width

    @cache
    def column(offset: int) -> bytes:
        before = offset + expression.left
        lap = b"".join(bytes([state]) * states ** (width - 1 - before) for state in range(states))
        return lap * int(states**before)

    if states == 2:
        return unpacked(on_bits(expression.nodes[0], cache(lambda offset: packed(column(offset))), entries), entries)
    return bytes(on_lists(expression.nodes[0], column, entries, states))

"""A row with every cell spelled out, and the digits of its states: 0-9, then a-z."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import cast

from carev_sat.runtime.limits import MAX_STATES

# Bytes, or above 36 states a tuple, which is written as numbers.
Row = Sequence[int]
# A block of cells, and how often it is repeated.
Run = tuple[Row, int]

DIGITS = "0123456789abcdefghijklmnopqrstuvwxyz"
TO_TEXT = bytes.maketrans(bytes(range(MAX_STATES)), DIGITS.encode())


def spell(values: Row) -> str:
    if isinstance(values, bytes):
        return values.translate(TO_TEXT).decode()
    return ",".join(map(str, values))


def as_row(values: Iterable[int], states: int) -> Row:
    return bytes(values) if states <= MAX_STATES else tuple(values)


def joined(blocks: Sequence[Row]) -> Row:
    if all(isinstance(block, bytes) for block in blocks):
        return b"".join(cast(Sequence[bytes], blocks))
    return tuple(chain.from_iterable(blocks))


def repeated(block: Row, times: int) -> Row:
    return cast(bytes, block) * times


def row_of(index: int, states: int, length: int) -> Row:
    """The row whose cells are the digits of `index`, for any number of states."""
    return as_row((index // states**place % states for place in reversed(range(length))), states)

"""States as digits: 0-9, then a-z."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import chain
from typing import cast

from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.limits import MAX_STATES

# Bytes, or above 36 states a tuple, which is written as numbers.
Row = Sequence[int]

DIGITS = "0123456789abcdefghijklmnopqrstuvwxyz"
# The ways to write the star of a landscape.
STARS = "*★☆⋆∗✱"
DEFAULT_STATES, DEFAULT_WIDTH = 2, 3
TO_TEXT = bytes.maketrans(bytes(range(MAX_STATES)), DIGITS.encode())
_TO_VALUES = bytes.maketrans((DIGITS + DIGITS.upper()).encode(), bytes(range(MAX_STATES)) * 2)
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0x3000: ord(" ")}
_AROUND = " \t\r\n\xa0\u200b\ufeff'\"`‘’“”"
_DECORATION = re.compile(r"""[\s_,'"`‘’“”\[\](){}\u200b\ufeff]+""")


def spell(values: Row) -> str:
    return values.translate(TO_TEXT).decode() if isinstance(values, bytes) else ",".join(map(str, values))


def as_row(values: Iterable[int], states: int) -> Row:
    return bytes(values) if states <= MAX_STATES else tuple(values)


def joined(blocks: Sequence[Row]) -> Row:
    if all(isinstance(block, bytes) for block in blocks):
        return b"".join(cast(Sequence[bytes], blocks))
    return tuple(chain.from_iterable(blocks))


def repeated(block: Row, times: int) -> Row:
    return cast(bytes, block) * times


def decimal_text(number: int, grouped: bool = False) -> str:
    """Decimal has no cap on the digits that it converts, unlike int."""
    return format(Decimal(number), ",f" if grouped else "f")


def shortened(text: str, limit: int = 64) -> str:
    return text if len(text) <= limit else f"{text[: limit // 2]}...{text[3 - limit // 2 :]}"


def narrowed(text: str) -> str:
    """With full-width characters, as East Asian keyboards type them, in their ASCII form."""
    return text if text.isascii() else text.translate(_FULL_WIDTH)


def unquoted(text: str) -> str:
    """Without the spaces, quotes and trailing comma of pasted source code."""
    return text.strip(_AROUND).rstrip(_AROUND + ",;")


def word_of(index: int, states: int, length: int) -> bytes:
    """The `length` digits of `index`, most significant first."""
    digits = bytearray(length)
    for place in reversed(range(length)):
        index, digits[place] = divmod(index, states)
    return bytes(digits)


def row_of(index: int, states: int, length: int) -> Row:
    return as_row((index // states**place % states for place in reversed(range(length))), states)


def index_of(word: Iterable[int], states: int) -> int:
    index = 0
    for digit in word:
        index = index * states + digit
    return index


def undecorated(text: str) -> str:
    return _DECORATION.sub("", text)


def read_digits(text: str, what: str, states: int = MAX_STATES) -> bytes:
    """The states that undecorated text spells. An error names the position, counted from 1."""
    if text.isascii() and text.isalnum():
        values = text.encode().translate(_TO_VALUES)
        if states == MAX_STATES or max(values) < states:
            return values
    allowed = DIGITS[:states] + DIGITS[:states].upper()
    for position, character in enumerate(text, 1):
        if character not in allowed:
            cause = f"is too large for {states} states" if character in DIGITS else "is not a state"
            raise InputError(f"{quoted(character)} at position {position} of the {what} {cause}")
    raise InputError(f"the {what} is empty")

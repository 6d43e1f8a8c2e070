"""States as digits: 0-9, then a-z."""

import re
from collections.abc import Iterable

from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.limits import MAX_STATES

DIGITS = "0123456789abcdefghijklmnopqrstuvwxyz"
DEFAULT_STATES, DEFAULT_WIDTH = 2, 3
TO_TEXT = bytes.maketrans(bytes(range(MAX_STATES)), DIGITS.encode())
_TO_VALUES = bytes.maketrans((DIGITS + DIGITS.upper()).encode(), bytes(range(MAX_STATES)) * 2)
_DECORATION = re.compile(r"""[\s_,'"`‘’“”\[\](){}\u200b\ufeff]+""")


def spell(values: bytes) -> str:
    return values.translate(TO_TEXT).decode()


def word_of(index: int, states: int, length: int) -> bytes:
    """The `length` digits of `index`, most significant first."""
    digits = bytearray(length)
    for place in reversed(range(length)):
        index, digits[place] = divmod(index, states)
    return bytes(digits)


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

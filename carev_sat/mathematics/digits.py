"""Numbers as their digits in any base, the most significant first."""

from collections.abc import Iterable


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

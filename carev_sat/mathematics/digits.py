"""Numbers as their digits in any base, the most significant first."""

from collections.abc import Iterable


def word_of(index: int, base: int, length: int) -> bytes:
    """The last `length` digits of `index`: 0, 1, 2 for 5 in base 3."""
    digits = bytearray(length)
    for place in reversed(range(length)):
        index, digits[place] = divmod(index, base)
    return bytes(digits)


def index_of(word: Iterable[int], base: int) -> int:
    """The number that has these digits."""
    index = 0
    for digit in word:
        index = index * base + digit
    return index

"""A lookup on a block of k cells, such as an S-box: its d^k entries, with entry 0 first.

An entry's digits in base d are the block's new states, the leftmost on top.
"""

from __future__ import annotations

import re

from carev_sat.model.maps.block import Block, BlockMap
from carev_sat.notation.text.comments import C_COMMENT
from carev_sat.notation.text.digits import unquoted
from carev_sat.notation.text.structure import listed_words
from carev_sat.notation.values import Given, Parsed
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.limits import MAX_STATES, MAX_TABLE, whole_number
from carev_sat.runtime.messages import option

_COMMENT = re.compile(C_COMMENT, re.DOTALL)
# As in `static const uint8_t SBOX[16] = {`.
_DECLARATION = re.compile(r"\s*[A-Za-z_][\w\s:;\[\]]*=")
# As in C's `[16]` and Rust's `[u8; 16]`.
_DECLARED_LENGTH = r"[\[;]\s*([0-9]{1,9})\s*\]"
_MOST_HEX_DIGITS_OF_AN_ENTRY = 5


def read(text: str, given: Given) -> Parsed:
    if given.left is not None:
        raise InputError("a block has no " + option("--left"), mend="leave it out")
    states = whole_number(given.usual_states, "states", 2, MAX_STATES)
    text = _COMMENT.sub(" ", text)
    declared = _DECLARATION.match(text)
    declaration = declared[0] if declared else ""
    entries = _entries(text.removeprefix(declaration), states)
    cells = _cells_for(len(entries), states)
    if cells is None:
        raise InputError(
            f"the block has {len(entries):,} entries, but k cells of {states} states need {states}^k",
            mend="list them all, or give " + option("--states"),
        )
    given.confirm("the block", width=cells)
    _check_the_declared_length(entries, declaration)
    _refuse_a_row_of_inputs(entries, text)
    for position, entry in enumerate(entries):
        if entry >= len(entries):
            raise InputError(f"entry {position} of the block is {entry}, but the last block is {len(entries) - 1}")
    return Parsed(BlockMap(Block(tuple(entries), states, cells)))


def _entries(text: str, states: int) -> list[int]:
    words = listed_words(unquoted(text).lower(), "block")
    if len(words) > MAX_TABLE:
        raise InputError(f"the block has more entries than the limit of {MAX_TABLE:,}")
    if len(words) == 1:
        return _from_hex_digits(words[0], states)
    return _from_list(words)


def _check_the_declared_length(entries: list[int], declaration: str) -> None:
    for length in re.findall(_DECLARED_LENGTH, declaration):
        if int(length) != len(entries):
            cause = f"the block is declared with {length} entries, but has {len(entries):,}"
            raise InputError(cause, mend="list them all")


def _refuse_a_row_of_inputs(entries: list[int], text: str) -> None:
    """Papers print an S-box under a row of its inputs, and the two rows would pass for a block of twice the length."""
    half = len(entries) // 2
    if "\n" in text.strip() and half > 1 and entries[:half] == list(range(half)) and max(entries) < half:
        raise InputError(
            "the block's first half counts from 0, as the inputs do in a table of two rows",
            mend="give the outputs alone, or put one block on one line",
        )


def _cells_for(entries: int, states: int) -> int | None:
    """Return the number of cells of a block with so many entries, or None if there is no such block."""
    for cells in range(1, entries.bit_length()):
        if states**cells == entries:
            return cells
    return None


def _from_list(words: list[str]) -> list[int]:
    """One bare hex letter shows that the whole list is in hex. Otherwise only what starts with 0x is."""
    for position, word in enumerate(words):
        if not re.fullmatch(r"(0x)?[0-9a-f]{1,8}", word):
            raise InputError(
                f"entry {position} of the block, {quoted(word)}, is no number", mend="write it as 12 or 0xc"
            )
    bare = [word for word in words if not word.startswith("0x")]
    base = 10 if all(map(str.isdecimal, bare)) else 16
    # Up to 07, all three bases agree.
    if base == 10 and any(word[0] == "0" and int(word) > 7 for word in bare):
        cause = "the block's entries have leading zeros, and may be hex, octal or decimal"
        raise InputError(cause, mend="put 0x before hex")
    return [int(word, 16 if word.startswith("0x") else base) for word in words]


def _from_hex_digits(word: str, states: int) -> list[int]:
    """Return the entries of a word such as `c56b90ad3ef84712`. Each has as many digits as the last block needs."""
    digits = word.removeprefix("0x")
    if not re.fullmatch("[0-9a-f]+", digits):
        raise InputError(f"{quoted(word)} is no block", mend="write its entries as hex digits, or as a list")
    for size in range(1, _MOST_HEX_DIGITS_OF_AN_ENTRY + 1):
        count, rest = divmod(len(digits), size)
        if not rest and count <= 16**size and _cells_for(count, states):
            return [int(digits[start : start + size], 16) for start in range(0, len(digits), size)]
    # No size fits. The caller refuses these for their number.
    return [int(digit, 16) for digit in digits]

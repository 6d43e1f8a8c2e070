"""Rows as text: digits, numbers above 36 states, `(block)^repeats`, the JSON form of blocks, and hex."""

import re
from collections.abc import Iterable
from typing import SupportsInt

from carev_sat.model.rows.cells import Row, Run, as_row, spell
from carev_sat.model.rows.configuration import Configuration, from_cells, from_runs, runs_of
from carev_sat.notation.sizes import parse_size
from carev_sat.notation.text.digits import narrowed, read_digits, undecorated, unquoted
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.limits import MAX_SPELLED_CELLS, MAX_STATES

# `(01)^500`, and the same in JSON: `["01", 500]` or `[[0, 1], 500]`.
_POWER = re.compile(r"\(([^()]*)\)\^([0-9]+)")
_JSON_BLOCK = re.compile(r'\[\s*(?:"([^"]*)"|\[([^\[\]]*)\])\s*,\s*([0-9]+)\s*\]')
# A cell may take several characters, as in a list.
_LONGEST_TEXT = 4 * MAX_SPELLED_CELLS
_CELLS_OF_A_DIGIT = {"0x": 4, "0b": 1}

ConfigurationLike = Configuration | str | Iterable[int]


def read_configuration(row: ConfigurationLike, states: int, n: int | None = None) -> Configuration:
    """Read text or a sequence of states. `n` is the length of a row in hex, which is otherwise four cells a digit.

    Every row goes through its text, so that its states are checked in one place.
    """
    if isinstance(row, Configuration):
        if not runs_of(row):
            row = from_cells(row.cells())
        text = str(row)
    elif isinstance(row, str):
        text = row
    else:
        text = _spelled(row, states)
    return from_runs(_read_runs(text, states, n))


def _spelled(row: Iterable[int], states: int) -> str:
    if not isinstance(row, Iterable):
        raise InputError("give the configuration as text or a sequence of states", mend="a number loses leading zeros")
    cells = []
    for position, state in enumerate(row, 1):
        if not (isinstance(state, SupportsInt) and 0 <= state < states and state == int(state)):
            raise InputError(f"position {position} of the configuration is not one of {states} states")
        cells.append(int(state))
    return spell(as_row(cells, states))


def _read_runs(text: str, states: int, n: int | None) -> list[Run]:
    if len(text) > _LONGEST_TEXT:
        raise InputError(f"the configuration is longer than the limit of {MAX_SPELLED_CELLS:,} cells")
    text = narrowed(text)
    if states == 2 and unquoted(text)[:2].lower() in _CELLS_OF_A_DIGIT:
        return [(_read_hex(undecorated(text).lower(), n), 1)]
    # The pieces are plain text, and then for each power its block, its repeats and the plain text after it.
    pieces = _POWER.split(_JSON_BLOCK.sub(r"(\1\2)^\3", text))
    repeats_of_powers = pieces[2::3]
    del pieces[2::3]
    read_blocks = _read_numbers if states > MAX_STATES else _read_digits
    blocks = read_blocks(pieces, states)
    runs: list[Run] = [(blocks[0], 1)]
    for block, repeats, plain in zip(blocks[1::2], repeats_of_powers, blocks[2::2], strict=True):
        runs += [(block, parse_size(repeats, "a block's repeats")), (plain, 1)]
    return runs


def _read_digits(texts: list[str], states: int) -> list[Row]:
    """Return the cells of each text. They are read as one, so that an error counts its position from the start."""
    texts = list(map(undecorated, texts))
    cells = read_digits("".join(texts), "configuration", states)
    blocks: list[Row] = []
    start = 0
    for text in texts:
        blocks.append(cells[start : start + len(text)])
        start += len(text)
    return blocks


def _read_numbers(texts: list[str], states: int) -> list[Row]:
    """Return the cells of each text, where a state is a number in decimal."""
    blocks = [re.findall(r"""[^\s,;'"\[\](){}]+""", text) for text in texts]
    words = [word for block in blocks for word in block]
    if not words:
        raise InputError("the configuration is empty")
    for position, word in enumerate(words, 1):
        if not (re.fullmatch("0|[1-9][0-9]{0,19}", word) and int(word) < states):
            raise InputError(
                f"{quoted(word)} at position {position} of the configuration is not one of {states} states",
                mend="above 36 states, write numbers between commas",
            )
    return [tuple(map(int, block)) for block in blocks]


def _read_hex(text: str, n: int | None) -> bytes:
    if not re.fullmatch("0x[0-9a-f]+|0b[01]+", text):
        raise InputError(f"cannot read the configuration {quoted(text)} as a number", mend="write it as 0x1f")
    prefix, digits = text[:2], text[2:]
    value = int(text, 0)
    length = n or len(digits) * _CELLS_OF_A_DIGIT[prefix]
    if length > MAX_SPELLED_CELLS:
        raise InputError(f"a row in hex has a limit of {MAX_SPELLED_CELLS:,} cells")
    if value.bit_length() > length:
        raise InputError(f"the configuration has {value.bit_length():,} bits, but n is {length:,}")
    return read_digits(f"{value:0{length}b}", "configuration")

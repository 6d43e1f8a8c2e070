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

_POWER = re.compile(r"\(([^()]*)\)\^([0-9]+)")
_JSON_BLOCK = re.compile(r'\[\s*(?:"([^"]*)"|\[([^\[\]]*)\])\s*,\s*([0-9]+)\s*\]')


ConfigurationLike = Configuration | str | Iterable[int]


def read_configuration(row: ConfigurationLike, states: int, n: int | None = None) -> Configuration:
    """Read text or a sequence of states. `n` is the length of a row in hex."""
    if isinstance(row, Configuration):
        row = str(row if runs_of(row) else from_cells(row.cells()))
    return from_runs(_read_runs(row if isinstance(row, str) else _spelled(row, states), states, n))


def _spelled(row: Iterable[int], states: int) -> str:
    if not isinstance(row, Iterable):
        raise InputError("give the configuration as text or a sequence of states; a number loses leading zeros")
    cells = []
    for position, state in enumerate(row, 1):
        if not (isinstance(state, SupportsInt) and 0 <= state < states and state == int(state)):
            raise InputError(f"position {position} of the configuration is not one of {states} states")
        cells.append(int(state))
    return spell(as_row(cells, states))


def _read_runs(text: str, states: int, n: int | None) -> list[Run]:
    """`n` is the length of a row in hex, which is otherwise four cells a digit."""
    if len(text) > 4 * MAX_SPELLED_CELLS:
        raise InputError(f"the configuration is longer than the limit of {MAX_SPELLED_CELLS:,} cells")
    text = narrowed(text)
    if states == 2 and unquoted(text)[:2].lower() in ("0x", "0b"):
        return [(_read_hex(undecorated(text).lower(), n), 1)]
    # Plain text and powers alternate: text, block, repeats, text, ...
    pieces = _POWER.split(_JSON_BLOCK.sub(r"(\1\2)^\3", text))
    texts = [piece for index, piece in enumerate(pieces) if index % 3 != 2]
    blocks = _read_numbers(texts, states) if states > MAX_STATES else _read_digits(texts, states)
    return [
        (block, parse_size(pieces[index // 2 * 3 + 2], "a block's repeats") if index % 2 else 1)
        for index, block in enumerate(blocks)
    ]


def _read_digits(texts: list[str], states: int) -> list[Row]:
    texts = list(map(undecorated, texts))
    values, start, blocks = read_digits("".join(texts), "configuration", states), 0, list[Row]()
    for text in texts:
        blocks.append(values[start : (start := start + len(text))])
    return blocks


def _read_numbers(texts: list[str], states: int) -> list[Row]:
    blocks = [re.findall(r"""[^\s,;'"\[\](){}]+""", text) for text in texts]
    words = [word for block in blocks for word in block]
    if not words:
        raise InputError("the configuration is empty")
    for position, word in enumerate(words, 1):
        if not (re.fullmatch("0|[1-9][0-9]{0,19}", word) and int(word) < states):
            raise InputError(
                f"{quoted(word)} at position {position} of the configuration is not one of {states} states; "
                "above 36 states, write numbers between commas"
            )
    return [tuple(map(int, block)) for block in blocks]


def _read_hex(text: str, n: int | None) -> bytes:
    if not re.fullmatch("0x[0-9a-f]+|0b[01]+", text):
        raise InputError(f"cannot read the configuration {quoted(text)} as a number; write it as 0x1f")
    value, length = int(text, 0), n or (len(text) - 2) * (4 if text[1] == "x" else 1)
    if length > MAX_SPELLED_CELLS:
        raise InputError(f"a row in hex has a limit of {MAX_SPELLED_CELLS:,} cells")
    if value.bit_length() > length:
        raise InputError(f"the configuration has {value.bit_length():,} bits, but n is {length:,}")
    return read_digits(f"{value:0{length}b}", "configuration")

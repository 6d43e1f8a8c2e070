"""Numbered lines, and the records that every layout of a file makes of them."""

from collections.abc import Iterator
from typing import TextIO

from carev_sat.files.text import is_a_fence
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_TEXT

# Beside white space: a byte order mark, a no-break space, a space of no width, and the end of a file in DOS.
BLANK = " \t\r\n\ufeff\xa0\u200b\x1a"
COLUMNS = ("rule", "n", "states", "width", "left", "boundary", "cells", "formula", "map")
# The values of all columns after the first, for a record that has only a rule.
NO_OTHER_VALUES = ("",) * (len(COLUMNS) - 1)

# A line number with its text, or with the reason why it cannot be read.
Line = tuple[int, str | InputError]
# A line number, with the values of COLUMNS ("" where there is none) or the reason why they cannot be read.
Record = tuple[int, tuple[str, ...] | InputError]


def numbered_lines(text: TextIO) -> Iterator[Line]:
    """The lines, from 1. One that is too long is an error, and is skipped without being held in memory."""
    number = 0
    while line := text.readline(MAX_TEXT):
        number += 1
        if len(line) < MAX_TEXT:
            yield number, line
            continue
        yield number, InputError(f"the line is longer than the limit of {MAX_TEXT:,} characters")
        while line and not line.endswith("\n"):
            line = text.readline(MAX_TEXT)


def is_skipped(line: str) -> bool:
    """Whether the line is empty, a comment, or a fence of Markdown."""
    return line.lstrip(BLANK)[:1] in ("", "#") or is_a_fence(line)

"""What a spreadsheet does to a rule that it takes for a number."""

import re

from carev_sat.model.rows.cells import spell
from carev_sat.runtime.errors import InputError, quoted

_SCIENTIFIC = re.compile(r"[0-9]([.,][0-9]+[eE]\+?|[eE]\+)[0-9]+")
SPREADSHEET_DIGITS = 15
ROUNDED_ZEROS = 8
ZERO_TAIL = "0" * ROUNDED_ZEROS


def refuse_exponent(text: str) -> None:
    if _SCIENTIFIC.fullmatch(text.strip()):
        raise InputError(
            f"{quoted(text)} is a rule that a spreadsheet turned into a number, and its digits are lost; "
            "enter it again in a column formatted as text"
        )


def looks_rounded(text: str, states: int) -> bool:
    """Whether a table shows the zeros that a spreadsheet leaves after the 15 digits that it keeps.

    A short tail of zeros, or no more zeros than balance allows, is too common to be a sign.
    """
    return (
        len(text) >= SPREADSHEET_DIGITS + ROUNDED_ZEROS
        and 0 < len(text.rstrip("0")) <= SPREADSHEET_DIGITS
        and text[0] != "0"
        and text.isdecimal()
        and text.count("0") * states > len(text)
    )


def marked_if_rounded(text: str, states: int) -> str:
    """An underscore shows that a table's tail of zeros is meant."""
    return f"{text[0]}_{text[1:]}" if looks_rounded(text, states) else text


def list_entry(table: bytes, states: int) -> str:
    """The table as a line of a rule file."""
    return marked_if_rounded(spell(table[::-1]), states)

"""What a spreadsheet does to a rule that it takes for a number."""

import re

from carev_sat.model.rows.cells import spell
from carev_sat.runtime.errors import InputError, quoted

_SCIENTIFIC = re.compile(r"[0-9]([.,][0-9]+[eE]\+?|[eE]\+)[0-9]+")
# A spreadsheet keeps so many digits of a number, and puts zeros for the rest.
SPREADSHEET_DIGITS = 15
# The shortest run of final zeros that is taken for a sign of that.
ZERO_TAIL = "0" * 8


def refuse_exponent(text: str) -> None:
    """Refuse text such as `1.2012E+26`."""
    if _SCIENTIFIC.fullmatch(text.strip()):
        raise InputError(
            f"{quoted(text)} is a rule that a spreadsheet turned into a number, and its digits are lost",
            mend="enter it again in a column formatted as text",
        )


def looks_rounded(text: str, states: int) -> bool:
    """Return whether a table shows the zeros that a spreadsheet leaves after the 15 digits that it keeps.

    A short tail of zeros, or no more zeros than balance allows, is too common to be a sign.
    """
    return (
        len(text) >= SPREADSHEET_DIGITS + len(ZERO_TAIL)
        and 0 < len(text.rstrip("0")) <= SPREADSHEET_DIGITS
        and text[0] != "0"
        and text.isdecimal()
        and text.count("0") * states > len(text)
    )


def marked_if_rounded(text: str, states: int) -> str:
    """Return the table, with an underscore in it if it `looks_rounded`. That shows that its zeros are meant."""
    if looks_rounded(text, states):
        return f"{text[0]}_{text[1:]}"
    return text


def list_entry(table: bytes, states: int) -> str:
    """Return the table as a line of a rule file."""
    return marked_if_rounded(spell(table[::-1]), states)

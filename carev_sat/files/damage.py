"""What a spreadsheet does to a rule that it takes for a number: it rounds it, and drops its leading zeros.

The result is often another valid rule. So a row that shows such traces is refused, and never mended.
"""

import re

from carev_sat.files.lines import Record
from carev_sat.notation.forms.number import is_bare_number
from carev_sat.notation.text.spreadsheets import SPREADSHEET_DIGITS, looks_rounded
from carev_sat.rules.rule import Rule
from carev_sat.runtime.errors import InputError, quoted

_AS_TEXT = "enter it again in a column formatted as text"
_FLOAT_TAIL = re.compile(r"(?<=[0-9])\.0+$")
# A Wolfram number is taken for rounded if so many zeros follow the digits that a spreadsheet keeps.
_TELLING_ZEROS = 3
# The shortest table has 2 states at width 2. With fewer digits, a text reads as a Wolfram number.
_SHORTEST_TABLE = 4


def without_marks(text: str) -> str:
    """`="0011"` and `'0011` are how a spreadsheet is told to keep text, and `45.0` is how it may save a number."""
    text = text.removeprefix("=")
    # A lone quote at the end stays, as it may be the prime of a formula.
    if text.startswith(('"', "'")):
        text = text.strip("\"'")
    return _FLOAT_TAIL.sub("", text)


def refuse_a_damaged_number(text: str, form: str | None, n: int | None) -> None:
    """For a text that was read as a Wolfram number or a mask. One with a leading zero was never held as a number."""
    if not text.isdecimal() or text[0] == "0":
        return
    if form == "number":
        is_long = len(text) >= SPREADSHEET_DIGITS + _TELLING_ZEROS
        if is_long and len(text.rstrip("0")) <= SPREADSHEET_DIGITS:
            raise _rounded(text)
    elif form == "mask":
        if n is not None and n > len(text):
            raise InputError(f"the mask {quoted(text)} is shorter than n, so leading zeros may be lost", mend=_AS_TEXT)
        if looks_rounded(text, 2):
            raise _rounded(text)


def refuse_a_rounded_table(text: str, rule: Rule) -> None:
    if looks_rounded(text, rule.states) and len(text) == len(rule.table):
        raise _rounded(text)


def refuse_a_table_cut_short(text: str, has_a_width: bool) -> None:
    """For a text of one of the `doubtful_lengths`. A width settles the doubt for a table, but not for a number."""
    if text[0] != "1" or not _is_binary(text):
        return
    if len(text) < _SHORTEST_TABLE:
        otherwise = f"write W{text} for the Wolfram number"
    elif not has_a_width:
        otherwise = "give its width"
    else:
        return
    cause = f"{text} may be a table whose leading zeros a spreadsheet dropped"
    raise InputError(cause, mend=f"{_AS_TEXT}, or {otherwise}")


def doubtful_lengths(records: list[Record]) -> frozenset[int]:
    """The lengths at which a string of 0s and 1s, readable as it stands, may be a binary table cut short.

    The file's other rows tell: `101` among tables of 8 digits was probably `00000101`, but not beside `30` and `45`.
    """
    texts = [values[0] for _, values in records if not isinstance(values, InputError) and values[0].isdecimal()]
    keeps_leading_zeros = any(len(text) > 1 and text[0] == "0" for text in texts)
    if keeps_leading_zeros:
        return frozenset()
    has_tables = any(len(text) > _SHORTEST_TABLE and _is_binary(text) for text in texts)
    has_numbers = any(is_bare_number(text) and not _is_binary(text) for text in texts)
    if has_tables and not has_numbers:
        return frozenset(range(1, _SHORTEST_TABLE + 1))
    if has_tables or len(texts) == 1:
        return frozenset([_SHORTEST_TABLE])
    return frozenset()


def _is_binary(text: str) -> bool:
    return not text.strip("01")


def _rounded(text: str) -> InputError:
    return InputError(
        f"{quoted(text)} has only zeros after its 15th digit, as when a spreadsheet rounds a number",
        mend=f"{_AS_TEXT}, or if the zeros are meant, write it with an underscore",
    )

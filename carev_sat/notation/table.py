"""Rules and rows as text. A table is held with f[0] first, and written with f[0] last."""

import re
from decimal import Decimal
from functools import lru_cache

from carev_sat.notation.digits import DEFAULT_STATES, DEFAULT_WIDTH, DIGITS, read_digits, spell, undecorated, word_of
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.limits import MAX_STATES, MAX_TEXT, MAX_WIDTH, table_length, whole_number

_SCIENTIFIC = re.compile(r"[0-9]([.,][0-9]+[eE]\+?|[eE]\+)[0-9]+")
_WOLFRAM = re.compile(r"(?:w|rule)([0-9]+)", re.IGNORECASE)
_MAX_WOLFRAM_DIGITS = 10_000
_SPREADSHEET_DIGITS = 15
ROUNDED_ZEROS = 8


def read_rule(text: str, states: int | None, width: int | None) -> tuple[bytes, int, int]:
    """The table, states and width that a table or a Wolfram number stands for."""
    if len(text) > MAX_TEXT:
        raise InputError(f"the rule is longer than the limit of {MAX_TEXT:,} characters")
    if not text.isalnum():
        if _SCIENTIFIC.fullmatch(text.strip()):
            raise InputError(
                f"{quoted(text)} is a rule that a spreadsheet turned into a number, and its digits are lost; "
                "enter it again in a column formatted as text"
            )
        text = undecorated(text)
    values = read_digits(text, "rule")
    if text[0] > "9" and (wolfram := _WOLFRAM.fullmatch(text)) and not _is_table_length(text, states):
        if len(text) > _MAX_WOLFRAM_DIGITS:
            raise InputError(f"a Wolfram number has at most {_MAX_WOLFRAM_DIGITS:,} digits; give the table")
        # Decimal has no cap on the digits that it converts, unlike int.
        return read_wolfram(int(Decimal(wolfram[1])), states, width)
    if len(text) <= 3 and is_bare_number(text):
        return read_wolfram(int(text), states, width)
    shape = _table_shape(len(values), max(values), states, width)
    if shape is None:
        raise _misfit(text, max(values), states, width)
    return values[::-1], shape[0], shape[1]


def is_bare_number(text: str) -> bool:
    return len(text) <= 3 and text.isdecimal() and int(text) <= 255 and str(int(text)) == text


def looks_like_a_rule(text: str) -> bool:
    """Whether a line is data and not a title. A year is neither a table nor an elementary rule."""
    try:
        read_rule(text.strip(), None, None)
    except InputError:
        return False
    return not undecorated(text).lower().startswith("rule")


def looks_rounded(text: str, states: int) -> bool:
    """Whether a table shows the zeros that a spreadsheet leaves after the 15 digits that it keeps.

    A short tail of zeros, or no more zeros than balance allows, is too common to be a sign.
    """
    return (
        len(text) >= _SPREADSHEET_DIGITS + ROUNDED_ZEROS
        and 0 < len(text.rstrip("0")) <= _SPREADSHEET_DIGITS
        and text[0] != "0"
        and text.isdecimal()
        and text.count("0") * states > len(text)
    )


def list_entry(table: bytes, states: int) -> str:
    """The table as a line of a rule file. An underscore shows that a tail of zeros is meant."""
    text = spell(table[::-1])
    return f"{text[0]}_{text[1:]}" if looks_rounded(text, states) else text


def read_wolfram(number: int, states: int | None, width: int | None) -> tuple[bytes, int, int]:
    states = DEFAULT_STATES if states is None else states
    width = DEFAULT_WIDTH if width is None else width
    length = table_length(states, width)
    number = whole_number(number, "a Wolfram number", 0)
    if number.bit_length() >= length and number >= states**length:
        largest = states**length - 1 if length < 40 else f"{states}^{length} - 1"
        raise InputError(
            f"the rule number is too large for {states} states at width {width}, whose last rule is "
            f"{largest}; give --states or --width"
        )
    used = min(length, number.bit_length())
    return word_of(number, states, used)[::-1].ljust(length, b"\0"), states, width


def _is_table_length(text: str, states: int | None) -> bool:
    """With more than 27 states, `r` and `w` are digits, and a table may start with one."""
    return states is not None and states > DIGITS.index(text[0].lower()) and len(text) == states**2


def shapes_of_length(length: int, states: int | None, width: int | None) -> list[tuple[int, int]]:
    """The (states, width) pairs whose tables have this length, among those that the caller allows."""
    all_states = range(2, MAX_STATES + 1) if states is None else [whole_number(states, "states", 2, MAX_STATES)]
    widths = range(2, MAX_WIDTH + 1) if width is None else [whole_number(width, "width", 2, MAX_WIDTH)]
    return [(d, m) for d in all_states for m in widths if d**m == length]


@lru_cache(maxsize=256)
def _table_shape(length: int, largest: int, states: int | None, width: int | None) -> tuple[int, int] | None:
    fits = [(d, m) for d, m in shapes_of_length(length, states, width) if d > largest]
    if states is None and width is None:
        # A table that leaves its top state unused is read only at the usual width. Otherwise a 3-state
        # table that lost two leading zeros would pass for one of 5 states and width 2.
        fits = [(d, m) for d, m in fits if d == max(largest + 1, 2) or m == DEFAULT_WIDTH]
    return fits[0] if fits else None


def _misfit(text: str, largest: int, states: int | None, width: int | None) -> InputError:
    """Why the text is no table, and what was expected."""
    length = len(text)
    if states is not None and width is not None:
        table_length(states, width)
    small = [(d, m) for d, m in shapes_of_length(length, states, width) if d <= largest]
    mend = "write a Wolfram number with a W in front, as in W270361043509 --states 3"
    if length <= 3 and text.isdecimal():
        return InputError(f"{text} is no table, and a bare number must be from 0 to 255 with no leading zero\n{mend}")
    if small:
        d, m = min(small, key=lambda shape: abs(shape[1] - DEFAULT_WIDTH))
        position = next(i for i, digit in enumerate(text.lower()) if DIGITS.index(digit) >= d)
        return InputError(
            f"digit {text[position]} at position {position + 1} of the rule is too large for {d} states "
            f"(a table of {length} digits, width {m})\n{mend}"
        )
    d = states or max(largest + 1, 2)
    m = width or min(range(DEFAULT_WIDTH, MAX_WIDTH + 1), key=lambda m: abs(d**m - length))
    lost = ", so a digit or leading zero may be lost" if length < d**m else ""
    return InputError(
        f"the rule has {length} digits, but a table of {d} states and width {m} has {d**m}{lost}\n"
        f"for another shape give --states and --width; {mend}"
    )

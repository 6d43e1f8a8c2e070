"""Wolfram's number for a rule: its table, read as a number in base d."""

import re
from decimal import Decimal

from carev_sat.circuits.tables import Table
from carev_sat.mathematics.digits import index_of, word_of
from carev_sat.model.maps.tables import table_map
from carev_sat.model.rows.cells import DIGITS
from carev_sat.notation.text.digits import undecorated, unquoted
from carev_sat.notation.text.spreadsheets import refuse_exponent
from carev_sat.notation.text.structure import flat_items
from carev_sat.notation.values import Given, Note, Parsed
from carev_sat.runtime.display import decimal_text
from carev_sat.runtime.errors import InputError, Kind, quoted
from carev_sat.runtime.limits import table_length, whole_number
from carev_sat.runtime.messages import option

MAX_DIGITS = 10_000
# A decimal digit holds less than 4 bits, so the number of a longer table is not even worked out.
_LONGEST_TABLE_WRITTEN = 4 * MAX_DIGITS
# For a table of this length or more, a message gives the last rule as a power.
_LONG_TABLE = 40
_LAST_ELEMENTARY_RULE = 255
# No program wraps a number at a shorter line than this.
_SHORTEST_WRAPPED_LINE = 60
# White space between two digits, with any quotes around it.
_GAP = re.compile(r"""(?<=[0-9])[\s'"]*\s[\s'"]*(?=[0-9])""")
_NUMBER = re.compile(r"(w|rule)?(?P<digits>[0-9]+)", re.IGNORECASE)
_IN_THOUSANDS = re.compile(r"(w|rule)?\s*[1-9][0-9]{0,2}(,\s*[0-9]{3})+", re.IGNORECASE)
_BITS_TO_VALUES = bytes.maketrans(b"01", b"\0\1")

# For messages about several numbers that were given as one rule.
AS_CELLS = option("--as", "cells") + " for one rule a cell"


def read(text: str, given: Given) -> Parsed:
    number = read_integer(text, "a Wolfram number")
    return Parsed(table_map(table_of(number, given)), gap_notes(text))


def write(table: Table) -> str:
    if len(table.outputs) <= _LONGEST_TABLE_WRITTEN:
        text = decimal_text(index_of(reversed(table.outputs), table.states))
        if len(text) <= MAX_DIGITS:
            return text
    raise InputError(f"its Wolfram number passes the limit of {MAX_DIGITS:,} digits")


def read_integer(text: str, what: str) -> int:
    """Return the number in text such as `30`, `Rule 30`, `W1,234` or `0x1e`. An error names `what` was expected."""
    if not text.isalnum():
        refuse_exponent(text)
        _refuse_several_numbers(text)
    bare = undecorated(text).lower()
    if len(bare) > MAX_DIGITS:
        raise InputError(f"{what} is longer than the limit of {MAX_DIGITS:,} digits", mend="give the table")
    if re.fullmatch(r"0x[0-9a-f]+|0b[01]+", bare):
        return int(bare, 0)
    match = _NUMBER.fullmatch(bare)
    if not match:
        raise InputError(f"{quoted(text)} is not {what}", mend="write its decimal digits")
    # Decimal has no cap on the digits that it converts, unlike int.
    return int(Decimal(match["digits"]))


def _refuse_several_numbers(text: str) -> None:
    """Commas may only part the thousands, and line breaks may only wrap a long number."""
    items = [item for item in flat_items(text, "rule") if undecorated(item)]
    if len(items) > 1 and not _IN_THOUSANDS.fullmatch(unquoted(text)):
        raise InputError(
            f"{quoted(text)} is several items, which never join into one number",
            advice="give " + AS_CELLS + ", or write {30, 2, 1} for a number with its states and radius",
        )
    lines = [line for line in map(undecorated, text.splitlines()) if re.search("[0-9]", line)]
    if any(len(line) < _SHORTEST_WRAPPED_LINE for line in lines[:-1]):
        raise InputError(
            f"{quoted(text)} is several lines, which never join into one number",
            mend="give " + option("--file"),
            kind=Kind.SUGGESTS_A_FILE,
        )


def gap_notes(text: str) -> tuple[Note, ...]:
    """Return a note if the digits have a space or a line break among them, unless those part the thousands."""
    if text.isalnum() or not _GAP.search(text):
        return ()
    if _IN_THOUSANDS.fullmatch(_GAP.sub(",", unquoted(text))):
        return ()
    others = "give " + AS_CELLS + ", or " + option("--file") + " for a rule on each line"
    return (Note("lines", f"the digits of {quoted(text)} were joined into one number; " + others),)


def table_of(number: int, given: Given) -> Table:
    """Return the table whose entry i is digit i of the number in base d, counted from the lowest."""
    states, width = given.usual_states, given.usual_width
    length = table_length(states, width)
    number = whole_number(number, "a Wolfram number", 0)
    # The first test spares most numbers the power, which may be huge.
    if number.bit_length() >= length and number >= states**length:
        raise _too_large(states, width)
    if states == 2:
        digits = f"{number:b}".encode().translate(_BITS_TO_VALUES)
    else:
        digits = word_of(number, states, min(length, number.bit_length()))
    return Table(digits[::-1].ljust(length, b"\0"), states, width, given.left)


def _too_large(states: int, width: int) -> InputError:
    length = table_length(states, width)
    last_rule = f"{states}^{length} - 1"
    if length < _LONG_TABLE:
        last_rule = str(states**length - 1)
    return InputError(
        f"the rule number is too large for {states} states at width {width}, whose last rule is {last_rule}",
        mend="give " + option("--states") + " or " + option("--width"),
    )


def is_bare_number(text: str) -> bool:
    """Return whether the text is a number from 0 to 255, with no leading zero and nothing around it."""
    if not (len(text) <= 3 and text.isascii() and text.isdecimal()):
        return False
    number = int(text)
    return number <= _LAST_ELEMENTARY_RULE and str(number) == text


def is_marked(text: str, given: Given) -> bool:
    """Return whether the text is an elementary rule's number, or has a W or `rule` in front."""
    bare = text if text.isalnum() else undecorated(text)
    # Letters come after the digits in ASCII, so this text has no letter in front.
    if bare[:1] <= "9":
        return is_bare_number(bare)
    if not _NUMBER.fullmatch(bare):
        return False
    # With more than 27 states, `r` and `w` are digits, and a table may start with one.
    states = given.states
    may_be_a_table = isinstance(states, int) and states > DIGITS.index(bare[0].lower()) and len(bare) == states**2
    return not may_be_a_table


def cannot_be_a_table(text: str, given: Given) -> bool:
    """Return whether the caller gave a shape, and the text is a number with a digit that is no state."""
    has_shape = given.states is not None or given.width is not None
    if not (has_shape and re.fullmatch(r"[1-9][0-9_]*", text)):
        return False
    largest_digit = int(max(text.replace("_", "")))
    return largest_digit >= given.usual_states

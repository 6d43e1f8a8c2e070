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
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.limits import table_length, whole_number

MAX_DIGITS = 10_000
# No program wraps a number at a shorter line than this.
_SHORTEST_WRAPPED_LINE = 60
_GAP = re.compile(r"""(?<=[0-9])[\s'"]*\s[\s'"]*(?=[0-9])""")
_NUMBER = re.compile(r"(w|rule)?([0-9]+)", re.IGNORECASE)
_IN_THOUSANDS = re.compile(r"(w|rule)?\s*[1-9][0-9]{0,2}(,\s*[0-9]{3})+", re.IGNORECASE)


def read(text: str, given: Given) -> Parsed:
    return Parsed(table_map(table_of(read_integer(text, "a Wolfram number"), given)), gap_notes(text))


def write(table: Table) -> str:
    if len(table.outputs) <= 4 * MAX_DIGITS:
        text = decimal_text(index_of(reversed(table.outputs), table.states))
        if len(text) <= MAX_DIGITS:
            return text
    raise InputError(f"its Wolfram number passes the limit of {MAX_DIGITS:,} digits")


def read_integer(text: str, what: str) -> int:
    if not text.isalnum():
        refuse_exponent(text)
        if sum(map(bool, map(undecorated, flat_items(text, "rule")))) > 1 and not _IN_THOUSANDS.fullmatch(
            unquoted(text)
        ):
            raise InputError(
                f"{quoted(text)} is several items, which never join into one number\n"
                "give --as cells for one rule a cell, or write {30, 2, 1} for a number with its states and radius"
            )
        lines = [line for line in map(undecorated, text.splitlines()) if re.search("[0-9]", line)]
        if any(len(line) < _SHORTEST_WRAPPED_LINE for line in lines[:-1]):
            raise InputError(f"{quoted(text)} is several lines, which never join into one number; give --file")
    bare = undecorated(text).lower()
    if len(bare) > MAX_DIGITS:
        raise InputError(f"{what} is longer than the limit of {MAX_DIGITS:,} digits; give the table")
    if re.fullmatch(r"0x[0-9a-f]+|0b[01]+", bare):
        return int(bare, 0)
    if not (match := _NUMBER.fullmatch(bare)):
        raise InputError(f"{quoted(text)} is not {what}; write its decimal digits")
    # Decimal has no cap on the digits that it converts, unlike int.
    return int(Decimal(match[2]))


def gap_notes(text: str) -> tuple[Note, ...]:
    """For digits with a space or a line break among them, unless those part the thousands."""
    if text.isalnum() or not _GAP.search(text) or _IN_THOUSANDS.fullmatch(_GAP.sub(",", unquoted(text))):
        return ()
    others = "give --as cells for one rule a cell, or --file for a rule on each line"
    return (Note("lines", f"the digits of {quoted(text)} were joined into one number; {others}"),)


def table_of(number: int, given: Given) -> Table:
    states, width = given.usual_states, given.usual_width
    length = table_length(states, width)
    number = whole_number(number, "a Wolfram number", 0)
    if number.bit_length() >= length and number >= states**length:
        largest = states**length - 1 if length < 40 else f"{states}^{length} - 1"
        raise InputError(
            f"the rule number is too large for {states} states at width {width}, whose last rule is "
            f"{largest}; give --states or --width"
        )
    if states == 2:
        digits = f"{number:b}".encode().translate(bytes.maketrans(b"01", b"\0\1"))
    else:
        digits = word_of(number, states, min(length, number.bit_length()))
    return Table(digits[::-1].ljust(length, b"\0"), states, width, given.left)


def is_bare_number(text: str) -> bool:
    return len(text) <= 3 and text.isascii() and text.isdecimal() and int(text) <= 255 and str(int(text)) == text


def is_marked(text: str, given: Given) -> bool:
    """Whether the text is an elementary rule's number, or has a W in front."""
    bare = text if text.isalnum() else undecorated(text)
    if bare[:1] <= "9":
        return is_bare_number(bare)
    if not _NUMBER.fullmatch(bare):
        return False
    # With more than 27 states, `r` and `w` are digits, and a table may start with one.
    states = given.states
    return not (isinstance(states, int) and states > DIGITS.index(bare[0].lower()) and len(bare) == states**2)


def cannot_be_a_table(text: str, given: Given) -> bool:
    """Whether the caller gave a shape, and the text is a number with a digit that is no state."""
    has_shape = given.states is not None or given.width is not None
    is_number = re.fullmatch(r"[1-9][0-9_]*", text)
    return bool(has_shape and is_number) and int(max(text.replace("_", ""))) >= given.usual_states

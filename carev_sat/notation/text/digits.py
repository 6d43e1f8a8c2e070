"""Reading digits, and stripping what people paste around them."""

import re

from carev_sat.model.rows.cells import DIGITS
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.limits import MAX_STATES

# The ways to write the star of a landscape.
STARS = "*★☆⋆∗✱"
DEFAULT_STATES = 2
DEFAULT_WIDTH = 3
_TO_VALUES = bytes.maketrans((DIGITS + DIGITS.upper()).encode(), bytes(range(MAX_STATES)) * 2)
# Unicode has a full-width copy of each visible ASCII character at a fixed distance, and a full-width space.
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0x3000: ord(" ")}
_AROUND = " \t\r\n\xa0\u200b\ufeff'\"`‘’“”"
_DECORATION = re.compile(r"""[\s_,'"`‘’“”\[\](){}\u200b\ufeff]+""")


def narrowed(text: str) -> str:
    """Return the text with its full-width characters, as East Asian keyboards type them, in their ASCII form."""
    if text.isascii():
        return text
    return text.translate(_FULL_WIDTH)


def unquoted(text: str) -> str:
    """Return the text without the spaces, quotes and trailing comma that stand around it in pasted source code."""
    return text.strip(_AROUND).rstrip(_AROUND + ",;")


def undecorated(text: str) -> str:
    """Return the text with no space, underscore, comma, quote or bracket anywhere: `[1, 0_1]` becomes `101`."""
    return _DECORATION.sub("", text)


def read_digits(text: str, what: str, states: int = MAX_STATES) -> bytes:
    """Return the states that undecorated text spells. An error names `what` it is, and the position, counted from 1."""
    if text.isascii() and text.isalnum():
        values = text.encode().translate(_TO_VALUES)
        if states == MAX_STATES or max(values) < states:
            return values
    allowed = DIGITS[:states] + DIGITS[:states].upper()
    for position, character in enumerate(text, 1):
        if character not in allowed:
            cause = f"is too large for {states} states" if character in DIGITS else "is not a state"
            raise InputError(f"{quoted(character)} at position {position} of the {what} {cause}")
    raise InputError(f"the {what} is empty")

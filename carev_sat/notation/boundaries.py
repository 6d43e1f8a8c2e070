"""Reading a boundary: a name, or `fixed:A,B`."""

import re

from carev_sat.model.boundary import Boundary
from carev_sat.model.rows.cells import DIGITS
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.messages import option

_FIXED = re.compile(r"fixed:([0-9]{1,20}|[a-z]),([0-9]{1,20}|[a-z])")
_NAMED = ("periodic", "null", "reflective", "adiabatic")
_OTHER_NAMES_OF_NULL = ("zero", "zeropad", "zero-pad", "zero_pad")
_AMBIGUOUS = ("reflexive", "reflect")


def is_open(boundary: str) -> bool:
    """Return whether the text names anything but a ring. Only `parse_boundary` checks that it names a boundary."""
    return _plain(boundary) != "periodic"


def parse_boundary(text: str, states: int) -> Boundary:
    name = _plain(text)
    if name in _NAMED:
        return Boundary(name)
    if name in _OTHER_NAMES_OF_NULL:
        return Boundary("null")
    if name in _AMBIGUOUS:
        choices = option("--boundary", "reflective") + " for c b | a b c, or adiabatic for a a | a b c"
        raise InputError(
            f"programs differ on what {quoted(text)} means", mend="left of the cells a b c, give " + choices
        )
    match = _FIXED.fullmatch(name)
    if not match:
        raise InputError(f"unknown boundary {quoted(text)}", mend=f"choose from {', '.join(_NAMED)} or fixed:A,B")
    left, right = map(_state_of, match.groups())
    if max(left, right) >= states:
        raise InputError(f"the boundary state {max(left, right)} is too large for {states} states")
    return Boundary("fixed", (left, right))


def _plain(text: str) -> str:
    """Return the text in lower case, with no spaces."""
    return "".join(str(text).lower().split())


def _state_of(word: str) -> int:
    """Return the state that a number, or a letter as in a table, stands for."""
    if word.isdecimal():
        return int(word)
    return DIGITS.index(word)

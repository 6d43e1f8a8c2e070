"""Reading a boundary: a name, or `fixed:A,B`."""

import re

from carev_sat.model.boundary import Boundary
from carev_sat.model.rows.cells import DIGITS
from carev_sat.runtime.errors import InputError, quoted

_FIXED = re.compile(r"fixed:([0-9]{1,20}|[a-z]),([0-9]{1,20}|[a-z])")
_NAMED = ("periodic", "null", "reflective", "adiabatic")
_NULL = ("zero", "zeropad", "zero-pad", "zero_pad")
_MIRRORS = ("reflexive", "reflect")


def is_open(boundary: str) -> bool:
    """Whether the text names anything but a ring. `parse_boundary` checks it."""
    return "".join(str(boundary).lower().split()) != "periodic"


def parse_boundary(text: str, states: int) -> Boundary:
    name = "".join(str(text).lower().split())
    if name in _NAMED or name in _NULL:
        return Boundary("null" if name in _NULL else name)
    if name in _MIRRORS:
        raise InputError(
            f"programs differ on what {quoted(text)} means; left of the cells a b c, give --boundary reflective "
            "for c b | a b c, or adiabatic for a a | a b c"
        )
    match = _FIXED.fullmatch(name)
    if not match:
        raise InputError(f"unknown boundary {quoted(text)}; choose from {', '.join(_NAMED)} or fixed:A,B")
    left, right = (int(value) if value.isdecimal() else DIGITS.index(value) for value in match.groups())
    if max(left, right) >= states:
        raise InputError(f"the boundary state {max(left, right)} is too large for {states} states")
    return Boundary("fixed", (left, right))

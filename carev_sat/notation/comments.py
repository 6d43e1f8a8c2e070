"""Telling a `//` that starts a comment, as in C, from one that divides, as in Python."""

from __future__ import annotations

import re

# What follows is more of a formula, and no prose: a number, a sign, a cell with an index, or a lone letter.
_DIVISOR = re.compile(r"//\s*[-+~]?\s*([0-9(\[&|^*=]|[a-z][0-9_\[]|[a-z]\s*($|[-+*^&|;)=%]))", re.IGNORECASE)


def may_be_a_division(rest_of_line: str) -> bool:
    """For text that starts with `//` and follows a value."""
    return bool(_DIVISOR.match(rest_of_line))

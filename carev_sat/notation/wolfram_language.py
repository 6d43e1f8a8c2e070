"""The rule of the Wolfram Language's `CellularAutomaton`: `{n, k}`, `{n, k, r}` or, if totalistic, `{n, {k, 1}, r}`.

A radius r of half an integer reaches further to the left. In place of r there may be a list of offsets.
"""

import re
from fractions import Fraction

from carev_sat.notation import number, structure, totalistic
from carev_sat.notation.digits import unquoted
from carev_sat.notation.values import Given, Parsed, Table
from carev_sat.runtime.errors import InputError, quoted

_USAGE = "write {number, states}, {number, states, radius} or {code, {states, 1}, radius}"
_TITLE = "the Wolfram Language list"


def read(text: str, given: Given) -> Parsed:
    items = structure.parse(unquoted(text)).items
    if not 2 <= len(items) <= 3 or not isinstance(items[0], str):
        raise InputError(f"cannot read {quoted(text)} as a Wolfram Language rule; {_USAGE}")
    code, colours = number.read_integer(items[0], "a rule number"), items[1]
    if isinstance(colours, structure.Group):
        if len(colours.items) != 2 or _integer(colours.items[1]) != 1:
            raise InputError(f"the list at position {colours.position} has weights, which are not covered; {_USAGE}")
        states, make = _integer(colours.items[0]), totalistic.table_of
    else:
        states, make = _integer(colours), number.table_of
    width, left = _neighbourhood(items[2] if len(items) == 3 else "1", text)
    given.confirm(_TITLE, states=states, width=width)
    return Parsed(make(code, Given(states, width, left if given.left is None else given.left)))


def write(table: Table) -> str:
    left, reach = table.own_cell, str(Fraction(table.width - 1, 2))
    if left != table.width // 2:
        reach = "{" + ", ".join(f"{{{cell - left}}}" for cell in range(table.width)) + "}"
    return f"{{{number.write(table)}, {table.states}, {reach}}}"


def _neighbourhood(item: str | structure.Group, text: str) -> tuple[int, int]:
    """The width and left."""
    if isinstance(item, structure.Group):
        if not re.search(r"\{\s*\{[^{}]*\}\s*,", text):
            raise InputError(
                f"the radii at position {item.position} are for a grid, and two dimensions are not covered"
            )
        offsets = list(map(_integer, item.items))
        if offsets != list(range(offsets[0], offsets[0] + len(offsets))):
            raise InputError(f"the offsets at position {item.position} must be consecutive and rising; use --formula")
        return len(offsets), -offsets[0]
    if not re.fullmatch(r"[0-9]{1,2}(/2|\.[05]?)?", item.replace(" ", "")):
        raise InputError(f"the radius {quoted(item.strip())} is not a whole number or a half, such as 1 or 3/2")
    width = int(2 * Fraction(item.replace(" ", ""))) + 1
    return width, width // 2


def _integer(item: str | structure.Group) -> int:
    if isinstance(item, structure.Group):
        raise InputError(f"the list at position {item.position} is for a grid, and two dimensions are not covered")
    if not re.fullmatch(r"-?[0-9]{1,4}", item.strip()):
        raise InputError(f"{quoted(item.strip())} in {_TITLE} is not a whole number; {_USAGE}")
    return int(item)

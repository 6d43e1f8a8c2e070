"""The rule of the Wolfram Language's `CellularAutomaton`: `{n, k}` or `{n, k, r}`.

In place of k, `{k, 1}` makes n a totalistic code, and `{k, {w1, w2, ...}}` gives each cell a weight in the sum.
A radius r of half an integer reaches further to the left. In place of r there may be a list of offsets.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from fractions import Fraction

from carev_sat.circuits.tables import Table
from carev_sat.model.maps.tables import table_map
from carev_sat.notation.forms import number, totalistic
from carev_sat.notation.text.digits import unquoted
from carev_sat.notation.values import Given, Parsed
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.messages import option

# An item's text, or a list of items. Here every brace has a meaning: {1} is a radius, and {{1}} is an offset.
Item = str | list["Item"]

_USAGE = "write {number, states}, {number, states, radius} or {code, {states, 1}, radius}"
_TITLE = "the Wolfram Language list"
_FOR_A_GRID = "is for a grid, whose rule is read as a formula such as x[i,j] + x[i,j+1], or as B3/S23"
_DEEPEST = 5
_BRACES = str.maketrans("[(])", "{{}}")


def read(text: str, given: Given) -> Parsed:
    items = _items(unquoted(text).translate(_BRACES))
    if not 2 <= len(items) <= 3 or not isinstance(items[0], str):
        raise InputError(f"cannot read {quoted(text)} as a Wolfram Language rule", mend=_USAGE)
    code = number.read_integer(items[0], "a rule number")
    reach = items[2] if len(items) == 3 else "1"
    width, left = _neighbourhood(reach)
    states, weights = _colours(items[1], width)
    given.confirm(_TITLE, states=states, width=width)
    if given.left is not None:
        left = given.left
    shape = Given(states, width, left)
    notes = number.gap_notes(items[0])
    if weights:
        return Parsed(table_map(totalistic.table_of(code, shape, weights)), notes)
    return Parsed(table_map(number.table_of(code, shape)), notes)


def write(table: Table) -> str:
    if table.own_cell == table.width // 2:
        reach = str(Fraction(table.width - 1, 2))
    else:
        reach = _in_braces(_in_braces([cell - table.own_cell]) for cell in range(table.width))
    return _in_braces([number.write(table), table.states, reach])


def _in_braces(items: Iterable[object]) -> str:
    return "{" + ", ".join(map(str, items)) + "}"


def _items(text: str) -> list[Item]:
    """Return the items of the list, whose outer braces may be left out."""
    open_lists: list[list[Item]] = [[]]
    wants_an_item = True
    for piece in filter(None, map(str.strip, re.split(r"([{},])", text))):
        starts_an_item = piece not in (",", "}")
        closes_nothing = piece == "}" and len(open_lists) == 1
        if starts_an_item != wants_an_item or closes_nothing or len(open_lists) > _DEEPEST:
            raise InputError(f"{quoted(piece)} is out of place in {_TITLE}", mend=_USAGE)
        if piece == "{":
            open_lists.append([])
        elif piece == "}":
            inner = open_lists.pop()
            open_lists[-1].append(inner)
        elif piece != ",":
            open_lists[-1].append(piece)
        wants_an_item = piece in ("{", ",")
    if len(open_lists) > 1:
        raise InputError(f"a brace of {_TITLE} is never closed", mend=_USAGE)
    (items,) = open_lists
    if len(items) == 1 and isinstance(items[0], list):
        return items[0]
    return items


def _colours(item: Item, width: int) -> tuple[int, list[int] | None]:
    """Return the states, and the weight of each cell if the number is a code for sums."""
    if isinstance(item, str):
        return _integer(item), None
    if len(item) != 2 or (isinstance(item[1], str) and _integer(item[1]) != 1):
        raise InputError(f"the second item of {_TITLE} must be k, {{k, 1}} or {{k, {{weights}}}}", mend=_USAGE)
    states, weighting = item
    if isinstance(weighting, str):
        return _integer(states), [1] * width
    weights = list(map(_integer, weighting))
    if len(weights) != width or min(weights) < 0:
        cause = f"the neighbourhood has {width} cells, and each needs a weight from 0 up"
        raise InputError(cause, mend="give the radius too")
    return _integer(states), weights


def _neighbourhood(item: Item) -> tuple[int, int]:
    """Return the width and left that a radius, or a list of offsets, stands for."""
    if isinstance(item, list) and all(isinstance(each, list) for each in item):
        offsets = [_integer(_on_one_axis(each)) for each in item]
        if offsets != list(range(offsets[0], offsets[0] + len(offsets))):
            mend = "use " + option("--formula")
            raise InputError(f"the offsets in {_TITLE} must be consecutive and rising", mend=mend)
        return len(offsets), -offsets[0]
    radius = _on_one_axis(item)
    if not (isinstance(radius, str) and re.fullmatch(r"[0-9]{1,2}(\s*/\s*2|\.[05]?)?", radius)):
        raise InputError(f"the radius {quoted(radius)} is not a whole number or a half, such as 1 or 3/2")
    width = int(2 * Fraction("".join(radius.split()))) + 1
    return width, width // 2


def _on_one_axis(item: Item) -> Item:
    """Return the one number of a radius or an offset, which may be a list with a number for each dimension."""
    if isinstance(item, str):
        return item
    if len(item) > 1:
        raise InputError(f"a list of {len(item)} radii or coordinates {_FOR_A_GRID}")
    return item[0]


def _integer(item: Item) -> int:
    if isinstance(item, list):
        raise InputError(f"a list within a list of numbers {_FOR_A_GRID}")
    if not re.fullmatch(r"-?[0-9]{1,4}", item):
        raise InputError(f"{quoted(item)} in {_TITLE} is not a whole number", mend=_USAGE)
    return int(item)

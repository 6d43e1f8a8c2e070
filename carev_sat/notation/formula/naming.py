"""Which cell each name in a formula stands for."""

from itertools import pairwise
from typing import NamedTuple

from carev_sat.notation.formula.references import Name
from carev_sat.notation.values import Given, Note
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_OFFSET, MAX_SHIFT, whole_number

_MAX_SPAN = 2 * MAX_OFFSET + 1
_MAX_LETTERS_SKIPPED = 3
_KINDS = {"letter": "letters such as x, y, z", "index": "x0, x1, ...", "offset": "offsets such as x[i+1]"}


class Window(NamedTuple):
    """`offsets` has each name's distance from the cell that is updated."""

    offsets: list[int]
    width: int
    left: int
    notes: tuple[Note, ...] = ()


def window_of(names: list[Name], arguments: list[Name], given: Given) -> Window:
    """`arguments` are those of a head such as `f(a, b, c) =`, if there is one."""
    if arguments:
        if missing := [name for name in names if name not in arguments]:
            raise InputError(f"the formula uses a cell {missing[0].letter} that its head does not list; add it there")
        if arguments[0].style == "offset":
            whole = window_of(arguments, [], given)
            return whole._replace(offsets=[name.number for name in names])
        given.confirm("the formula's head", width=max(len(arguments), 2))
        return _counted_from_the_left([arguments.index(name) for name in names], len(arguments), given)
    # x_0 beside x_{-1} is an offset too.
    signed = any(name.style == "offset" and not name.counter for name in names)
    styles = sorted({"offset" if signed and name.style == "index" else name.style for name in names})
    if len(styles) > 1:
        raise InputError(f"the formula mixes {_KINDS[styles[0]]} with {_KINDS[styles[1]]}; use one kind")
    if styles == ["letter"]:
        return _lettered([name.letter for name in names], given)
    if len(rows := sorted({name.letter + name.counter for name in names})) > 1:
        raise InputError(f"the formula mixes the names {' and '.join(rows[:2])}; a rule reads one row, such as x[i]")
    numbers = [name.number for name in names]
    if styles == ["offset"]:
        return around_own_cell(numbers, given)
    window = _counted_from_the_left(numbers, max(numbers, default=2) + 1, given)
    if numbers and min(numbers) > 0 and given.width is None:
        letter = names[0].letter
        text = (
            f"{letter}0 is unused but counts as the leftmost cell, so the width is {window.width}; if "
            f"{letter}{min(numbers)} is the leftmost, number the cells from {letter}0, or write offsets as x[i-1]"
        )
        return window._replace(notes=(Note("unused cell", text),))
    return window


def around_own_cell(offsets: list[int], given: Given) -> Window:
    """The narrowest window that holds these offsets and 0, unless the caller asks for a larger one."""
    # What we print for x4096 under --left -8 must read back.
    _check_reach(max(map(abs, offsets)) - (0 if given.left is None else MAX_SHIFT))
    before, after = max(0, -min(offsets)), max(0, *offsets)
    left = before if given.left is None else whole_number(given.left, "left", -_MAX_SPAN, _MAX_SPAN)
    width = max(left + after + 1, 2) if given.width is None else whole_number(given.width, "width", 2, _MAX_SPAN)
    if given.left is None and width > max(before + after + 1, 2):
        left = min(max(before, (width - 1) // 2), width - 1 - after)
    if min(offsets) < -left or max(offsets) >= width - left:
        raise InputError("the formula's offsets set its width and left, and the options do not fit; leave them out")
    return Window(offsets, width, _checked_left(left, width))


def _lettered(letters: list[str], given: Given) -> Window:
    used = sorted(map(ord, set(letters)))
    for lower, higher in pairwise(used):
        if higher - lower - 1 > _MAX_LETTERS_SKIPPED:
            raise InputError(
                f"unknown name: letters stand for consecutive cells, but {chr(lower)} and {chr(higher)} are far apart; "
                "write x0, x1, ... or list them first, as in f(l, c, r) = ..."
            )
    first, least = used[0], 0
    if set(letters) <= set("xyz"):
        first = ord("x")
    elif set(letters) <= set("pqr"):
        first, least = ord("p"), 3
    window = _counted_from_the_left([ord(each) - first for each in letters], max(used[-1] - first + 1, least), given)
    if first not in map(ord, "xp") and (used[-1] - first >= len(used) or chr(first) in "bcd"):
        text = (
            f"the letters from {chr(first)} to {chr(used[-1])} were read as consecutive cells; for other "
            "cells list them first, as in f(a, b, c) = ..."
        )
        return window._replace(notes=(Note("letters", text),))
    return window


def _counted_from_the_left(places: list[int], needed: int, given: Given) -> Window:
    _check_reach(needed - 1)
    width = max(needed, 2) if given.width is None else whole_number(given.width, "width", 2, _MAX_SPAN)
    if places and max(places) >= width:
        raise InputError(f"the formula reads {max(places) + 1} cells, more than the width of {width}")
    left = _checked_left((width - 1) // 2 if given.left is None else given.left, width)
    return Window([place - left for place in places], width, left)


def _checked_left(left: int, width: int) -> int:
    return whole_number(left, f"left, at width {width},", -MAX_SHIFT, width - 1 + MAX_SHIFT)


def _check_reach(offset: int) -> None:
    if offset > MAX_OFFSET:
        raise InputError(f"the formula has an offset of {offset:,}, past the limit of {MAX_OFFSET:,}")

"""Which cell each name in a formula stands for."""

from itertools import pairwise
from typing import NamedTuple

from carev_sat.notation.formula.references import Name
from carev_sat.notation.values import Given, Note
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_OFFSET, MAX_SHIFT, whole_number
from carev_sat.runtime.messages import option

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
    """The window of a formula that reads these names. `arguments` are those of a head such as `f(a, b, c) =`."""
    if arguments:
        return _listed_in_the_head(names, arguments, given)
    styles = {name.style for name in names}
    # x_0 beside x_{-1} is an offset too.
    if any(name.style == "offset" and not name.counter for name in names):
        styles.discard("index")
    if len(styles) > 1:
        one, other, *_ = sorted(styles)
        raise InputError(f"the formula mixes {_KINDS[one]} with {_KINDS[other]}", mend="use one kind")
    if styles == {"letter"}:
        return _lettered([name.letter for name in names], given)
    rows = sorted({name.letter + name.counter for name in names})
    if len(rows) > 1:
        cause = f"the formula mixes the names {rows[0]} and {rows[1]}"
        raise InputError(cause, mend="a rule reads one row, such as x[i]")
    if styles == {"offset"}:
        return around_own_cell([name.number for name in names], given)
    return _numbered(names, given)


def refuse_a_window(given: Given, it_has: str) -> None:
    """Refuse a width or a left for a map that has neither. `it_has` starts the sentence, as in "equations have"."""
    if given.width is not None or given.left is not None:
        raise InputError(f"{it_has} no " + option("--width") + " or " + option("--left"), mend="leave them out")


def around_own_cell(offsets: list[int], given: Given) -> Window:
    """The narrowest window that holds these offsets and 0, unless the caller asks for a larger one."""
    reach = max(map(abs, offsets))
    if given.left is not None:
        # What we print for x4096 with a left of -8 must read back.
        reach -= MAX_SHIFT
    _check_reach(reach)
    before = max(0, -min(offsets))
    after = max(0, *offsets)
    left = before
    if given.left is not None:
        left = whole_number(given.left, "left", -_MAX_SPAN, _MAX_SPAN)
    width = _width(left + after + 1, given)
    if given.left is None and width > max(before + after + 1, 2):
        # The window is as near to centred as the offsets allow.
        left = min(max(before, (width - 1) // 2), width - 1 - after)
    if min(offsets) < -left or max(offsets) >= width - left:
        cause = "the formula's offsets set its width and left, and the options do not fit"
        raise InputError(cause, mend="leave them out")
    return Window(offsets, width, _checked_left(left, width))


def _listed_in_the_head(names: list[Name], arguments: list[Name], given: Given) -> Window:
    for name in names:
        if name not in arguments:
            raise InputError(f"the formula uses a cell {name.letter} that its head does not list", mend="add it there")
    if arguments[0].style == "offset":
        whole = window_of(arguments, [], given)
        return whole._replace(offsets=[name.number for name in names])
    given.confirm("the formula's head", width=max(len(arguments), 2))
    return _counted_from_the_left([arguments.index(name) for name in names], len(arguments), given)


def _numbered(names: list[Name], given: Given) -> Window:
    """The window in which x0 is the leftmost cell. A formula with no cells gets three."""
    numbers = [name.number for name in names]
    window = _counted_from_the_left(numbers, max(numbers, default=2) + 1, given)
    if numbers and min(numbers) > 0 and given.width is None:
        letter = names[0].letter
        text = (
            f"{letter}0 is unused but counts as the leftmost cell, so the width is {window.width}; if "
            f"{letter}{min(numbers)} is the leftmost, number the cells from {letter}0, or write offsets as x[i-1]"
        )
        return window._replace(notes=(Note("unused cell", text),))
    return window


def _lettered(letters: list[str], given: Given) -> Window:
    """The window in which consecutive letters are consecutive cells. Both x, y, z and p, q, r start at their first."""
    used = sorted(map(ord, set(letters)))
    for lower, higher in pairwise(used):
        if higher - lower - 1 > _MAX_LETTERS_SKIPPED:
            raise InputError(
                f"unknown name: letters stand for consecutive cells, but {chr(lower)} and {chr(higher)} are far apart",
                mend="write x0, x1, ... or list them first, as in f(l, c, r) = ...",
            )
    first, last = used[0], used[-1]
    if set(letters) <= set("xyz"):
        first = ord("x")
    elif set(letters) <= set("pqr"):
        first, last = ord("p"), ord("r")
    span = last - first + 1
    window = _counted_from_the_left([ord(letter) - first for letter in letters], span, given)
    skips_a_letter = span > len(used)
    may_start_at_a = chr(first) in "bcd"
    if chr(first) not in "xp" and (skips_a_letter or may_start_at_a):
        text = (
            f"the letters from {chr(first)} to {chr(last)} were read as consecutive cells; for other "
            "cells list them first, as in f(a, b, c) = ..."
        )
        return window._replace(notes=(Note("letters", text),))
    return window


def _counted_from_the_left(places: list[int], needed: int, given: Given) -> Window:
    _check_reach(needed - 1)
    width = _width(needed, given)
    if places and max(places) >= width:
        raise InputError(f"the formula reads {max(places) + 1} cells, more than the width of {width}")
    left = _checked_left((width - 1) // 2 if given.left is None else given.left, width)
    return Window([place - left for place in places], width, left)


def _width(needed: int, given: Given) -> int:
    if given.width is None:
        return max(needed, 2)
    return whole_number(given.width, "width", 2, _MAX_SPAN)


def _checked_left(left: int, width: int) -> int:
    return whole_number(left, f"left, at width {width},", -MAX_SHIFT, width - 1 + MAX_SHIFT)


def _check_reach(offset: int) -> None:
    if offset > MAX_OFFSET:
        raise InputError(f"the formula has an offset of {offset:,}, past the limit of {MAX_OFFSET:,}")

"""Lists, nesting and items, before any meaning is given to them."""

import re
from typing import NamedTuple

from carev_sat.notation.text.digits import undecorated
from carev_sat.runtime.errors import InputError, Kind
from carev_sat.runtime.limits import MAX_NESTING
from carev_sat.runtime.messages import option

_OPENERS = "[({<⟨"
_BRACKET = re.compile(r"[\[\](){}<>⟨⟩]")
_SEPARATOR = re.compile(r"[,;]")
_MAX_BRACKETS = 10**5

# The options for a file that has a list of cells on each line.
A_FILE_OF_LISTS = option("--file", "FILE") + " " + option("--as", "cells")


class Group(NamedTuple):
    """What stands between two brackets. `position` is that of the first, counted from 1."""

    items: list["str | Group"]
    position: int


def parse(text: str) -> Group:
    """Return the text as nested lists, whose items end at commas and semicolons.

    Brackets that wrap one thing, or lack a partner, are decoration. So `[(1), 2]` has the two items 1 and 2.
    """
    open_groups = [Group([], 1)]
    start = 0
    for count, bracket in enumerate(_BRACKET.finditer(text)):
        _add_items(open_groups[-1], text[start : bracket.start()])
        start = bracket.end()
        if count > _MAX_BRACKETS or len(open_groups) > MAX_NESTING:
            raise InputError(
                f"at position {start}, the text passes the limit of {MAX_NESTING} levels of nesting or "
                f"{_MAX_BRACKETS:,} brackets",
                mend="write one flat list",
            )
        if bracket[0] in _OPENERS:
            open_groups.append(Group([], start))
        elif len(open_groups) > 1:
            _close_innermost(open_groups)
    _add_items(open_groups[-1], text[start:])
    while len(open_groups) > 1:
        _close_innermost(open_groups)
    whole = open_groups[0]
    if len(whole.items) == 1 and isinstance(whole.items[0], Group):
        return whole.items[0]
    return whole


def flat_items(text: str, what: str) -> list[str]:
    """Return the items of a list, and refuse one that has lists in it. The error names `what` the text is."""
    items = []
    for item in parse(text).items:
        if isinstance(item, Group):
            raise InputError(
                f"the {what} has an inner list at position {item.position}, and inner lists never join into one",
                advice="write one flat list; for several, put each on its own line and give " + A_FILE_OF_LISTS,
                kind=Kind.SUGGESTS_A_FILE,
            )
        items.append(item)
    return items


def listed_words(text: str, what: str) -> list[str]:
    """Return the undecorated items of a flat list, which spaces may separate too. An empty item is an empty word."""
    return [undecorated(word) for item in flat_items(text, what) for word in item.split() or [""] if _is_word(word)]


def _is_word(word: str) -> bool:
    """Return False for mere decoration, such as a quote that stands alone."""
    return word.isalnum() or not word or bool(undecorated(word))


def _add_items(group: Group, text: str) -> None:
    """Add the items of text that has no brackets."""
    items = _SEPARATOR.split(text)
    # What stands between a comma and a bracket is no item, unless it has more than decoration.
    if not undecorated(items[-1]):
        items.pop()
    if items and group.items and not undecorated(items[0]):
        del items[0]
    group.items.extend(items)


def _close_innermost(open_groups: list[Group]) -> None:
    group = open_groups.pop()
    is_list = len(group.items) > 1 or any(isinstance(item, str) and len(item.split()) > 1 for item in group.items)
    if is_list:
        open_groups[-1].items.append(group)
    else:
        open_groups[-1].items.extend(group.items)

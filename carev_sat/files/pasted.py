"""Lists of rules as source code has them: `rule_list = [30, 90]`, or an array in JSON."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import Any

# What stands before the first item, as in `rules = [` or `rules = np.array([`.
OPENING = re.compile(r"(?:[\w.:\[\] ]+=\s*(?:\w[\w.]*\()?)?\[")
# The same, with a name of at least three characters, so that `y = [` in a formula is left alone.
_NAMED_OPENING = re.compile(r"[A-Za-z_][\w.: \[\]]{2,}=\s*(?:\w[\w.]*\()?\[")
_QUOTED = r"""(?:"[^"]{2,}"|'[^']{2,}')"""
_SEVERAL_QUOTED = re.compile(rf"\[?\s*{_QUOTED}(?:\s*,\s*{_QUOTED})+\s*,?\s*\]?")
_NOT_SPACE = re.compile(r"\S")


def array_items(text: str) -> list[tuple[int, Any]] | None:
    """Each item with the number of line breaks before it, if the whole text is one array. Numbers stay text."""
    opening = OPENING.match(text, _after_space(text, 0))
    if not opening:
        return None
    decoder = json.JSONDecoder(parse_int=str, parse_float=str)
    items = []
    breaks = 0
    counted_up_to = 0
    at = _after_space(text, opening.end())
    while not text.startswith("]", at):
        try:
            item, end = decoder.raw_decode(text, at)
        except (ValueError, RecursionError):
            return None
        breaks += text.count("\n", counted_up_to, at)
        counted_up_to = at
        items.append((breaks, item))
        at = _after_space(text, end)
        if text.startswith(",", at):
            at = _after_space(text, at + 1)
        elif not text.startswith("]", at):
            return None
    # Only the end of a call or of a statement may follow.
    if text[at + 1 :].strip().strip(");,"):
        return None
    return items


def is_one_rule(items: list[Any], is_a_list_form: bool) -> bool:
    """Whether a flat array is one table or one list of cells, and no list of rules."""
    if not all(isinstance(item, str) for item in items):
        return False
    return is_a_list_form or all(len(item) == 1 for item in items)


def rules_on_line(line: str, is_a_list_form: bool) -> Iterator[str]:
    """The rules on a line of a pasted list, without the name and the bracket that may open the list on that line."""
    opening = _NAMED_OPENING.match(line)
    if opening:
        closes_on_this_line = line.count("[") == line.count("]")
        line = line[opening.end() :]
        if closes_on_this_line:
            line = "[" + line
    if not is_a_list_form and _SEVERAL_QUOTED.fullmatch(line):
        yield from re.findall(_QUOTED, line)
    elif line.endswith("]") and line.count("]") > line.count("["):
        # This bracket closes the list, and is no part of its last rule.
        yield line[:-1].rstrip(" ,")
    else:
        yield line


def _after_space(text: str, at: int) -> int:
    following = _NOT_SPACE.search(text, at)
    return following.start() if following else len(text)

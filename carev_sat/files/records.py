"""From lines to records. A file is a plain list, a table with a header, or JSON, and its first lines tell which."""

import csv
import json
import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any, Literal, TextIO

from carev_sat.files import pasted
from carev_sat.files.delimited import DelimitedFile, header_of
from carev_sat.files.lines import BLANK, COLUMNS, NO_OTHER_VALUES, Line, Record, is_skipped, numbered_lines
from carev_sat.files.text import is_a_fence
from carev_sat.notation.recognising import looks_like_a_rule
from carev_sat.notation.text.comments import may_be_a_division
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_TEXT

Layout = Literal["list", "table", "json"]

# An object with its first key on the same line, as JSON lines have it.
_JSON_START = re.compile(r'\{\s*"[^"]*"\s*:')
# An object that is spread over lines, or an array of objects.
_OTHER_JSON = re.compile(r'\{\s*$|\[\s*\{\s*("|$)')
# The lines around a list that is pasted from source code.
_WRAPPING = re.compile(r"([\w.:\[\] ]+=\s*(\w[\w.]*)?)?[\[({]+|[\])}]+")
# A cell, or an operator and its operand, as only a formula has them.
_ENDS_IN_A_TERM = re.compile(r"(?i)(^\s*[a-qs-vx-z][0-9]{0,4}|[a-z].*[-+*^&|⊕=_\[(].*[\w\])}]|[-+*^&|⊕].*[a-z]\w*)\s*$")
# A header whose first column is named `#` is no comment.
_NUMBERED_HEADERS = ("#,", "#;", "#\t")
# The forms in which one rule is a flat list of items.
_WRITTEN_AS_LISTS = ("cells", "first-degree", "low-first", "table", "wolfram", "block")
_LONGEST_ARRAY = 10**8
# A header may stand below so many lines of titles.
_TITLE_LINES = 50


def read_records(text: TextIO, form: str | None) -> tuple[Layout, Iterator[Record]]:
    """The layout of the file, and its records. `form` is that of its rules.

    Lines are looked at until one shows the layout. If none does, or one looks like a rule, the file is a list.
    """
    is_a_list_form = form in _WRITTEN_AS_LISTS
    csv.field_size_limit(max(csv.field_size_limit(), MAX_TEXT))
    lines = numbered_lines(text)
    seen: list[Line] = []
    # Looking ahead replaces `lines`, so this cannot be a for loop.
    while next_line := next(lines, None):
        number, line = next_line
        if isinstance(line, InputError):
            seen.append(next_line)
            break
        content = line.lstrip(BLANK)
        if is_skipped(line) and not content.startswith(_NUMBERED_HEADERS):
            continue
        seen.append(next_line)
        if _JSON_START.match(content):
            return "json", _json_records(chain(seen, lines))
        if pasted.OPENING.match(content):
            whole, lines = _whole_if_one_list(line, lines)
            items = pasted.array_items(whole)
            if items is not None and not pasted.is_one_rule([item for _, item in items], is_a_list_form):
                return "json", ((number + breaks, _item_values(item)) for breaks, item in items)
        if _OTHER_JSON.match(content):
            raise InputError("JSON must be one whole array, or have one whole object a line", place=f"line {number}")
        header = header_of(line)
        if header:
            if "rule" not in header.names:
                # A line such as "Formula" may be a title, above the real header.
                below = list(islice(lines, 1))
                lines = chain(below, lines)
                if below and _names_a_column_rule(below[0]):
                    continue
            return "table", DelimitedFile(header, lines).records()
        if len(seen) > _TITLE_LINES or looks_like_a_rule(line.partition("#")[0]):
            break
    return "list", _list_records(chain(seen, lines), is_a_list_form)


def _names_a_column_rule(numbered: Line) -> bool:
    _, line = numbered
    if isinstance(line, InputError):
        return False
    header = header_of(line)
    return header is not None and "rule" in header.names


# Plain lists.


def _list_records(lines: Iterator[Line], is_a_list_form: bool) -> Iterator[Record]:
    for number, line in lines:
        if isinstance(line, InputError):
            yield number, line
            continue
        text = _without_comment(line)
        # Most lines are a bare table or number, and need no closer look.
        if text.isalnum():
            yield number, (text, *NO_OTHER_VALUES)
        elif text and not (_WRAPPING.fullmatch(text) or is_a_fence(text)):
            for rule in pasted.rules_on_line(text, is_a_list_form):
                yield number, (rule, *NO_OTHER_VALUES)


def _without_comment(line: str) -> str:
    """A `//` that may divide a formula is left for the formula's reader to refuse."""
    code, slashes, comment = line.partition("#")[0].partition("//")
    if slashes and _ENDS_IN_A_TERM.search(code) and may_be_a_division(slashes + comment):
        code += slashes + comment
    return code.strip(BLANK + ",;")


# JSON: an object on each line, or one array.


def _json_records(lines: Iterator[Line]) -> Iterator[Record]:
    for number, line in lines:
        if isinstance(line, InputError):
            yield number, line
        elif not is_skipped(line):
            try:
                # Any value but an object lacks `items`.
                yield number, _object_values(json.loads(line.strip(BLANK)))
            except (ValueError, AttributeError, RecursionError):
                yield number, InputError("the line is not one whole JSON object")


def _whole_if_one_list(first: str, lines: Iterator[Line]) -> tuple[str, Iterator[Line]]:
    """The text from the line `first` to the end of the file, if it all lies within the bracket that opens there.

    Otherwise the text is empty. Either way, `lines` come back with none missing. A file with a bracketed rule on
    each line is told apart at its second line, so it still streams.
    """
    taken: list[Line] = []
    texts = [first.lstrip(BLANK)]
    depth = _brackets_opened(first)
    length = len(first)
    for number, line in lines:
        taken.append((number, line))
        if isinstance(line, InputError) or length > _LONGEST_ARRAY:
            return "", chain(taken, lines)
        length += len(line)
        if is_skipped(line):
            # The line break stays, so that each item keeps its line number.
            texts.append("\n")
        elif depth <= 0:
            return "", chain(taken, lines)
        else:
            texts.append(line)
            depth += _brackets_opened(line)
    return "".join(texts), iter(taken)


def _brackets_opened(line: str) -> int:
    return line.count("[") - line.count("]")


def _item_values(item: Any) -> tuple[str, ...]:
    """An item of an array is an object with our keys, a list that is one rule, or a rule."""
    if isinstance(item, dict):
        return _object_values(item)
    if isinstance(item, list):
        return f"[{_json_text(item)}]", *NO_OTHER_VALUES
    return _json_text(item), *NO_OTHER_VALUES


def _object_values(item: dict[str, Any]) -> tuple[str, ...]:
    fields = {key.strip().lower(): value for key, value in item.items()}
    if isinstance(fields.get("shape"), list):
        fields["n"] = "x".join(map(str, fields["shape"]))
    return tuple(_json_text(fields.get(column)) for column in COLUMNS)


def _json_text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, list):
        return ",".join(map(str, value))
    return str(value)

"""From lines to records: a plain list, a table with a header, or JSON lines."""

import csv
import json
import re
from collections import deque
from collections.abc import Iterator
from itertools import chain, islice
from operator import itemgetter
from typing import Any, TextIO

from carev_sat.files import pasted
from carev_sat.files.text import is_a_fence
from carev_sat.notation.recognising import looks_like_a_rule
from carev_sat.notation.text.comments import may_be_a_division
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_TEXT

COLUMNS = ("rule", "n", "states", "width", "left", "boundary", "cells", "formula", "map")
_RULE_COLUMNS = frozenset(["rule", "cells", "formula"])
_DELIMITERS = (",", ";", "\t", "|")
_JSON_START = re.compile(r'\{\s*"[^"]*"\s*:')
# The lines around a list that is pasted from source code.
_WRAPPING = re.compile(r"([\w.:\[\] ]+=\s*(\w[\w.]*)?)?[\[({]+|[\])}]+")
# A cell, or an operator and its operand, as only a formula has them.
_ENDS_IN_A_TERM = re.compile(r"(?i)(^\s*[a-qs-vx-z][0-9]{0,4}|[a-z].*[-+*^&|⊕=_\[(].*[\w\])}]|[-+*^&|⊕].*[a-z]\w*)\s*$")
_OTHER_JSON = re.compile(r'\{\s*$|\[\s*\{\s*("|$)')
# The forms in which one rule is a flat list of items.
_WRITTEN_AS_LISTS = ("cells", "first-degree", "low-first", "table", "wolfram", "block")
_LONGEST_ARRAY = 10**8
_TITLE_LINES = 50
_LINES_IN_A_FIELD = 200
_BLANK = " \t\r\n\ufeff\xa0\u200b\x1a"

# A line number with its text, or with the reason why it cannot be read.
Line = tuple[int, str | InputError]
# A line number, with the values of COLUMNS ("" where there is none) or the reason why they cannot be read.
Record = tuple[int, tuple[str, ...] | InputError]
_NO_VALUES = ("",) * (len(COLUMNS) - 1)


def read_records(text: TextIO, form: str | None) -> tuple[str, Iterator[Record]]:
    """The layout of the file, one of "list", "table" and "json", and its records. `form` is that of its rules."""
    is_a_list_form = form in _WRITTEN_AS_LISTS
    csv.field_size_limit(max(csv.field_size_limit(), MAX_TEXT))
    lines = _lines(text)
    above: list[Line] = []
    while next_line := next(lines, None):
        number, line = next_line
        if isinstance(line, str) and _is_skipped(line) and not line.lstrip(_BLANK).startswith(("#,", "#;", "#\t")):
            continue
        above.append((number, line))
        if isinstance(line, InputError):
            break
        if _JSON_START.match(line.lstrip(_BLANK)):
            return "json", _json_records(chain(above, lines))
        if pasted.OPENING.match(line.lstrip(_BLANK)):
            block, lines = _whole_if_one_list((number, line), lines)
            items = pasted.array_items(block)
            if items is not None and not pasted.is_one_rule([item for _, item in items], is_a_list_form):
                return "json", ((number + breaks, _item_values(item)) for breaks, item in items)
        if _OTHER_JSON.match(line.lstrip(_BLANK)):
            raise InputError(f"line {number}: JSON must be one whole array, or have one whole object a line")
        if header := _header(line):
            if "rule" not in header[1]:
                # It may be a title, above the real header.
                below = list(islice(lines, 1))
                lines = chain(below, lines)
                if any(isinstance(text, str) and "rule" in (_header(text) or ("", []))[1] for _, text in below):
                    continue
            return "table", _DelimitedFile(*header, lines).records()
        if len(above) > _TITLE_LINES or looks_like_a_rule(line.partition("#")[0]):
            break
    return "list", _list_records(chain(above, lines), is_a_list_form)


def _whole_if_one_list(first: tuple[int, str], lines: Iterator[Line]) -> tuple[str, Iterator[Line]]:
    """The rest of the file from `first` on, if it lies within the bracket that opens there; and the lines unread.

    A file with a bracketed rule on each line is told apart at its second line, so it still streams.
    """
    taken, texts = list[Line](), [first[1].lstrip(_BLANK)]
    depth, length = first[1].count("[") - first[1].count("]"), len(first[1])
    for number, line in lines:
        taken.append((number, line))
        if isinstance(line, InputError) or length > _LONGEST_ARRAY or (depth <= 0 and not _is_skipped(line)):
            return "", chain(taken, lines)
        texts.append("\n" if _is_skipped(line) else line)
        depth, length = depth + texts[-1].count("[") - texts[-1].count("]"), length + len(line)
    return "".join(texts), iter(taken)


def _item_values(item: Any) -> tuple[str, ...]:
    """An item of an array is an object with our keys, a rule, or a list that is one rule."""
    if isinstance(item, dict):
        fields = {key.strip().lower(): value for key, value in item.items()}
        if isinstance(fields.get("shape"), list):
            fields["n"] = "x".join(map(str, fields["shape"]))
        return tuple(_json_text(fields.get(column)) for column in COLUMNS)
    return (f"[{_json_text(item)}]" if isinstance(item, list) else _json_text(item), *_NO_VALUES)


def _lines(text: TextIO) -> Iterator[Line]:
    number = 0
    while line := text.readline(MAX_TEXT):
        number += 1
        if len(line) < MAX_TEXT:
            yield number, line
            continue
        yield number, InputError(f"the line is longer than the limit of {MAX_TEXT:,} characters")
        while line and not line.endswith("\n"):
            line = text.readline(MAX_TEXT)


def _is_skipped(line: str) -> bool:
    return line.lstrip(_BLANK)[:1] in ("", "#") or is_a_fence(line)


def _list_records(lines: Iterator[Line], is_a_list_form: bool) -> Iterator[Record]:
    for number, line in lines:
        if isinstance(line, InputError):
            yield number, line
        elif (text := _without_comment(line)).isalnum():
            yield number, (text, *_NO_VALUES)
        elif text and not (_WRAPPING.fullmatch(text) or is_a_fence(text)):
            yield from ((number, (rule, *_NO_VALUES)) for rule in pasted.rules_on_line(text, is_a_list_form))


def _without_comment(line: str) -> str:
    """A `//` that may divide a formula is left for the formula's reader to refuse."""
    code, slashes, comment = line.partition("#")[0].partition("//")
    if slashes and _ENDS_IN_A_TERM.search(code) and may_be_a_division(slashes + comment):
        code += slashes + comment
    return code.strip(_BLANK + ",;")


def _json_records(lines: Iterator[Line]) -> Iterator[Record]:
    for number, line in lines:
        if isinstance(line, InputError):
            yield number, line
        elif not _is_skipped(line):
            try:
                yield number, _item_values(dict(json.loads(line.strip(_BLANK)).items()))
            except (ValueError, AttributeError, RecursionError):
                yield number, InputError("the line is not one whole JSON object")


def _json_text(value: Any) -> str:
    return "" if value is None else ",".join(map(str, value)) if isinstance(value, list) else str(value)


def _header(line: str) -> tuple[str, list[str]] | None:
    """The delimiter and column names, if the line has a column for the rule."""
    best = None
    for delimiter in _DELIMITERS:
        try:
            names = _names(next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)))
        except csv.Error:
            return None
        known = sum(name in COLUMNS for name in names)
        if not _RULE_COLUMNS.isdisjoint(names) and (best is None or known > best[0]):
            best = known, delimiter, names
    return best and best[1:]


def _names(fields: list[str]) -> list[str]:
    return [field.strip(_BLANK + "\"'").lower() for field in fields]


class _DelimitedFile:
    def __init__(self, delimiter: str, names: list[str], lines: Iterator[Line]) -> None:
        for column in COLUMNS:
            if names.count(column) > 1:
                raise InputError(f"the header has more than one column named {column}; keep one")
        self._delimiter, self._names, self._lines = delimiter, names, lines
        self._put_back: deque[Line] = deque()

    def records(self) -> Iterator[Record]:
        names, width = self._names, len(self._names)
        # Each row is padded with one empty field, which stands in for the columns that the file lacks.
        places = [names.index(column) if column in names else width for column in COLUMNS]
        pick = itemgetter(*places)
        own = next(place for place in (places[0], *places[-3:-1]) if place < width)
        for number, line in self._remaining():
            if isinstance(line, InputError):
                yield number, line
                continue
            # Most rows are clean, and need none of the care below.
            if line.isascii() and " " not in line and '"' not in line and line[0] != "#":
                fields = line.rstrip("\n").split(self._delimiter)
                if len(fields) == width and fields[own].isdecimal():
                    fields.append("")
                    yield number, pick(fields)
                    continue
            try:
                fields = self._quoted_fields(line) if '"' in line else line.split(self._delimiter)
                if names in (["cells"], ["formula"]) and '"' not in line:
                    fields = [line.rstrip(_BLANK + self._delimiter)]
            except InputError as error:
                yield number, error
                continue
            fields = [field.strip(_BLANK) for field in fields]
            if (
                not any(fields)
                or is_a_fence(line)
                or (fields[0].startswith("#") and _is_comment(line, own, len(fields), width))
            ):
                continue
            if len(fields) > width and any(fields[width:]):
                yield (
                    number,
                    InputError(
                        f"the row has more fields than the header's {width}; put a value such as 1,001 in quotes"
                    ),
                )
                continue
            fields += [""] * (width + 1 - len(fields))
            if fields[own].lower() != names[own]:
                yield number, pick(fields)

    def _remaining(self) -> Iterator[Line]:
        while self._put_back:
            yield self._put_back.popleft()
        for line in self._lines:
            yield line
            while self._put_back:
                yield self._put_back.popleft()

    def _quoted_fields(self, line: str) -> list[str]:
        """A quoted field may span lines. One that never closes must not swallow the rows below it."""
        borrowed: list[Line] = []

        def continued() -> Iterator[str]:
            yield line
            for more in islice(self._remaining(), _LINES_IN_A_FIELD):
                borrowed.append(more)
                if isinstance(more[1], InputError):
                    break
                yield more[1]
            raise csv.Error("a quote is never closed")

        try:
            return next(csv.reader(continued(), delimiter=self._delimiter, skipinitialspace=True))
        except csv.Error as error:
            self._put_back.extendleft(reversed(borrowed))
            raise InputError(f"cannot read the row: {error}") from None


def _is_comment(line: str, rule_place: int, fields: int, width: int) -> bool:
    """A full row whose first field is a label such as `#3` is data, and so is a spreadsheet's `#VALUE!`."""
    marked = line.lstrip(_BLANK)
    if rule_place == 0:
        return not marked.startswith(("#VALUE!", "#NUM!", "#REF!", "#N/A", "#NAME?", "#DIV/0!"))
    return fields != width or marked.startswith("# ")

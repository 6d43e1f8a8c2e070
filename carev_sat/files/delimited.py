"""A table with a header, as a spreadsheet saves it: CSV, TSV and their like."""

import csv
from collections import deque
from collections.abc import Iterator
from itertools import islice
from operator import itemgetter
from typing import NamedTuple

from carev_sat.files.lines import BLANK, COLUMNS, Line, Record
from carev_sat.files.text import is_a_fence
from carev_sat.runtime.errors import InputError

# The columns that can hold a row's rule, the usual one first.
_RULE_COLUMNS = ("rule", "cells", "formula")
_DELIMITERS = (",", ";", "\t", "|")
_LINES_IN_A_FIELD = 200
_SPREADSHEET_ERRORS = ("#VALUE!", "#NUM!", "#REF!", "#N/A", "#NAME?", "#DIV/0!")


class Header(NamedTuple):
    delimiter: str
    names: list[str]


def header_of(line: str) -> Header | None:
    """None unless the line names a column for the rule. The delimiter is the one that shows most of our columns."""
    headers = []
    for delimiter in _DELIMITERS:
        try:
            fields = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            return None
        names = [field.strip(BLANK + "\"'").lower() for field in fields]
        if any(column in names for column in _RULE_COLUMNS):
            headers.append(Header(delimiter, names))
    return max(headers, key=_known_columns, default=None)


def _known_columns(header: Header) -> int:
    return len([name for name in header.names if name in COLUMNS])


class DelimitedFile:
    """The lines below a header."""

    def __init__(self, header: Header, lines: Iterator[Line]) -> None:
        self._delimiter, self._names = header
        for column in COLUMNS:
            if self._names.count(column) > 1:
                raise InputError(f"the header has more than one column named {column}", mend="keep one")
        self._rule_place = next(self._names.index(column) for column in _RULE_COLUMNS if column in self._names)
        # A formula or a list of cells may hold commas, which in a file of that one column part no fields.
        self._is_one_field = self._names in (["cells"], ["formula"])
        self._lines = lines
        self._put_back: deque[Line] = deque()

    def records(self) -> Iterator[Record]:
        names = self._names
        column_count = len(names)
        rule_place = self._rule_place
        # Each row is padded with one empty field, which stands in for the columns that the file lacks.
        padding_place = column_count
        pick = itemgetter(*(names.index(column) if column in names else padding_place for column in COLUMNS))
        for number, line in self._remaining():
            if isinstance(line, InputError):
                yield number, line
                continue
            # Most rows are clean, and need none of the care below.
            if line.isascii() and " " not in line and '"' not in line and line[0] != "#":
                fields = line.rstrip("\n").split(self._delimiter)
                if len(fields) == column_count and fields[rule_place].isdecimal():
                    fields.append("")
                    yield number, pick(fields)
                    continue
            try:
                padded = self._padded_fields(line)
            except InputError as error:
                yield number, error
                continue
            if padded:
                yield number, pick(padded)

    def _padded_fields(self, line: str) -> list[str] | None:
        """A field for each column and an empty one more, or None for a line that holds no row."""
        if '"' in line:
            fields = self._quoted_fields(line)
        elif self._is_one_field:
            fields = [line.rstrip(BLANK + self._delimiter)]
        else:
            fields = line.split(self._delimiter)
        fields = [field.strip(BLANK) for field in fields]
        if not any(fields) or is_a_fence(line):
            return None
        if fields[0].startswith("#") and self._is_a_comment(line, len(fields)):
            return None
        column_count = len(self._names)
        if any(fields[column_count:]):
            raise InputError(
                f"the row has more fields than the header's {column_count}", mend="put a value such as 1,001 in quotes"
            )
        fields += [""] * (column_count + 1 - len(fields))
        # Files that were joined repeat their header.
        if fields[self._rule_place].lower() == self._names[self._rule_place]:
            return None
        return fields

    def _is_a_comment(self, line: str, field_count: int) -> bool:
        """For a line that starts with `#`. A full row with a label such as `#3` is data, and so is `#VALUE!`."""
        marked = line.lstrip(BLANK)
        if self._rule_place == 0:
            return not marked.startswith(_SPREADSHEET_ERRORS)
        return field_count != len(self._names) or marked.startswith("# ")

    def _remaining(self) -> Iterator[Line]:
        """The unread lines, with those that were put back in their places."""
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
            for number, more in islice(self._remaining(), _LINES_IN_A_FIELD):
                borrowed.append((number, more))
                if isinstance(more, InputError):
                    break
                yield more
            raise csv.Error("a quote is never closed")

        try:
            return next(csv.reader(continued(), delimiter=self._delimiter, skipinitialspace=True))
        except csv.Error as error:
            self._put_back.extendleft(reversed(borrowed))
            raise InputError(f"cannot read the row: {error}") from None

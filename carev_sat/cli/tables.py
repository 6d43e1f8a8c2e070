"""Many results, one a row, as aligned text, CSV or JSON lines."""

import csv
import io
import json
import sys
from collections.abc import Sequence
from typing import Any

from carev_sat.cli.status import Status
from carev_sat.cli.terminal import note
from carev_sat.notation.text.spreadsheets import marked_if_rounded
from carev_sat.rules.base import AnyRule, as_text
from carev_sat.runtime.display import shape_text, shortened
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.messages import Text, for_the_command

# What stands for a line's number while a row's pattern is made. Its length is the width of that column.
_LINE_MARK = "<line>"
_LONGEST_RULE_SHOWN = 64


class ResultTable:
    """Writes rows as they come, and keeps the exit status that they add up to.

    Text columns only ever widen, since the rest of the file is unread.
    """

    def __init__(
        self,
        columns: Sequence[str],
        *,
        from_file: bool,
        as_csv: bool,
        as_json: bool,
        abbreviate: bool = True,
        later: Sequence[str] = (),
    ) -> None:
        """Rows `from_file` start with their line. `later` are columns of CSV alone, which follow all the others."""
        if as_csv and as_json:
            raise InputError("--csv and --json cannot go together")
        self.as_csv = as_csv
        self.as_json = as_json
        self.as_text = not (as_csv or as_json)
        self.status = Status.DONE
        self.longest_rule = _LONGEST_RULE_SHOWN if abbreviate and self.as_text else sys.maxsize
        self._columns = _csv_columns(columns, later) if as_csv else _text_columns(columns)
        self._widths = [len(column) for column in self._columns]
        if from_file:
            self._columns.insert(0, "line")
            self._widths.insert(0, len(_LINE_MARK))
        self._needs_header = not as_json

    def write(self, fields: dict[str, Any], rule: AnyRule | None = None) -> None:
        """Write one row. In text and CSV, the column `rule` has `rule` written out so that it reads back."""
        is_shown_as_cells = "cells" in self._columns and "cells" in fields
        if rule is not None and not self.as_json and not is_shown_as_cells:
            fields = fields | {"rule": shortened(self._rule_text(fields, rule), self.longest_rule)}
        self.write_text(self._text(fields))

    def write_text(self, text: str) -> None:
        """Write rows that are already text, below the header if they are the first."""
        if text and self._needs_header:
            self._needs_header = False
            text = self._text({column: column for column in self._columns}) + text
        sys.stdout.write(text)
        sys.stdout.flush()

    def pattern(self, fields: dict[str, Any]) -> str:
        """The row as a %-format of (line, rule), for the many rows that differ in nothing else."""
        rule_mark = "@" * min(len(fields["rule"]), self.longest_rule)
        text = self._text(fields | {"line": _LINE_MARK, "rule": rule_mark})
        text = text.replace("%", "%%").replace(rule_mark, "%s", 1)
        if self.as_json:
            return text.replace(f'"{_LINE_MARK}"', "%d")
        if self.as_csv:
            return text.replace(_LINE_MARK, "%d")
        return text.replace(_LINE_MARK, f"%-{len(_LINE_MARK)}d")

    def write_error(self, line: int, error: Text) -> None:
        self.status = Status.BAD_INPUT
        message = refusal_of_a_line(line, error)
        note(message)
        if not self.as_text:
            self.write({"line": line, "error": message})

    def note_undecided(self) -> None:
        """Bad input, if there was any, still decides the status."""
        if self.status is Status.DONE:
            self.status = Status.UNDECIDED

    def _rule_text(self, fields: dict[str, Any], rule: AnyRule) -> str:
        # A formula that has a table shows it in CSV, as in JSON.
        if self.as_csv and fields["rule"]:
            return marked_if_rounded(fields["rule"], fields["states"])
        return as_text(rule)

    def _text(self, fields: dict[str, Any]) -> str:
        if self.as_json:
            return json.dumps(fields) + "\n"
        if "shape" in fields:
            fields = fields | {"n": size_of(fields)}
        entries = [_entry(fields.get(column)) for column in self._columns]
        if self.as_csv:
            text = io.StringIO()
            csv.writer(text, lineterminator="\n").writerow(entries)
            return text.getvalue()
        self._widths = list(map(max, self._widths, map(len, entries)))
        return "  ".join(map(str.ljust, entries, self._widths)).rstrip() + "\n"


def refusal_of_a_line(line: int, error: Text) -> str:
    """The error on one line. The prefix also keeps a spreadsheet from running the user's own text as a formula."""
    return f"line {line}: " + for_the_command(error).replace("\n", "; ")


def size_of(fields: dict[str, Any]) -> object:
    """The size as it reads back from the column `n`: a number, or a grid's shape."""
    if "shape" in fields:
        return shape_text(fields["shape"])
    return fields["n"]


def _text_columns(columns: Sequence[str]) -> list[str]:
    """A rule needs its `left` to read back, so every table has that column."""
    shown = list(columns)
    if "left" not in shown:
        shown.insert(shown.index("width") + 1, "left")
    return shown


def _csv_columns(columns: Sequence[str], later: Sequence[str]) -> list[str]:
    """Released columns keep their places, so here `left` follows them."""
    shown = [*columns, "error"]
    if "left" not in shown:
        shown.append("left")
    return [*shown, *later]


def _entry(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list):
        return " ".join(map(_item, value))
    return str(value)


def _item(value: Any) -> str:
    if isinstance(value, list):
        return ",".join(map(str, value))
    return str(value)

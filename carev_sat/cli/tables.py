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

_LINE_MARK = "<line>"


class ResultTable:
    """Writes rows as they come. Text columns only ever widen, since the rest of the file is unread."""

    def __init__(
        self, columns: Sequence[str], as_csv: bool, as_json: bool, abbreviate: bool = True, later: Sequence[str] = ()
    ) -> None:
        """`later` are columns of CSV alone, which follow all that were released before them."""
        if as_csv and as_json:
            raise InputError("--csv and --json cannot go together")
        self.as_csv, self.as_json, self.status = as_csv, as_json, Status.DONE
        self._columns = _with_left(columns, as_csv) + (tuple(later) if as_csv else ())
        self._widths = [len(_LINE_MARK if column == "line" else column) for column in self._columns]
        self._started = as_json
        self.longest_rule = 64 if abbreviate and not (as_csv or as_json) else sys.maxsize

    def write(self, fields: dict[str, Any], rule: AnyRule | None = None) -> None:
        """In text and CSV, the column `rule` has `rule` written out so that it reads back."""
        if rule is not None and not self.as_json and not ("cells" in self._columns and "cells" in fields):
            # A formula that has a table shows it in CSV, as in JSON.
            has_table = self.as_csv and fields["rule"]
            text = marked_if_rounded(fields["rule"], fields["states"]) if has_table else as_text(rule)
            fields = fields | {"rule": shortened(text, self.longest_rule)}
        self.write_text(self._text(fields))

    def write_text(self, text: str) -> None:
        if text and not self._started:
            self._started = True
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
        return text.replace(_LINE_MARK, "%d" if self.as_csv else f"%-{len(_LINE_MARK)}d")

    def write_error(self, line: int, error: str) -> None:
        self.status = Status.BAD_INPUT
        # The prefix also keeps a spreadsheet from running the user's own text as a formula.
        message = f"line {line}: " + error.replace("\n", "; ")
        note(message)
        if self.as_json or self.as_csv:
            self.write({"line": line, "error": message})

    def note_undecided(self) -> None:
        self.status = self.status or Status.UNDECIDED

    def _text(self, fields: dict[str, Any]) -> str:
        if self.as_json:
            return json.dumps(fields) + "\n"
        if "shape" in fields:
            fields = fields | {"n": size_of(fields)}
        cells = [_cell(fields.get(column)) for column in self._columns]
        if self.as_csv:
            csv.writer(text := io.StringIO(), lineterminator="\n").writerow(cells)
            return text.getvalue()
        self._widths = list(map(max, self._widths, map(len, cells)))
        return "  ".join(map(str.ljust, cells, self._widths)).rstrip() + "\n"


def size_of(fields: dict[str, Any]) -> object:
    """What reads back under `n`."""
    return shape_text(fields["shape"]) if "shape" in fields else fields["n"]


def _with_left(columns: Sequence[str], as_csv: bool) -> tuple[str, ...]:
    """A rule needs its `left` to read back. Released CSV columns keep their places, so there it comes last."""
    missing = () if "left" in columns else ("left",)
    if as_csv:
        return (*columns, "error", *missing)
    after_width = columns.index("width") + 1
    return (*columns[:after_width], *missing, *columns[after_width:])


def _cell(value: Any) -> str:
    if isinstance(value, list):
        return " ".join(",".join(map(str, each)) if isinstance(each, list) else str(each) for each in value)
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)

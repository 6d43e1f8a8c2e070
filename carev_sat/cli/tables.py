"""Many results, one a row, as aligned text, CSV or JSON lines."""

import csv
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from carev_sat.cli.options import RuleInput
from carev_sat.cli.status import Status
from carev_sat.cli.terminal import note, print_json, progress
from carev_sat.model.errors import InputError
from carev_sat.tasks.files.rows import Defaults, Row, read_rows
from carev_sat.tasks.files.text import opened

_LINES_BETWEEN_UPDATES = 64


class Table:
    """Writes rows as they come. Text columns only ever widen, since the rest of the file is unread."""

    def __init__(self, columns: Sequence[str], as_csv: bool, as_json: bool) -> None:
        if as_csv and as_json:
            raise InputError("--csv and --json cannot go together")
        self.as_csv, self.as_json, self.status = as_csv, as_json, Status.DONE
        self._columns = (*columns, "error") if as_csv else columns
        self._widths = [len(column) for column in columns]
        self._csv = csv.writer(_StandardOutput() if sys.stdout.isatty() else sys.stdout, lineterminator="\n")
        self._started = False

    def write(self, values: Sequence[Any]) -> None:
        if self.as_csv:
            if not self._started:
                self._started = True
                self._csv.writerow(self._columns)
            self._csv.writerow(values if len(values) == len(self._columns) else (*values, ""))
            return
        cells = list(map(str, values))
        self._widths = list(map(max, self._widths, map(len, cells)))
        for line in [cells] if self._started else [self._columns, cells]:
            print("  ".join(map(str.ljust, line, self._widths)).rstrip())
        self._started = True

    def write_error(self, line: int, error: str) -> None:
        self.status = Status.BAD_INPUT
        note(f"line {line}: {error}")
        if self.as_json:
            print_json({"line": line, "error": error})
        elif self.as_csv:
            # The prefix keeps a spreadsheet from running the user's own text as a formula.
            self.write([line, *[""] * (len(self._columns) - 2), f"line {line}: {error}"])

    def note_undecided(self) -> None:
        self.status = self.status or Status.UNDECIDED


class _StandardOutput:
    """Looks up the stream at each write, as a progress bar replaces it while it runs."""

    def write(self, text: str) -> None:
        sys.stdout.write(text)


@contextmanager
def rows_of_file(path: str, given: RuleInput, boundary: str, with_sizes: bool) -> Iterator[Iterator[Row]]:
    if given.arguments or given.forms:
        raise InputError(f"--file and {given.forms[0] if given.forms else 'RULE'} cannot go together")
    defaults = Defaults(given.states, given.width, given.left, boundary)
    defaults.check()
    with opened(path) as file, progress("rules", os.path.getsize(path) if os.path.isfile(path) else None) as report:

        def reported() -> Iterator[Row]:
            row = None
            for row in read_rows(file.text, defaults, with_sizes):
                yield row
                if row.line % _LINES_BETWEEN_UPDATES == 0:
                    report(file.bytes_read)
            if row is None:
                note("the input holds no rules")

        yield reported()

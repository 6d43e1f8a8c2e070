"""Opening the file that `--file` names, and answering for each of its rows."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from carev_sat.cli.rule_input import RuleInput
from carev_sat.cli.tables import ResultTable
from carev_sat.cli.terminal import note, progress
from carev_sat.files.rows import Defaults, RuleFile, RuleLine
from carev_sat.files.text import opened
from carev_sat.notation.sizes import plain_size
from carev_sat.rules.base import AnyRule
from carev_sat.rules.reading import Reading
from carev_sat.runtime.errors import InputError, UndecidedError


@contextmanager
def rule_file(
    path: str, given: RuleInput, boundary: str, with_sizes: bool, n: int | str | None = None
) -> Iterator[RuleFile]:
    """`n` is the length of masks in hex."""
    if given.arguments or given.flags:
        raise InputError(f"--file and {given.flags[0] if given.flags else 'RULE'} cannot go together")
    defaults = Defaults(
        given.states, given.width, given.left, boundary, given.form, None if n is None else plain_size(n)
    )
    defaults.check()
    size = os.path.getsize(path) if os.path.isfile(path) else None
    with progress("rules", size) as report, opened(path, report) as text:
        file = RuleFile(text, defaults, with_sizes, _note_for_a_line, given.completion(n))
        if file.is_empty:
            note("the input holds no rules")
        yield file


def _note_for_a_line(line: int, text: str) -> None:
    note(f"note: line {line} and its like: {text}")


# The fields of one result, and the rule that they describe, if there is one.
Answered = tuple[dict[str, Any], AnyRule | None]


def write_rows(
    table: ResultTable, rows: Iterable[RuleLine], answer: Callable[[Reading, RuleLine], Answered], key: str
) -> None:
    """A row that is undecided says so under `key`."""
    for row in rows:
        try:
            if row.reading is None:
                raise InputError(row.error or "")
            fields, rule = answer(row.reading, row)
        except InputError as error:
            table.write_error(row.line, str(error))
            continue
        except UndecidedError as error:
            assert row.reading
            table.note_undecided()
            note(f"line {row.line}: undecided: {error}")
            unknown = "undecided" if key == "spectrum" or not table.as_json else None
            fields = row.reading.rule.to_json() | {"boundary": row.boundary, key: unknown, "reason": str(error)}
            fields, rule = fields | row.reading.to_json(), None if key == "rule" else row.rule
        table.write({"line": row.line} | fields, rule)

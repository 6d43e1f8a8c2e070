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
from carev_sat.runtime.messages import Text

# The fields of one result, and the rule that they describe, if there is one.
Answered = tuple[dict[str, Any], AnyRule | None]


@contextmanager
def rule_file(
    path: str, given: RuleInput, boundary: str, with_sizes: bool, n: int | str | None = None
) -> Iterator[RuleFile]:
    """The rows of the file, read with a progress bar. `n` is for the forms that need a size, such as masks in hex."""
    if given.flags:
        raise InputError(f"--file and {given.flags[0]} cannot go together")
    if given.arguments:
        raise InputError("--file and RULE cannot go together")
    size = None if n is None else plain_size(n)
    defaults = Defaults(given.states, given.width, given.left, boundary, given.form, size)
    defaults.check()
    total_bytes = os.path.getsize(path) if os.path.isfile(path) else None
    with progress("rules", total_bytes) as report, opened(path, report) as text:
        file = RuleFile(text, defaults, with_sizes, _note_for_a_line, given.completion(n))
        if file.is_empty:
            note("the input holds no rules")
        yield file


def _note_for_a_line(line: int, text: Text) -> None:
    note(f"note: line {line} and its like: " + text)


def write_rows(
    table: ResultTable, rows: Iterable[RuleLine], answer: Callable[[Reading, RuleLine], Answered], key: str
) -> None:
    """Write the answer for each row, or why it has none. `key` is the field that would hold the answer."""
    for row in rows:
        try:
            fields, rule = answer(row.checked_reading(), row)
        except InputError as error:
            table.write_error(row.line, error.message)
            continue
        except UndecidedError as error:
            reason = error.message.for_the_command()
            table.note_undecided()
            note(f"line {row.line}: undecided: {reason}")
            fields, rule = _undecided(row, reason, key, table.as_json)
        table.write({"line": row.line} | fields, rule)


def _undecided(row: RuleLine, reason: str, key: str, as_json: bool) -> Answered:
    reading = row.checked_reading()
    # In JSON a missing answer is null. A spectrum is a sentence there too, so it says so in words.
    unknown = None if as_json and key != "spectrum" else "undecided"
    fields = reading.rule.to_json() | {"boundary": row.boundary, key: unknown, "reason": reason} | reading.to_json()
    if key == "rule":
        # That column is for the answer, so the row's own rule must not fill it.
        return fields, None
    return fields, reading.rule

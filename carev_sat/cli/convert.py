"""`carev-sat convert`."""

from __future__ import annotations

from typing import Any

import click

from carev_sat.cli import options
from carev_sat.cli.rule_file import rule_file
from carev_sat.cli.rule_input import described, rule_forms, take_rule_input
from carev_sat.cli.status import Status
from carev_sat.cli.tables import refusal_of_a_line
from carev_sat.cli.terminal import note, note_once, print_json
from carev_sat.files.rows import RuleFile
from carev_sat.rules.reading import Reading
from carev_sat.runtime.errors import InputError
from carev_sat.tasks.convert import TARGETS, converted, target_named


@click.command("convert", epilog=options.example('convert "*01" --to formula', "convert 30 --to low-first"))
@rule_forms("[RULE]")
@click.option("--to", required=True, metavar="FORM", help=f"One of {', '.join(TARGETS)}.")
@options.size
@options.file
@options.as_json
def command(to: str, n: str | None, file: str | None, as_json: bool, **rest: Any) -> Status:
    """Write a rule, or each rule of a file, in another form.

    Only the text goes to standard output. For a prime number of states, a formula is the algebraic normal form.
    """
    given = take_rule_input(rest)
    to = target_named(to)
    if file is not None:
        with rule_file(file, given, "periodic", with_sizes=False, n=n) as rows:
            return _convert_rows(rows, to, as_json)
    reading = given.read(n)
    text, needed = converted(reading, to, n)
    if as_json:
        print_json(_fields(reading, to, text, needed))
    else:
        note(f"{described(reading)}; to read the text back, give {_flags(to, needed)}")
        print(text)
    return Status.DONE


def _convert_rows(rows: RuleFile, to: str, as_json: bool) -> Status:
    status = Status.DONE
    for row in rows:
        try:
            reading = row.checked_reading()
            text, needed = converted(reading, to)
        except InputError as error:
            status = Status.BAD_INPUT
            _print_refusal(row.line, error, as_json)
            continue
        if as_json:
            print_json({"line": row.line} | _fields(reading, to, text, needed))
        else:
            note_once(f"to read back a line like the next, give {_flags(to, needed)}")
            print(text)
    return status


def _print_refusal(line: int, error: InputError, as_json: bool) -> None:
    message = refusal_of_a_line(line, error.message)
    note(message)
    if as_json:
        print_json({"line": line, "error": message})
    else:
        # A comment holds the row's place, so that line k of the output is still rule k.
        print(f"# line {line} was refused")


def _fields(reading: Reading, to: str, text: str, needed: dict[str, int]) -> dict[str, Any]:
    """Here `form` is that of `text`, so the form that was read has another key."""
    written = {"form": to, "text": text, "options": needed, "read_as": reading.form}
    return reading.rule.to_json() | reading.to_json() | written


def _flags(to: str, needed: dict[str, int]) -> str:
    return f"--as {to}" + "".join(f" --{name} {value}" for name, value in needed.items())

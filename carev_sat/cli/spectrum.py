"""`carev-sat spectrum`."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import click

from carev_sat import Spectrum, spectrum
from carev_sat.cli import options
from carev_sat.cli.rule_file import rule_file
from carev_sat.cli.status import Status
from carev_sat.cli.tables import Table
from carev_sat.cli.terminal import note
from carev_sat.files.rows import Row
from carev_sat.results.spectrum import DEFAULT_UP_TO, report
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError, UndecidedError
from carev_sat.runtime.limits import MAX_SIZES_LISTED, whole_number

_TEXT_COLUMNS = ("line", "rule", "states", "width", "boundary", "injective", "surjective", "spectrum")
_CSV_COLUMNS = (*_TEXT_COLUMNS, "left", "divisors", "period", "residues", "exceptions", "reversible_sizes")


@click.command("spectrum", epilog=options.example("spectrum 90 --boundary null", "spectrum 45"))
@options.rule_forms("[RULE]")
@options.boundary
@options.file
@options.up_to
@options.timeout
@options.as_json
@options.as_csv
def command(
    boundary: str, file: str | None, up_to: int | None, timeout: float | None, as_json: bool, as_csv: bool, **rest: Any
) -> Status:
    """Say at which sizes a rule is reversible, for all n at once."""
    given = options.take_rule_input(rest)
    up_to = whole_number(up_to or DEFAULT_UP_TO, "--up-to", 1, MAX_SIZES_LISTED)
    Deadline(timeout)
    table = Table((_CSV_COLUMNS if as_csv else _TEXT_COLUMNS)[file is None :], as_csv, as_json)
    find = partial(spectrum, timeout=timeout)
    if file is not None:
        with rule_file(file, given, boundary, with_sizes=False) as rows:
            _write_rows(table, rows, find, up_to)
        return table.status
    found = find(given.read()[0], boundary=boundary)
    if as_json or as_csv:
        table.write(found.to_json(up_to))
    else:
        print(report(found, up_to))
    return Status.DONE


def _write_rows(table: Table, rows: Iterable[Row], find: partial[Spectrum], up_to: int) -> None:
    for row in rows:
        try:
            if row.rule is None:
                raise InputError(row.error)
            fields = find(row.rule, boundary=row.boundary).to_json(up_to)
        except InputError as error:
            table.write_error(row.line, str(error))
            continue
        except UndecidedError as error:
            assert row.rule
            table.note_undecided()
            note(f"line {row.line}: undecided: {error}")
            fields = row.rule.to_json() | {"boundary": row.boundary, "spectrum": "undecided"}
        table.write({"line": row.line} | fields)

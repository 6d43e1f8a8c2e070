"""`carev-sat spectrum`."""

from functools import partial
from typing import Any

import click

from carev_sat import spectrum
from carev_sat.cli import options
from carev_sat.cli.rule_file import Answered, rule_file, write_rows
from carev_sat.cli.rule_input import rule_forms, take_rule_input, with_form
from carev_sat.cli.status import Status
from carev_sat.cli.tables import ResultTable
from carev_sat.cli.terminal import note
from carev_sat.files.rows import RuleLine
from carev_sat.results.spectrum import DEFAULT_UP_TO, report
from carev_sat.rules.reading import Reading
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_SIZES_LISTED, whole_number
from carev_sat.runtime.output import is_standard_output

_TEXT_COLUMNS = ("rule", "states", "width", "boundary", "injective", "surjective", "spectrum")
_CSV_COLUMNS = (*_TEXT_COLUMNS, "left", "divisors", "period", "residues", "exceptions", "reversible_sizes")


@click.command("spectrum", epilog=options.example("spectrum 90 --boundary null", "spectrum 45"))
@rule_forms("[RULE]")
@options.boundary
@click.option("--strip", metavar="W", help="For a grid's rule: its other sides, as 5 or 5x5. The last side varies.")
@options.file
@options.up_to
@options.certificate
@options.timeout_for_each
@options.as_json
@options.as_csv
def command(
    boundary: str,
    strip: str | None,
    certificate: str | None,
    file: str | None,
    up_to: int | None,
    timeout: float | None,
    as_json: bool,
    as_csv: bool,
    **rest: Any,
) -> Status:
    """Say at which sizes a rule is reversible, for all n at once."""
    given = take_rule_input(rest, boundary)
    up_to = whole_number(up_to or DEFAULT_UP_TO, "--up-to", 1, MAX_SIZES_LISTED)
    options.check_timeout(timeout)
    columns = _CSV_COLUMNS if as_csv else _TEXT_COLUMNS
    table = ResultTable(columns, from_file=file is not None, as_csv=as_csv, as_json=as_json)
    find = partial(spectrum, timeout=timeout, strip=strip, certificate=certificate)
    # The rule is read for a grid with the strip's sides and one more.
    shape = None if strip is None else f"{strip}x1"

    def answer(reading: Reading, row: RuleLine) -> Answered:
        return find(reading, boundary=row.boundary).to_json(up_to), reading.rule

    if file is not None and certificate is not None:
        raise InputError("--certificate is for one rule, without --file")
    if file is not None:
        with rule_file(file, given, boundary, with_sizes=False, n=shape) as rows:
            write_rows(table, rows, answer, "spectrum")
        return table.status
    reading = given.read(shape)
    found = find(reading, boundary=boundary)
    if is_standard_output(certificate):
        note(with_form(report(found, up_to), reading))
    elif as_json or as_csv:
        table.write(found.to_json(up_to), found.rule)
    else:
        print(with_form(report(found, up_to), reading))
    if certificate is not None:
        note("certificate checked and written")
    return Status.DONE

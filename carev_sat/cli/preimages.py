"""`carev-sat preimages`."""

from typing import Any

import click

from carev_sat import preimages
from carev_sat.cli import options
from carev_sat.cli.rule_file import Answered, rule_file, write_rows
from carev_sat.cli.rule_input import print_about_rule, rule_forms, take_rule_input, text_or_file
from carev_sat.cli.status import Status
from carev_sat.cli.tables import ResultTable
from carev_sat.files.rows import RuleLine
from carev_sat.rules.reading import Reading
from carev_sat.runtime.errors import InputError

_COLUMNS = ("line", "rule", "states", "width", "n", "boundary", "count", "preimages")


@click.command("preimages", epilog=options.example("preimages 150 000000"))
@rule_forms("[RULE] CONFIG")
@click.option("--limit", type=int, default=10, metavar="K", help="List at most K.  [default: 10]")
@options.size
@options.boundary
@options.file
@options.timeout_for_each
@options.as_json
@options.as_csv
def command(n: str | None, boundary: str, file: str | None, as_json: bool, as_csv: bool, **settings: Any) -> Status:
    """Count the predecessors of a row exactly, and list some.

    CONFIG is a row of states, a binary row in hex, @FILE, or - for standard input. A count of 0 confirms an orphan.
    """
    given, table = take_rule_input(settings, boundary), ResultTable(_COLUMNS[file is None :], as_csv, as_json)
    reading, rest = given.read(more=1, n=n) if file is None else (None, given.arguments[-1:])
    if not rest or (file, rest[0]) == ("-", "-"):
        raise InputError("give a configuration after the rule, as in: preimages 150 000000")
    configuration = text_or_file(rest[0])

    def answer(reading: Reading, row: RuleLine) -> Answered:
        return preimages(reading, configuration, n=n, boundary=row.boundary, **settings).to_json(), reading.rule

    if reading is None:
        with rule_file(str(file), given._replace(arguments=given.arguments[:-1]), boundary, False, n) as rows:
            write_rows(table, rows, answer, "count")
    elif as_csv:
        table.write(*answer(reading, RuleLine(0, reading, boundary=boundary)))
    else:
        print_about_rule(preimages(reading, configuration, n=n, boundary=boundary, **settings), reading, as_json)
    return table.status

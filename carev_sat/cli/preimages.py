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

_COLUMNS = ("rule", "states", "width", "n", "boundary", "count", "preimages")
_NO_CONFIGURATION = "give a configuration after the rule, as in: preimages 150 000000"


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
    given = take_rule_input(settings, boundary)
    table = ResultTable(_COLUMNS, from_file=file is not None, as_csv=as_csv, as_json=as_json)
    if file is None:
        reading, argument = given.read_with_row(n)
        if argument is None:
            raise InputError(_NO_CONFIGURATION)
        found = preimages(reading, text_or_file(argument), n=n, boundary=boundary, **settings)
        if as_csv:
            table.write(found.to_json(), reading.rule)
        else:
            print_about_rule(found, reading, as_json)
        return Status.DONE

    # Standard input cannot hold both the rules and the row.
    if not given.arguments or file == given.arguments[-1] == "-":
        raise InputError(_NO_CONFIGURATION)
    *before_the_row, argument = given.arguments
    configuration = text_or_file(argument)

    def answer(reading: Reading, row: RuleLine) -> Answered:
        return preimages(reading, configuration, n=n, boundary=row.boundary, **settings).to_json(), reading.rule

    with rule_file(file, given._replace(arguments=before_the_row), boundary, with_sizes=False, n=n) as rows:
        write_rows(table, rows, answer, "count")
    return table.status

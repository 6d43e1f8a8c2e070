"""`carev-sat measure`."""

from typing import Any

import click

from carev_sat import measure
from carev_sat.cli import options
from carev_sat.cli.rule_file import Answered, rule_file, write_rows
from carev_sat.cli.rule_input import print_about_rule, rule_forms, take_rule_input, text_or_file
from carev_sat.cli.status import Status
from carev_sat.cli.tables import ResultTable
from carev_sat.cli.terminal import note_once, progress
from carev_sat.files.rows import RuleLine
from carev_sat.files.verdicts import sized
from carev_sat.notation.sizes import parse_shapes
from carev_sat.results.measures import KEYS, OUT_OF_REACH, USUAL_KEYS, Measures
from carev_sat.rules.reading import Reading
from carev_sat.runtime.deadline import Deadline
from carev_sat.tasks.measure import checked_keys

# They would make a table too wide, and in CSV they follow the columns that were released before them.
_LATER_KEYS = ("basins", "kernel_dimension", "branch_number")


@click.command("measure", epilog=options.example("measure 210 -n 11", "measure 30 -n 100 --only orphans"))
@rule_forms("[RULE]")
@options.sizes
@options.boundary
@click.option(
    "--only", multiple=True, metavar="KEY", help=f"Just this figure, even if it takes long: {', '.join(KEYS)}."
)
@click.option("--from", "from_row", metavar="ROW", help="Follow this row, and give its period and transient.")
@options.file
@options.timeout_for_each
@options.as_json
@options.as_csv
def command(
    sizes: tuple[str, ...],
    boundary: str,
    only: tuple[str, ...],
    from_row: str | None,
    file: str | None,
    timeout: float | None,
    as_json: bool,
    as_csv: bool,
    **rest: Any,
) -> Status:
    """Count orphans, collisions and cycles, and find S-box figures.

    Each figure is exact, or left out with its reason. Exit 3 if time ran out, or a figure named by --only is out
    of reach. --only is repeatable.
    """
    given = take_rule_input(rest, boundary)
    keys = checked_keys(only, from_row is not None)
    listed = [n for text in sizes for n in parse_shapes(text)]
    only_size = options.size_for_reading(listed)
    start = None
    if from_row is not None:
        start = text_or_file(from_row)
    table = _table(keys, file is not None, as_csv, as_json)
    options.check_timeout(timeout)

    def measured(reading: Reading, n: int | str | None, boundary: str, **more: Any) -> Measures:
        deadline = Deadline(timeout)
        found = measure(reading, n, boundary=boundary, only=keys, timeout=timeout, from_row=start, **more)
        is_incomplete = any(reason.startswith(OUT_OF_REACH) for reason in found.reasons.values())
        # A figure that nobody named may be left out, as long as that was not for want of time.
        if is_incomplete and (keys or deadline.passed):
            table.note_undecided()
        return found

    def answer(reading: Reading, row: RuleLine) -> Answered:
        found = measured(reading, row.n, row.boundary)
        if as_json:
            return found.to_json(), found.rule
        if found.reasons and not as_csv:
            note_once("an empty figure does not apply or is out of reach; --json and --csv say which")
        reasons = "; ".join(f"{key}: {reason}" for key, reason in found.reasons.items())
        return found.to_json() | {"reasons": reasons}, found.rule

    if file is not None:
        with rule_file(file, given, boundary, with_sizes=True, n=only_size) as rows:
            at_each_size = (each for row in rows for each in sized(row, listed))
            write_rows(table, at_each_size, answer, "reasons")
        return table.status
    reading = given.read(only_size)
    if as_csv or len(listed) > 1:
        for n in options.or_no_size(listed):
            table.write(*answer(reading, RuleLine(0, reading, n, boundary)))
        return table.status
    with progress("measure") as report:
        found = measured(reading, only_size, boundary, progress=report)
    print_about_rule(found, reading, as_json)
    return table.status


def _table(named: tuple[str, ...], from_file: bool, as_csv: bool, as_json: bool) -> ResultTable:
    """A table with a column for each figure that was `named`, or else for the usual ones."""
    figures = list(named)
    later: tuple[str, ...] = ()
    if not named:
        figures = [key for key in USUAL_KEYS if key not in _LATER_KEYS]
        later = _LATER_KEYS
        if not as_csv:
            # The list of cycles is too long for aligned text.
            figures.remove("cycles")
    columns = ["rule", "states", "width", "n", "boundary", *figures]
    if as_csv:
        columns.append("reasons")
    return ResultTable(columns, from_file=from_file, as_csv=as_csv, as_json=as_json, later=later)

"""`carev-sat run`."""

from dataclasses import replace
from typing import Any

import click

from carev_sat import run
from carev_sat.cli import options
from carev_sat.cli.rule_input import described, rule_forms, take_rule_input, text_or_file
from carev_sat.cli.terminal import in_colour, note, painted, print_json
from carev_sat.model.rows.configuration import in_hex
from carev_sat.results.report import row_text
from carev_sat.runtime.errors import InputError


@click.command(
    "run", epilog=options.example("run 30 -n 60 --steps 20 --seed 1", "run 210 1011000 --steps 3 --backward")
)
@rule_forms("[RULE] [CONFIG]")
@click.option("--steps", type=int, default=1, metavar="T", help="Steps to take.  [default: 1]")
@options.backward
@click.option("--hex", "as_hex", is_flag=True, help="Print binary rows in hex.")
@options.size
@options.seed
@options.boundary
@options.timeout
@options.as_json
def command(as_json: bool, as_hex: bool, **settings: Any) -> None:
    """Print the rows of a run, forward or backward.

    CONFIG is a row of states, a binary row in hex, @FILE, or - for standard input. Leave it out for a random
    row of -n cells. Exit 1 if a row has no predecessor, or several.
    """
    reading, argument = take_rule_input(settings, settings["boundary"]).read_with_row(settings["n"])
    states = reading.map.states
    if as_hex and states != 2:
        raise InputError("--hex is for two states", mend="leave it out")
    configuration = None if argument is None else text_or_file(argument)
    result = run(reading, configuration, **settings)
    if as_hex:
        result = replace(result, rows=tuple(map(in_hex, result.rows)))
    if as_json:
        print_json(result.to_json())
        return
    heading = described(reading, result)
    if result.seed is not None:
        heading += f", seed {result.seed}"
    note(heading)
    if result._is_a_small_grid():
        print(result)
        return
    paints = in_colour() and not as_hex
    for row in result.rows:
        # Only a row with one digit for each cell can be painted.
        if paints and isinstance(row, str) and row.isalnum():
            print(painted(row, states))
        else:
            print(row_text(row))

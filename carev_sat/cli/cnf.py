"""`carev-sat cnf`."""

from itertools import islice
from typing import Any

import click

from carev_sat import cnf
from carev_sat.cli import options
from carev_sat.cli.rule_input import rule_forms, take_rule_input
from carev_sat.runtime.output import writing

_LINES_AT_ONCE = 4096


@click.command("cnf", epilog=options.example("cnf 45 -n 7"))
@rule_forms("[RULE]")
@options.size
@options.boundary
@options.encoding
@options.output("Write to FILE, not to standard output.")
def command(output: str | None, **settings: Any) -> None:
    """Write the question as a DIMACS formula.

    It is satisfiable iff the rule is irreversible.
    """
    reading = take_rule_input(settings, settings["boundary"]).read(settings["n"])
    lines = cnf(reading, **settings)
    with writing("-" if output is None else output) as write:
        while text := "".join(islice(lines, _LINES_AT_ONCE)):
            write(text.encode())

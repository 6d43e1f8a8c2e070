"""`carev-sat cnf`."""

import sys
from typing import Any

import click

from carev_sat import cnf
from carev_sat.cli import options
from carev_sat.runtime.output import replacing


@click.command("cnf", epilog=options.example("cnf 45 -n 7"))
@options.rule_forms("[RULE]")
@options.size
@options.boundary
@options.encoding
@options.output("Write to FILE, not to standard output.")
def command(output: str | None, **settings: Any) -> None:
    """Write the question as a DIMACS formula.

    It is satisfiable iff the rule is irreversible.
    """
    rule, _ = options.take_rule_input(settings).read()
    lines = cnf(rule, **settings)
    if output in (None, "-"):
        sys.stdout.writelines(lines)
        return
    with replacing(output) as scratch, open(scratch, "w", encoding="ascii", newline="\n") as file:
        file.writelines(lines)

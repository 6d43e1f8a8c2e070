"""`carev-sat preimages`."""

from typing import Any

import click

from carev_sat import preimages
from carev_sat.cli import options
from carev_sat.cli.terminal import print_result
from carev_sat.runtime.errors import InputError


@click.command("preimages", epilog=options.example("preimages 150 000000"))
@options.rule_forms("[RULE] CONFIG")
@click.option("--limit", type=int, default=10, metavar="K", help="List at most K.  [default: 10]")
@options.size
@options.boundary
@options.timeout
@options.as_json
def command(as_json: bool, **settings: Any) -> None:
    """Count the predecessors of a row exactly, and list some.

    CONFIG is a row of states, @FILE, or - for standard input. A count of 0 confirms an orphan.
    """
    rule, rest = options.take_rule_input(settings).read(more=1)
    if not rest:
        raise InputError("give a configuration after the rule, as in: preimages 150 000000")
    print_result(preimages(rule, options.text_or_file(rest[0]), **settings), as_json)

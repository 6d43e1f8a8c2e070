"""`carev-sat crosscheck`."""

from itertools import count
from typing import Any

import click

from carev_sat import crosscheck
from carev_sat.cli import options
from carev_sat.cli.status import Status
from carev_sat.cli.terminal import print_json, print_result, progress
from carev_sat.results.crosscheck import Case


@click.command("crosscheck", epilog=options.example("crosscheck --states 3 --rules 20 --seed 1"))
@options.space(default_states=3)
@click.option(
    "--rules",
    default="100",
    callback=options.read_count,
    metavar="K",
    help="Rules to draw, each with one size.  [default: 100]",
)
@click.option("--max-n", default="12", metavar="N", help="Largest size to draw.  [default: 12]")
@click.option("--formulas", is_flag=True, help="Draw wide formulas, words, equations and lists, in place of tables.")
@options.seed
@options.encoding
@options.solver
@options.timeout
@options.as_json
def command(as_json: bool, **settings: Any) -> Status:
    """Compare all engines on many random rules.

    Half of the cases are drawn to be reversible. --timeout is for each engine on each case. Exit 4 on a
    disagreement, and 3 if fewer than two engines decided some case. With --json, each case gets a line and the
    summary comes last.
    """
    options.apply_radius(settings)
    done = count(1)
    with progress("cases", settings["rules"]) as report:

        def on_case(case: Case) -> None:
            if as_json:
                print_json(case.to_json())
            report(next(done))

        summary = crosscheck(**settings, on_case=on_case)
    print_result(summary, as_json)
    if summary.disagreements:
        return Status.FAULT
    if summary.undecided:
        return Status.UNDECIDED
    return Status.DONE

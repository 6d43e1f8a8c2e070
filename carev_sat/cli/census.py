"""`carev-sat census`."""

from typing import Any

import click

import carev_sat
from carev_sat.cli import options
from carev_sat.cli.terminal import print_beside, print_json, progress


@click.command("census", epilog=options.example("census --states 3 --strategy I -n 25"))
@options.space(default_states=2)
@options.size
@options.all_sizes
@options.strategy("balanced; any")
@click.option(
    "--first-failure", type=int, metavar="K", help="Count where the rules first fail that are reversible below K cells."
)
@click.option("--number-conserving", is_flag=True, help="Only rules that keep the sum of the states on a ring.")
@options.inequivalent
@click.option("--by-spectrum", is_flag=True, help="Group the reversible rules by their spectrum.")
@options.output("List the reversible rules in FILE, one a line.")
@click.option("--sample", callback=options.read_count, metavar="K", help="Test K random rules, not all.")
@options.seed
@click.option("--jobs", type=int, metavar="J", help="Cores to use.  [default: all]")
@click.option(
    "--checkpoint", type=click.Path(readable=False), metavar="FILE", help="Save progress here, and resume from it."
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster, which must be on a trusted network.")
@click.option("--method", default="auto", metavar="NAME", help="propagating or backtracking.  [default: the quicker]")
@click.option("--symmetry/--no-symmetry", default=True, help="Count one rule of each orbit, or meet every rule.")
@options.timeout
@options.as_json
def command(as_json: bool, **settings: Any) -> None:
    """Count, and list, every reversible rule."""
    options.apply_radius(settings)
    with progress("census") as report:
        # Looked up late, so that `--help` does not load numba.
        result = carev_sat.census(**settings, progress=report)
    if as_json:
        print_json(result.to_json())
    else:
        print_beside(str(result), settings["output"], comment="#")

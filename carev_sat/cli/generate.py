"""`carev-sat generate`."""

import sys
from typing import Any

import click

from carev_sat import generate
from carev_sat.cli import options
from carev_sat.cli.terminal import note, print_json, progress
from carev_sat.notation.sizes import parse_sizes
from carev_sat.notation.spreadsheets import list_entry
from carev_sat.results.report import counted
from carev_sat.runtime.errors import InputError, UndecidedError
from carev_sat.runtime.seeds import chosen_seed


@click.command("generate", epilog=options.example("generate --states 4 -n 25 --strategy I --count 10 --seed 1"))
@options.space(default_states=2)
@click.option("-n", multiple=True, metavar="N", help="Reversible at this size. Repeatable.")
@options.all_sizes
@click.option("--irreversible-at", multiple=True, metavar="N", help="Irreversible at this size. Repeatable.")
@click.option("--strategy", default="any", metavar="NAME", help="I, II, III or any.  [default: any]")
@click.option("--fix", multiple=True, metavar="012=1", help="Fix an output; * is any state. Repeatable.")
@click.option("--quiescent", is_flag=True, help="All zeros stay zero.")
@click.option("--uses-all-cells", is_flag=True, help="Every cell of the neighbourhood matters.")
@click.option("--nonlinear", is_flag=True, help="Not affine mod D, however the outputs are relabelled.")
@click.option("--min-sensitivity", default=0.0, metavar="P", help="Least share of changes to each cell that show.")
@options.inequivalent
@click.option("--count", callback=options.read_count, metavar="K", help="Rules to find.  [default: 1]")
@click.option("--all", "find_all", is_flag=True, help="Find all that exist.")
@options.seed
@options.timeout
@options.as_json
def command(count: int | None, find_all: bool, seed: int | None, as_json: bool, **settings: Any) -> None:
    """Design reversible rules with CP-SAT, one a line.

    Exit 1 means that no such rule exists, and 3 that time ran out.
    """
    if find_all and count:
        raise InputError("--count and --all cannot go together")
    count, seed = None if find_all else count or 1, chosen_seed(seed)
    for name in ("n", "irreversible_at"):
        settings[name] = [n for text in settings[name] for n in parse_sizes(text)]
    verified = bool(settings["n"] or settings["all_sizes"])
    rules, found = generate(**settings, count=count, seed=seed), 0
    try:
        with progress("rules", count) as report:
            for found, rule in enumerate(rules, 1):
                if as_json:
                    print_json(
                        rule.to_json()
                        | {"boundary": settings["boundary"], "strategies": rule.strategies}
                        | {"sensitivities": rule.sensitivities, "verified": verified}
                    )
                else:
                    print(list_entry(rule.table, rule.states))
                sys.stdout.flush()
                report(found)
    except UndecidedError as error:
        raise UndecidedError(f"{error}, with {counted(found, 'rule')} found; more may exist (seed {seed})") from None
    what = counted(found, "rule" if verified else "unverified candidate")
    note(f"found {what}{'' if found == count else ': all that exist'} (seed {seed})")

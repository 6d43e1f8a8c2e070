"""`carev-sat generate`."""

import sys
from collections import Counter
from typing import Any

import click

from carev_sat import Cells, Rule, generate
from carev_sat.cli import options
from carev_sat.cli.rule_input import text_or_file
from carev_sat.cli.terminal import note, print_json, progress
from carev_sat.notation.boundaries import is_open
from carev_sat.notation.sizes import parse_sizes
from carev_sat.notation.text.spreadsheets import list_entry
from carev_sat.results.report import counted
from carev_sat.runtime.errors import InputError, UndecidedError
from carev_sat.runtime.seeds import chosen_seed
from carev_sat.tasks.generate import METHOD_NAMES

# For up to so many rules, the closing note names the method of each.
_METHODS_NAMED = 20


@click.command("generate", epilog=options.example("generate --states 4 -n 25 --strategy I --count 10 --seed 1"))
@options.space(default_states=2)
@click.option("-n", multiple=True, metavar="N", help="Reversible at this size. Repeatable.")
@options.all_sizes
@click.option("--irreversible-at", multiple=True, metavar="N", help="Irreversible at this size. Repeatable.")
@options.strategy("any")
@click.option("--fix", multiple=True, metavar="012=1", help="Fix an output; * is any state. Repeatable.")
@click.option("--quiescent", is_flag=True, help="All zeros stay zero.")
@click.option("--uses-all-cells", is_flag=True, help="Every cell of the neighbourhood matters.")
@click.option("--nonlinear", is_flag=True, help="Not affine mod D, however the outputs are relabelled.")
@click.option("--min-sensitivity", default=0.0, metavar="P", help="Least share of changes to each cell that show.")
@click.option("--max-degree", type=int, metavar="K", help="Of the rule's algebraic normal form, for a prime D.")
@click.option("--number-conserving", is_flag=True, help="The sum of the states stays the same on a ring.")
@click.option("--min-cycle", default=0.0, metavar="SHARE", help="The longest cycle holds this share of all rows.")
@click.option("--maximal", is_flag=True, help="One cycle holds all rows but at most one.")
@click.option("--max-differential", type=int, metavar="K", help="The most differential uniformity on n cells.")
@click.option("--min-nonlinearity", type=int, metavar="K", help="The least nonlinearity on n cells.")
@click.option("--cells-from", metavar="LIST", help="Design one rule a cell, from these rules or from `all`.")
@click.option("--method", default="auto", metavar="NAME", help=f"Only one of: {', '.join(METHOD_NAMES)}.")
@options.inequivalent
@click.option("--count", callback=options.read_count, metavar="K", help="Rules to find.  [default: 1]")
@click.option("--all", "find_all", is_flag=True, help="Find all that exist.")
@options.seed
@options.timeout
@options.as_json
def command(count: int | None, find_all: bool, seed: int | None, as_json: bool, **settings: Any) -> None:
    """Design reversible rules, one a line.

    Exit 1 means that no such rule exists, and 3 that time ran out.
    """
    options.apply_radius(settings)
    if find_all and count:
        raise InputError("--count and --all cannot go together")
    if not find_all:
        count = count or 1
    seed = chosen_seed(seed)
    for name in ("n", "irreversible_at"):
        settings[name] = [n for text in settings[name] for n in parse_sizes(text)]
    if settings["cells_from"]:
        settings["cells_from"] = text_or_file(settings["cells_from"])
    verified = bool(settings["n"] or settings["all_sizes"])
    methods: list[str] = []
    rules = generate(**settings, count=count, seed=seed, on_method=methods.append)
    found = 0
    try:
        with progress("rules", count) as report:
            for rule in rules:
                found += 1
                if as_json:
                    print_json(_fields(rule, settings["boundary"]) | {"verified": verified, "method": methods[-1]})
                else:
                    print(_line(rule))
                sys.stdout.flush()
                report(found)
    except UndecidedError as error:
        cause = error.message + f", with {counted(found, 'rule')} found"
        raise UndecidedError(cause, mend=f"more may exist (seed {seed})") from None

    summary = "found " + counted(found, "rule" if verified else "unverified candidate")
    if found != count:
        summary += ": all that exist"
    summary += f" (seed {seed}), by {_methods_text(methods)}"
    flags = _flags_to_read_back(settings)
    if flags and not as_json:
        summary += f"; to read the lines back, give {' '.join(flags)}"
    note(summary)


def _flags_to_read_back(settings: dict[str, Any]) -> list[str]:
    """A line shows a table's states and width, but neither its own cell nor the boundary."""
    flags = []
    centred = (settings["width"] - 1) // 2
    if settings["left"] not in (None, centred):
        flags.append(f"--left {settings['left']}")
    if is_open(settings["boundary"]):
        flags.append(f"--boundary {settings['boundary']}")
    return flags


def _fields(found: Rule | Cells, boundary: str) -> dict[str, Any]:
    if isinstance(found, Cells):
        return found.to_json() | {"n": len(found.rules), "boundary": boundary}
    return found.to_json() | {
        "boundary": boundary,
        "strategies": found.strategies,
        "sensitivities": found.sensitivities,
    }


def _line(found: Rule | Cells) -> str:
    """The rule in a form that `--file` reads with no `--as`."""
    if isinstance(found, Rule):
        return list_entry(found.table, found.states)
    is_elementary = found.rules[0].states == 2 and found.rules[0].width == 3
    if is_elementary and len(found.rules) > 1:
        return ",".join(f"W{rule.number}" for rule in found.rules)
    return f"cells: {found}"


def _methods_text(methods: list[str]) -> str:
    """Each rule's method in turn, or for many rules how many each made."""
    if len(methods) <= _METHODS_NAMED and len(set(methods)) > 1:
        return ", ".join(methods)
    return ", ".join(f"{name} ({count:,})" for name, count in Counter(methods).items())

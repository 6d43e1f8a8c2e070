"""`carev-sat draw`."""

from collections.abc import Iterator
from typing import Any

import click

from carev_sat import draw
from carev_sat.cli import options
from carev_sat.cli.rule_file import rule_file
from carev_sat.cli.rule_input import RuleInput, rule_forms, take_rule_input, text_or_file
from carev_sat.cli.terminal import note
from carev_sat.notation.boundaries import parse_boundary
from carev_sat.rules.reading import Reading
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_MODULUS
from carev_sat.tasks.draw import KINDS


@click.command(
    "draw", epilog=options.example("draw spectrum 45 150 204 -o sizes.png", "draw tree 01001011 -o tree.dot")
)
@click.argument("kind", type=click.Choice(list(KINDS)), metavar="KIND")
@rule_forms("[RULE] [CONFIG | RULE...]")
@options.output("An .svg, .png or .pdf file, or .dot for a graph.  [default: DOT to standard output]")
@options.size
@options.boundary
@click.option("--levels", type=int, metavar="K", help="Cut a graph at this level.  [default: what stays readable]")
@click.option("--steps", type=int, metavar="T", help="Steps to take.  [default: 40, or 5 with --collision]")
@options.backward
@click.option("--collision", is_flag=True, help="Show two different rows that merge.")
@options.seed
@options.up_to
@options.file
@options.timeout
def command(kind: str, output: str | None, file: str | None, **settings: Any) -> None:
    """Draw a figure.

    \b
    KIND is one of:
      debruijn   the labelled de Bruijn graph
      tree       the minimized reachability tree (n = 1001 unless -n is given)
      spacetime  a run from CONFIG or from a random row
      states     the graph of the rows of -n cells: cycles and their trees, each shape once
      spectrum   the reversible sizes of one or many rules
    """
    given = take_rule_input(settings, settings["boundary"])
    if output is None and kind in ("spacetime", "spectrum"):
        raise InputError(f"a {kind} figure needs a file, as in -o {kind}.png, or -o - for SVG")
    rules: Reading | Iterator[Reading]
    configuration = None
    if file is not None:
        rules = _rules_in_file(file, given, settings["boundary"])
    elif kind == "spectrum" and given.arguments and not given.flags:
        rules = map(given.parse, given.arguments)
    elif kind == "spacetime":
        rules, row = given.read_with_row(settings["n"])
        if row is not None:
            configuration = text_or_file(row)
    else:
        rules = given.read(settings["n"])
    drawing = draw(kind, rules, configuration, output="-" if output is None else output, **settings)
    if drawing.note:
        note(f"{drawing.note}; --levels changes the cut")


def _rules_in_file(path: str, given: RuleInput, boundary: str) -> Iterator[Reading]:
    """One figure shows them all, so a row that cannot be shown ends the command."""
    with rule_file(path, given, boundary, with_sizes=False) as rows:
        for row in rows:
            place = f"line {row.line}"
            if row.reading is None:
                raise InputError(row.error, place=place)
            if row.boundary != str(parse_boundary(boundary, MAX_MODULUS)):
                raise InputError("one figure shows one boundary", mend=f"give --boundary {row.boundary}", place=place)
            yield row.reading

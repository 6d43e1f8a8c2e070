"""The options that commands share, each defined once so that it means the same everywhere."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import click
from click.core import ParameterSource

from carev_sat.notation.sizes import parse_size
from carev_sat.notation.text.digits import DEFAULT_WIDTH
from carev_sat.runtime.errors import InputError

Decorator = Callable[[Any], Any]


def together(*decorators: Decorator) -> Decorator:
    return lambda function: reduce(lambda inner, outer: outer(inner), reversed(decorators), function)


def example(*lines: str) -> str:
    return "\b\nExample:\n" + "\n".join(f"  carev-sat {line}" for line in lines)


def read_count(context: click.Context, option: click.Parameter, text: str | None) -> int | None:
    """A positive number, also written as 1e6 or 10^8."""
    return None if text is None else parse_size(text, option.opts[-1])


def _states(text: str) -> int:
    """A modulus is often written as 2^64 or 2^61-1."""
    return parse_size(text, "--states") if "^" in str(text) or "**" in str(text) else int(text)


def states(default: int | None = None) -> Decorator:
    usual = f"[default: {default}]" if default else "[default: from the table, or 2]"
    return click.option("--states", type=_states, default=default, metavar="D", help=f"States of a cell.  {usual}")


def width(default: int | None = None) -> Decorator:
    usual = f"[default: {default}]" if default else "[default: from the rule, or 3]"
    return click.option("--width", type=int, default=default, metavar="M", help=f"Cells in a neighbourhood.  {usual}")


def apply_radius(settings: dict[str, Any]) -> None:
    """Turn `--radius` into the width and left that the functions take."""
    if (radius := settings.pop("radius")) is None:
        return
    source_of = click.get_current_context().get_parameter_source
    for name, value in (("width", 2 * radius + 1), ("left", radius)):
        if source_of(name) is not ParameterSource.DEFAULT and settings[name] != value:
            raise InputError(f"--radius {radius} means --{name} {value}, but it is {settings[name]}; leave one out")
        settings[name] = value


radius = click.option("--radius", type=click.IntRange(1), metavar="R", help="R cells on each side: width 2R+1, left R.")
left = click.option("--left", type=int, metavar="L", help="Cell i sees the cells from i-L on.  [default: (M-1)//2]")
boundary = click.option(
    "--boundary",
    default="periodic",
    metavar="KIND",
    help="periodic, null, fixed:A,B, reflective or adiabatic.  [default: periodic]",
)
size = click.option("-n", metavar="N", help="Number of cells, such as 25, 1e6, 10^18+1 or 5x7.")
sizes = click.option(
    "-n", "sizes", metavar="N", multiple=True, help="Number of cells: 25, 10^18+1, 3..40, 5,7,257 or a grid, 5x7."
)
all_sizes = click.option("--all-sizes", is_flag=True, help="Reversible at every size.")
inequivalent = click.option("--inequivalent", is_flag=True, help="One rule a family, under relabelling and mirroring.")
seed = click.option("--seed", type=int, metavar="S", help="Makes the run repeatable.  [default: a fresh one]")
timeout = click.option("--timeout", type=float, metavar="SECONDS", help="Give up as undecided after this long.")
timeout_for_each = click.option(
    "--timeout",
    type=float,
    metavar="SECONDS",
    help="Give up as undecided after this long. With many rules or sizes, each has this long.",
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line.")
as_csv = click.option("--csv", "as_csv", is_flag=True, help="Print CSV.")
file = click.option(
    "--file", type=click.Path(readable=False), help="A list, CSV, TSV or JSON lines of rules; - for standard input."
)
certificate = click.option(
    "--certificate",
    type=click.Path(readable=False),
    metavar="FILE",
    help="Write evidence that needs no trust in this program: JSON for `check`, or for Coq if FILE ends in .v.",
)
up_to = click.option("--up-to", callback=read_count, metavar="N", help="Show the sizes up to N.  [default: 40]")
backward = click.option("--backward", is_flag=True, help="Step to predecessors.")
encoding = click.option(
    "--encoding", metavar="NAME", help="CNF encoding: auto, plain, pairs or circuit.  [default: auto]"
)
solver = click.option("--solver", metavar="NAME", help="SAT solver, such as cadical195.  [default: auto]")


def output(what: str) -> Decorator:
    return click.option("-o", "--output", type=click.Path(readable=False), metavar="FILE", help=what)


def space(default_states: int) -> Decorator:
    """For the commands that range over rules."""
    return together(states(default_states), width(DEFAULT_WIDTH), radius, left, boundary)


def size_for_reading(listed: list[int | str]) -> int | str | None:
    """Some forms need the size, if there is just one. Of grids they need only the number of dimensions."""
    return listed[0] if len(listed) == 1 or (listed and isinstance(listed[0], str)) else None


def strategy(others: str) -> Decorator:
    meanings = (
        "I: a permutation in the leftmost cell; II: in the rightmost; "
        "III: ignores the rightmost cell, and is a permutation in one of the other two"
    )
    return click.option("--strategy", default="any", metavar="NAME", help=f"{meanings}; {others}.  [default: any]")

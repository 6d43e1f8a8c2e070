"""The options that commands share, each defined once so that it means the same everywhere."""

from collections.abc import Callable, Sequence
from typing import Any

import click
from click.core import ParameterSource

from carev_sat.notation.sizes import parse_size
from carev_sat.notation.text.digits import DEFAULT_WIDTH
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError

Decorator = Callable[[Any], Any]


def together(*decorators: Decorator) -> Decorator:
    """One decorator that does what these would do, if they were written one above the other."""

    def decorate(function: Any) -> Any:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


def example(*lines: str) -> str:
    return "\b\nExample:\n" + "\n".join(f"  carev-sat {line}" for line in lines)


def read_count(context: click.Context, option: click.Parameter, text: str | None) -> int | None:
    """A positive number, also written as 1e6 or 10^8."""
    if text is None:
        return None
    return parse_size(text, option.opts[-1])


def _states(text: str) -> int:
    """A modulus is often written as 2^64 or 2^61-1."""
    # click also passes the default through here, which is a number already.
    if "^" in str(text) or "**" in str(text):
        return parse_size(text, "--states")
    return int(text)


def states(default: int | None = None) -> Decorator:
    usual = f"[default: {default or 'from the table, or 2'}]"
    return click.option("--states", type=_states, default=default, metavar="D", help=f"States of a cell.  {usual}")


def width(default: int | None = None) -> Decorator:
    usual = f"[default: {default or 'from the rule, or 3'}]"
    return click.option("--width", type=int, default=default, metavar="M", help=f"Cells in a neighbourhood.  {usual}")


def check_timeout(seconds: float | None) -> None:
    """Refuse a bad `--timeout` once, and not for every row."""
    Deadline(seconds)


def apply_radius(settings: dict[str, Any]) -> None:
    """Turn `--radius` into the width and left that the functions take."""
    radius = settings.pop("radius")
    if radius is None:
        return
    source_of = click.get_current_context().get_parameter_source
    for name, value in (("width", 2 * radius + 1), ("left", radius)):
        if source_of(name) is not ParameterSource.DEFAULT and settings[name] != value:
            cause = f"--radius {radius} means --{name} {value}, but it is {settings[name]}"
            raise InputError(cause, mend="leave one out")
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
    """The size to read the rule with, since some forms need one. With several sizes of a line there is none."""
    if len(listed) == 1:
        return listed[0]
    # Of grids, a reader needs only the number of dimensions, so any of them will do.
    if listed and isinstance(listed[0], str):
        return listed[0]
    return None


def or_no_size(listed: list[int | str]) -> Sequence[int | str | None]:
    """The sizes to answer for. With none listed there is still one answer, at the size that the rule itself has."""
    if listed:
        return listed
    return [None]


def strategy(others: str) -> Decorator:
    meanings = (
        "I: a permutation in the leftmost cell; II: in the rightmost; "
        "III: ignores the rightmost cell, and is a permutation in one of the other two"
    )
    return click.option("--strategy", default="any", metavar="NAME", help=f"{meanings}; {others}.  [default: any]")

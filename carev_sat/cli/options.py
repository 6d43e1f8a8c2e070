"""The options that commands share, each defined once so that it means the same everywhere."""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any, NamedTuple

import click

from carev_sat.model.rule import Cells, Rule
from carev_sat.notation.digits import DEFAULT_STATES, DEFAULT_WIDTH
from carev_sat.notation.sizes import parse_size
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.limits import MAX_SPELLED_CELLS

Decorator = Callable[[Any], Any]


def together(*decorators: Decorator) -> Decorator:
    return lambda function: reduce(lambda inner, outer: outer(inner), reversed(decorators), function)


def example(*lines: str) -> str:
    return "\b\nExample:\n" + "\n".join(f"  carev-sat {line}" for line in lines)


def read_count(context: click.Context, option: click.Parameter, text: str | None) -> int | None:
    """A positive number, also written as 1e6 or 10^8."""
    return None if text is None else parse_size(text, option.opts[-1])


def states(default: int | None = None) -> Decorator:
    usual = f"[default: {default}]" if default else "[default: from the table, or 2]"
    return click.option("--states", type=int, default=default, metavar="D", help=f"States of a cell.  {usual}")


def width(default: int | None = None) -> Decorator:
    usual = f"[default: {default}]" if default else "[default: from the rule, or 3]"
    return click.option("--width", type=int, default=default, metavar="M", help=f"Cells in a neighbourhood.  {usual}")


left = click.option("--left", type=int, metavar="L", help="Cell i sees the cells from i-L on.  [default: (M-1)//2]")
boundary = click.option(
    "--boundary",
    default="periodic",
    metavar="KIND",
    help="periodic, null, fixed:A,B, reflective or adiabatic.  [default: periodic]",
)
size = click.option("-n", metavar="N", help="Number of cells, such as 25, 1e6 or 10^18+1.")
all_sizes = click.option("--all-sizes", is_flag=True, help="Reversible at every size.")
inequivalent = click.option("--inequivalent", is_flag=True, help="One rule a family, under relabelling and mirroring.")
seed = click.option("--seed", type=int, metavar="S", help="Makes the run repeatable.  [default: a fresh one]")
timeout = click.option("--timeout", type=float, metavar="SECONDS", help="Give up as undecided after this long.")
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line.")
as_csv = click.option("--csv", "as_csv", is_flag=True, help="Print CSV.")
file = click.option(
    "--file", type=click.Path(readable=False), help="A list, CSV, TSV or JSON lines of rules; - for standard input."
)
up_to = click.option("--up-to", callback=read_count, metavar="N", help="Show the sizes up to N.  [default: 40]")
backward = click.option("--backward", is_flag=True, help="Step to predecessors.")
encoding = click.option("--encoding", metavar="NAME", help="CNF encoding: auto, plain or pairs.  [default: auto]")
solver = click.option("--solver", metavar="NAME", help="SAT solver, such as cadical195.  [default: auto]")


def output(what: str) -> Decorator:
    return click.option("-o", "--output", type=click.Path(readable=False), metavar="FILE", help=what)


def space(default_states: int) -> Decorator:
    """For the commands that range over rules."""
    return together(states(default_states), width(DEFAULT_WIDTH), left, boundary)


def rule_forms(usage: str) -> Decorator:
    """For the commands that take a rule. `take_rule_input` collects what these options give."""
    return together(
        click.argument("arguments", nargs=-1, metavar=usage),
        click.option("--formula", metavar="TEXT", help='In place of RULE: arithmetic mod D, as "x0 + (x1+1)*x2".'),
        click.option("--totalistic", type=int, metavar="CODE", help="In place of RULE: Wolfram's totalistic code."),
        click.option("--cells", metavar="LIST", help="In place of RULE: one rule a cell, as 90,150,90 or @FILE."),
        states(),
        width(),
        left,
    )


class RuleInput(NamedTuple):
    arguments: Sequence[str]
    formula: str | None
    totalistic: int | None
    cells: str | None
    states: int | None
    width: int | None
    left: int | None

    @property
    def forms(self) -> list[str]:
        """The options given in place of RULE."""
        return [f"--{name}" for name in ("formula", "totalistic", "cells") if getattr(self, name) is not None]

    def read(self, more: int = 0) -> tuple[Rule | Cells, Sequence[str]]:
        """The rule, and the arguments after it, of which there may be up to `more`."""
        rest = self.arguments if self.forms else self.arguments[1:]
        if len(self.forms) > 1:
            raise InputError(f"{' and '.join(self.forms)} cannot go together; give the rule in one way")
        if len(rest) > more:
            mend = f"{self.forms[0]} stands in place of RULE" if self.forms else "put a rule with spaces in quotes"
            raise InputError(f"unexpected argument {quoted(rest[more])}; {mend}")
        states = DEFAULT_STATES if self.states is None else self.states
        if self.formula is not None:
            return Rule.from_formula(self.formula, states=states, width=self.width, left=self.left), rest
        if self.totalistic is not None:
            width = DEFAULT_WIDTH if self.width is None else self.width
            return Rule.from_totalistic(self.totalistic, states=states, width=width, left=self.left), rest
        if self.cells is not None:
            return Cells(text_or_file(self.cells), states=self.states, width=self.width, left=self.left), rest
        if not self.arguments:
            raise InputError("give a rule: a table, a Wolfram number, --formula, --totalistic or --cells")
        return self.parse(self.arguments[0]), rest

    def parse(self, argument: str) -> Rule:
        return Rule.parse(text_or_file(argument), states=self.states, width=self.width, left=self.left)


def take_rule_input(options: dict[str, Any]) -> RuleInput:
    return RuleInput(*map(options.pop, RuleInput._fields))


def text_or_file(argument: str) -> str:
    """`@PATH` stands for the text of a file, and `-` for standard input."""
    if argument != "-" and not argument.startswith("@"):
        return argument
    from carev_sat.files.text import read_whole

    return read_whole(argument.removeprefix("@"), 4 * MAX_SPELLED_CELLS)

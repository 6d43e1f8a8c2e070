"""The ways to give a rule on the command line."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import click

from carev_sat.cli import options
from carev_sat.cli.terminal import note_once, print_json
from carev_sat.model.maps.base import Map
from carev_sat.notation.boundaries import is_open
from carev_sat.notation.recognising import FORMS, form_named
from carev_sat.notation.sizes import parse_size
from carev_sat.notation.values import Given
from carev_sat.notation.writers.registry import writer_for
from carev_sat.results.report import RuleReport
from carev_sat.rules.reading import Reading, read_quietly, with_more_steps
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.limits import MAX_ROUNDS, MAX_SPELLED_CELLS, one_of, whole_number
from carev_sat.runtime.messages import for_the_command

_IN_PLACE_OF_RULE = ("formula", "totalistic", "cells", "equations")


def rule_forms(usage: str) -> options.Decorator:
    """For the commands that take a rule. `take_rule_input` collects what these options give."""
    return options.together(
        click.argument("arguments", nargs=-1, metavar=usage),
        click.option("--as", "form", metavar="FORM", help=f"How RULE or a file is written: {', '.join(FORMS)}."),
        click.option("--formula", metavar="TEXT", help='In place of RULE: as "x0 + (x1+1)*x2" or "x ^ rotl(x,5)".'),
        click.option("--totalistic", type=int, metavar="CODE", help="In place of RULE: Wolfram's totalistic code."),
        click.option("--cells", metavar="LIST", help="In place of RULE: one rule a cell, as 90,150,90 or @FILE."),
        click.option("--equations", metavar="FILE", help="In place of RULE: a line such as y0 = x0 + x1*x2 a cell."),
        click.option("--then", multiple=True, metavar="RULE", help="Apply this rule next. Repeatable."),
        click.option("--rounds", default="1", metavar="K", help="Apply the whole map K times.  [default: 1]"),
        click.option(
            "--update",
            default="parallel",
            metavar="HOW",
            help="parallel, or staggered: even cells and then odd ones.  [default: parallel]",
        ),
        options.states(),
        options.width(),
        options.radius,
        options.left,
    )


class RuleInput(NamedTuple):
    arguments: Sequence[str]
    form: str | None
    formula: str | None
    totalistic: int | None
    cells: str | None
    equations: str | None
    states: int | None
    width: int | None
    left: int | None
    then: Sequence[str]
    rounds: str
    update: str
    boundary: str

    @property
    def flags(self) -> list[str]:
        """The options given in place of RULE."""
        return [f"--{name}" for name in _IN_PLACE_OF_RULE if getattr(self, name) is not None]

    def read(self, more: int = 0, n: int | str | None = None) -> tuple[Reading, Sequence[str]]:
        """The rule, and the arguments after it, of which there may be up to `more`."""
        rest = self.arguments if self.flags else self.arguments[1:]
        if len(self.flags) > 1:
            raise InputError(f"{' and '.join(self.flags)} cannot go together; give the rule in one way")
        if len(rest) > more:
            mend = f"{self.flags[0]} stands in place of RULE" if self.flags else "put a rule with spaces in quotes"
            raise InputError(f"unexpected argument {quoted(rest[more])}; {mend}")
        if not self.flags:
            if not self.arguments:
                raise InputError("give a rule: a table, a Wolfram number, --formula, --totalistic or --cells")
            return self.parse(self.arguments[0], n), rest
        form = self.flags[0][2:]
        text, asked = str(getattr(self, form)), form_named(self.form or form)
        if asked != form and (form, asked) != ("cells", "mask"):
            raise InputError(f"--as {asked} and --{form} cannot go together; --as says how RULE is written")
        return self._replace(form=asked).parse(f"@{text}" if form == "equations" else text, n), rest

    def parse(self, argument: str, n: int | str | None = None) -> Reading:
        reading = self.completion(n)(read_quietly(text_or_file(argument), self.form, self._given(n)))
        for each in reading.notes:
            note_once(f"note: {for_the_command(each.text)}")
        return reading

    def completion(self, n: int | str | None) -> Callable[[Reading], Reading]:
        """What `--then`, `--rounds` and `--update` make of a first rule."""
        rounds, later = parse_size(self.rounds, "--rounds"), []
        for text in self.then:
            from carev_sat.notation.reading import read_among_others

            try:
                later.append(read_among_others(text_or_file(text), self.form, self._given(n)))
            except InputError as error:
                raise error.within(f"--then {quoted(text)}") from None
        whole_number(rounds, "--rounds", 1, MAX_ROUNDS)
        update = one_of(self.update, "update", ("parallel", "staggered"))
        return lambda first: with_more_steps(first, later, rounds, update)

    def _given(self, n: int | str | None) -> Given:
        return Given(self.states, self.width, self.left, None, is_open(self.boundary)).sized(n)


def take_rule_input(settings: dict[str, Any], boundary: str = "periodic") -> RuleInput:
    options.apply_radius(settings)
    return RuleInput(*map(settings.pop, RuleInput._fields[:-1]), boundary)  # type: ignore[call-arg]


def text_or_file(argument: str) -> str:
    """`@PATH` stands for the text of a file, and `-` for standard input."""
    if argument != "-" and not argument.startswith("@"):
        return argument
    from carev_sat.files.text import read_whole

    return read_whole(argument.removeprefix("@"), 4 * MAX_SPELLED_CELLS)


def described(reading: Reading, result: RuleReport | None = None) -> str:
    return with_form(writer_for(_as_placed(reading, result)).description(), reading, result)


def _as_placed(reading: Reading, result: RuleReport | None) -> Map:
    """Code that declares no types has its meaning only on a lattice."""
    return result._setting.map if result and result._setting and result._setting.lattice.word_names else reading.map


def with_form(text: str, reading: Reading, result: RuleReport | None = None) -> str:
    """A result's text, whose first line names the rule, with the form that the rule was read in."""
    first, newline, rest = text.partition("\n")
    # The description of several steps shows each as it was read.
    if reading.form not in FORMS:
        return text
    form = FORMS[reading.form]
    title = writer_for(_as_placed(reading, result)).how_it_was_read(form.title) if form.has_names else form.title
    return f"{first}, read as {title}{newline}{rest}"


def print_about_rule(result: Any, reading: Reading, as_json: bool) -> None:
    if as_json:
        print_json(result.to_json())
    else:
        print(with_form(str(result), reading, result))

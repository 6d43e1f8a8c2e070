"""The ways to give a rule on the command line."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import click

from carev_sat.cli import options
from carev_sat.cli.terminal import note_reading, print_json
from carev_sat.model.maps.base import Map
from carev_sat.notation.boundaries import is_open
from carev_sat.notation.recognising import FORMS, form_named
from carev_sat.notation.sizes import parse_size
from carev_sat.notation.values import Given, Parsed
from carev_sat.notation.writers.registry import writer_for
from carev_sat.results.report import RuleReport
from carev_sat.rules.reading import Reading, read_quietly, with_more_steps
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.limits import MAX_ROUNDS, MAX_SPELLED_CELLS, one_of, whole_number

_IN_PLACE_OF_RULE = ("formula", "totalistic", "cells", "equations")
# The longest row, with room for a separator between its cells.
_LONGEST_FILE = 4 * MAX_SPELLED_CELLS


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
    """What the command line says about the rule, still unread."""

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

    def read(self, n: int | str | None = None) -> Reading:
        """The rule, for a command that takes no argument after it."""
        self._check_arguments(0)
        return self._rule(n)

    def read_with_row(self, n: int | str | None) -> tuple[Reading, str | None]:
        """The rule, and the argument after it, if there is one."""
        self._check_arguments(1)
        return self._rule(n), next(iter(self._after_the_rule), None)

    @property
    def _after_the_rule(self) -> Sequence[str]:
        return self.arguments if self.flags else self.arguments[1:]

    def _check_arguments(self, most_after_the_rule: int) -> None:
        if len(self.flags) > 1:
            raise InputError(f"{' and '.join(self.flags)} cannot go together", mend="give the rule in one way")
        extra = self._after_the_rule[most_after_the_rule:]
        if extra:
            mend = "put a rule with spaces in quotes"
            if self.flags:
                mend = f"{self.flags[0]} stands in place of RULE"
            raise InputError(f"unexpected argument {quoted(extra[0])}", mend=mend)
        if not self.flags and not self.arguments:
            raise InputError("give a rule: a table, a Wolfram number, --formula, --totalistic or --cells")

    def _rule(self, n: int | str | None) -> Reading:
        if not self.flags:
            return self.parse(self.arguments[0], n)
        # Each option in place of RULE has the name of its form.
        form = self.flags[0].removeprefix("--")
        asked = form_named(self.form or form)
        is_a_mask_of_cells = form == "cells" and asked == "mask"
        if asked != form and not is_a_mask_of_cells:
            raise InputError(f"--as {asked} and --{form} cannot go together", mend="--as says how RULE is written")
        argument = str(getattr(self, form))
        if form == "equations":
            argument = f"@{argument}"
        return self._replace(form=asked).parse(argument, n)

    def parse(self, argument: str, n: int | str | None = None) -> Reading:
        """Read one argument as a rule, add the further steps, and print the notes on how it was read."""
        with_further_steps = self.completion(n)
        reading = with_further_steps(read_quietly(text_or_file(argument), self.form, self._given(n)))
        for each in reading.notes:
            note_reading(each.text)
        return reading

    def completion(self, n: int | str | None) -> Callable[[Reading], Reading]:
        """A function that adds to a first rule what `--then`, `--rounds` and `--update` ask for."""
        rounds = parse_size(self.rounds, "--rounds")
        later = [self._later_step(text, n) for text in self.then]
        whole_number(rounds, "--rounds", 1, MAX_ROUNDS)
        update = one_of(self.update, "update", ("parallel", "staggered"))
        return lambda first: with_more_steps(first, later, rounds, update)

    def _later_step(self, text: str, n: int | str | None) -> Parsed:
        from carev_sat.notation.reading import read_among_others

        try:
            return read_among_others(text_or_file(text), self.form, self._given(n))
        except InputError as error:
            raise error.within(f"--then {quoted(text)}") from None

    def _given(self, n: int | str | None) -> Given:
        return Given(self.states, self.width, self.left, None, is_open(self.boundary)).sized(n)


def take_rule_input(settings: dict[str, Any], boundary: str = "periodic") -> RuleInput:
    """Remove from a command's settings those that `rule_forms` added, and return them."""
    options.apply_radius(settings)
    about_the_rule = {name: settings.pop(name) for name in RuleInput._fields if name != "boundary"}
    return RuleInput(**about_the_rule, boundary=boundary)


def text_or_file(argument: str) -> str:
    """`@PATH` stands for the text of a file, and `-` for standard input."""
    if argument != "-" and not argument.startswith("@"):
        return argument
    from carev_sat.files.text import read_whole

    return read_whole(argument.removeprefix("@"), _LONGEST_FILE)


def described(reading: Reading, result: RuleReport | None = None) -> str:
    """The rule in words, with the form that it was read in."""
    return with_form(writer_for(_as_placed(reading, result)).description(), reading, result)


def _as_placed(reading: Reading, result: RuleReport | None) -> Map:
    """Code that declares no types has its meaning only on a lattice."""
    if result and result._setting and result._setting.lattice.word_names:
        return result._setting.map
    return reading.map


def with_form(text: str, reading: Reading, result: RuleReport | None = None) -> str:
    """A result's text, whose first line names the rule, with the form that the rule was read in."""
    # The description of several steps shows each as it was read.
    if reading.form not in FORMS:
        return text
    form = FORMS[reading.form]
    title = form.title
    if form.has_names:
        title = writer_for(_as_placed(reading, result)).how_it_was_read(title)
    first, newline, rest = text.partition("\n")
    return f"{first}, read as {title}{newline}{rest}"


def print_about_rule(result: Any, reading: Reading, as_json: bool) -> None:
    if as_json:
        print_json(result.to_json())
    else:
        print(with_form(str(result), reading, result))

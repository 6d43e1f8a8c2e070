"""Whatever a command can be asked about: one rule, a list of them, or a formula."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from carev_sat.model.boundary import is_open
from carev_sat.model.formula import Formula, expression_of, formula_of, table_of
from carev_sat.model.rule import Cells, Rule, RuleLike, cell_rules_with_notes, cells_of, rule_with_notes, written
from carev_sat.notation import forms
from carev_sat.notation.digits import shortened
from carev_sat.notation.notes import first_on_each_topic, warn
from carev_sat.notation.sizes import parse_size
from carev_sat.notation.spreadsheets import list_entry
from carev_sat.notation.values import Expression, Given, Note, Table
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_STATES, MAX_VERTICES, MAX_WIDTH

AnyRule = Rule | Cells | Formula
_RULES_NAMED = 12


@dataclass(frozen=True, slots=True)
class Reading:
    """A subject, and how its text was read. `expression` is the formula that it was given as, even if it is a table."""

    rule: AnyRule
    form: str | None = None
    notes: tuple[Note, ...] = ()
    expression: Expression | None = None

    @property
    def rotation(self) -> str | None:
        """The function that a word formula turns by."""
        return self.expression.rotation if self.expression else None

    def to_json(self) -> dict[str, Any]:
        return {"form": self.form, "notes": [note.text for note in self.notes]}


AnyRuleLike = RuleLike | Cells | Formula | Reading | Iterable[int]


def read_rule(
    rule: AnyRuleLike,
    form: str | None = None,
    states: int | None = None,
    width: int | None = None,
    left: int | None = None,
    n: int | str | None = None,
    boundary: str = "periodic",
) -> Reading:
    """For the public functions, which warn of other readings. `n` and `boundary` matter to some forms."""
    if isinstance(rule, Reading):
        return rule
    reading = read_quietly(
        rule, form, Given(states, width, left, None if n is None else parse_size(n), is_open(boundary))
    )
    warn(reading.notes)
    return reading


def read_quietly(rule: RuleLike | Cells | Formula | Iterable[int], form: str | None, given: Given) -> Reading:
    """The caller must pass the reading's notes on."""
    if isinstance(rule, Cells | Formula):
        own = rule if isinstance(rule, Formula) else rule.rules[0]
        if any(getattr(given, name) not in (None, getattr(own, name)) for name in ("states", "width", "left")):
            raise InputError(f"the {type(rule).__name__} has its own states, width and left; leave them out")
        return Reading(rule, expression=expression_of(rule) if isinstance(rule, Formula) else None)
    if isinstance(rule, Rule) or (form is None and not isinstance(rule, str)):
        return Reading(rule_with_notes(rule, None, given)[0], None if isinstance(rule, Rule) else "number")
    form, (value, notes) = forms.read(written(rule, form), form, given)
    if isinstance(value, Table):
        return Reading(Rule(*value), form, notes)
    if isinstance(value, Expression):
        return Reading(_small_rule(value) or formula_of(value), form, notes, value)
    rules, more_notes = cell_rules_with_notes(value, given._replace(n=None))
    return Reading(cells_of(rules), form, first_on_each_topic(notes + more_notes))


def _small_rule(expression: Expression) -> Rule | None:
    """The rule's table, if every engine takes it."""
    states, width = expression.states, expression.width
    small = states <= MAX_STATES and width <= MAX_WIDTH and states ** (width - 1) <= MAX_VERTICES
    table = table_of(expression) if small else None
    return None if table is None else Rule(table, states, width, expression.left)


def states_of(rule: AnyRule) -> int:
    return rule.rules[0].states if isinstance(rule, Cells) else rule.states


def own_size(rule: AnyRule) -> int | None:
    """The number of cells that a list or equations imply."""
    return len(rule.rules) if isinstance(rule, Cells) else rule.n if isinstance(rule, Formula) else None


def as_rule(rule: AnyRule, purpose: str, instead: str) -> Rule:
    if isinstance(rule, Cells):
        raise InputError(f"{purpose} is for one rule, not for --cells; {instead}")
    if isinstance(rule, Rule):
        return rule
    expression = expression_of(rule)
    table = table_of(expression) if rule.states <= MAX_STATES else None
    if table is None:
        raise InputError(f"{purpose} needs a table, and this formula has none within the limit; {instead}")
    return Rule(table, rule.states, expression.width, expression.left)


def as_text(rule: AnyRule) -> str:
    """Written out from what was parsed, so that it reads back beside its states, width and left."""
    if isinstance(rule, Formula):
        return expression_of(rule).written
    return f"cells: {rule}" if isinstance(rule, Cells) else list_entry(rule.table, rule.states)


def describe(rule: AnyRule) -> str:
    """The rule in one short line."""
    first = rule.rules[0] if isinstance(rule, Cells) else rule
    shape = f"{first.states} states"
    if first.width is not None:
        shape += f", width {first.width}" + f", left {first.left}" * (first.left != (first.width - 1) // 2)
    if isinstance(first, Formula):
        title = "formula" if first.n is None else f"{first.n:,} equations"
        return f"{title} {shortened(expression_of(first).written, 80)} ({shape})"
    short = len(first.table) <= 32
    if not isinstance(rule, Cells):
        return f"rule {shortened(str(first))} ({shape}{f', W{first.number}' if short else ''})"
    names = [f"W{rule.number}" if short else f"{str(rule)[:12]}..." for rule in rule.rules[:_RULES_NAMED]]
    more = ",..." * (len(rule.rules) > _RULES_NAMED)
    return f"{len(rule.rules):,} cell rules {','.join(names)}{more} ({shape})"

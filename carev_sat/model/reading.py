"""From whatever a caller gives as a rule to its map, with a record of how its text was read."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from carev_sat.circuits.tables import Table
from carev_sat.model.boundary import Boundary, is_open
from carev_sat.model.formula import Formula, formula_of
from carev_sat.model.lattice import Lattice
from carev_sat.model.maps.base import AnyRule, Map
from carev_sat.model.maps.kinds import formula_map, map_of, table_map
from carev_sat.model.rule import Cells, Rule, RuleLike, cell_rules_with_notes, cells_of, rule_with_notes, written
from carev_sat.notation import forms
from carev_sat.notation.notes import first_on_each_topic, warn
from carev_sat.notation.sizes import parse_size
from carev_sat.notation.values import Given, Note
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_STATES, MAX_VERTICES

if TYPE_CHECKING:
    from carev_sat.notation.expressions import Expression

# Where a view does not depend on the size, it is asked for on this.
ANY_RING = Lattice((1,), Boundary("periodic"))


@dataclass(frozen=True, slots=True)
class Reading:
    """`form` is None if the rule was given as an object."""

    map: Map
    form: str | None = None
    notes: tuple[Note, ...] = ()

    @property
    def rule(self) -> AnyRule:
        return self.map.rule

    def to_json(self) -> dict[str, Any]:
        return {"form": self.form, "notes": [note.text for note in self.notes]}


AnyRuleLike = RuleLike | AnyRule | Iterable[int]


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
    given = Given(states, width, left, None if n is None else parse_size(n), is_open(boundary))
    reading = read_quietly(rule, form, given)
    warn(reading.notes)
    return reading


def read_quietly(rule: Any, form: str | None, given: Given) -> Reading:
    """The caller must pass the reading's notes on."""
    if isinstance(rule, Cells | Formula):
        return Reading(_as_it_stands(map_of(rule), given))
    if isinstance(rule, Rule) or (form is None and not isinstance(rule, str)):
        return Reading(table_map(rule_with_notes(rule, None, given)[0]), None if isinstance(rule, Rule) else "number")
    form, parsed = forms.read(written(rule, form), form, given)
    if isinstance(parsed.value, Table):
        return Reading(table_map(Rule(*parsed.value)), form, parsed.notes)
    if isinstance(parsed.value, list):
        rules, more_notes = cell_rules_with_notes(parsed.value, given._replace(n=None))
        return Reading(map_of(cells_of(rules)), form, first_on_each_topic(parsed.notes + more_notes))
    return Reading(_formula_or_table(parsed.value), form, parsed.notes)


def _as_it_stands(found: Map, given: Given) -> Map:
    own = (found.states, *(found.neighbourhood(ANY_RING) or (None, None)))
    if any(asked not in (None, value) for asked, value in zip(given, own, strict=False)):
        raise InputError(f"the {type(found.rule).__name__} has its own states, width and left; leave them out")
    return found


def _formula_or_table(expression: Expression) -> Map:
    """A formula whose table every engine takes is a `Rule` to the user, and keeps its circuit."""
    formula = formula_map(formula_of(expression), expression)
    if expression.neighbourhood and expression.states <= MAX_STATES and expression.has_table:
        vertices = expression.states ** (expression.neighbourhood[0] - 1)
        return table_map(Rule(*expression.table()), formula) if vertices <= MAX_VERTICES else formula
    return formula


def rules_of(found: Map) -> tuple[Rule, ...]:
    """The rule of each cell of a period on a ring, or none if it has no tables that a `Rule` can hold."""
    reach = found.neighbourhood(ANY_RING)
    if reach is None or found.states > MAX_STATES or not found.can_tabulate(ANY_RING):
        return ()
    return tuple(Rule(table, found.states, *reach) for table in found.tables(ANY_RING))


def as_rule(found: Map, purpose: str, instead: str) -> Rule:
    if not (rules := rules_of(found)):
        raise InputError(f"{purpose} needs a table, and this formula has none within the limit; {instead}")
    if found.own_size or len(rules) > 1:
        raise InputError(f"{purpose} is for one rule, not for --cells; {instead}")
    return rules[0]

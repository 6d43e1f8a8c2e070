"""From one rule, as text or an object, to its map, with a record of how its text was read."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, cast

from carev_sat.circuits.tables import Table
from carev_sat.model.maps.base import AnyRule, HeldMap, Map
from carev_sat.notation import recognising as forms
from carev_sat.notation.notes import first_on_each_topic
from carev_sat.notation.values import Block, Given, Note
from carev_sat.rules.formula import Formula, formula_of
from carev_sat.rules.kinds import formula_map, map_of, table_map
from carev_sat.rules.rule import Cells, Rule, RuleLike, cell_rules_with_notes, cells_of, rule_with_notes, written
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_STATES, MAX_VERTICES
from carev_sat.runtime.messages import for_the_command

if TYPE_CHECKING:
    from carev_sat.notation.expressions import Expression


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
        return {"form": self.form, "notes": [for_the_command(note.text) for note in self.notes]}


AnyRuleLike = RuleLike | AnyRule | Iterable[int]


def read_single(rule: Any, form: str | None, given: Given) -> Reading:
    """The caller must pass the reading's notes on."""
    if isinstance(rule, Cells | Formula | HeldMap):
        return Reading(_as_it_stands(map_of(rule), given))
    if isinstance(rule, Rule) or (form is None and not isinstance(rule, str)):
        return Reading(table_map(rule_with_notes(rule, None, given)[0]), None if isinstance(rule, Rule) else "number")
    form, parsed = forms.read(written(rule, form), form, given)
    if isinstance(parsed.value, Table):
        return Reading(table_map(Rule(*parsed.value)), form, parsed.notes)
    from carev_sat.circuits.stencil import Stencil

    if isinstance(parsed.value, Block):
        from carev_sat.model.maps.block import BlockMap

        return Reading(BlockMap(parsed.value), form, parsed.notes)
    if isinstance(parsed.value, list):
        rules, more_notes = cell_rules_with_notes(parsed.value, given._replace(n=None))
        return Reading(map_of(cells_of(rules)), form, first_on_each_topic(parsed.notes + more_notes))
    if isinstance(parsed.value, Stencil):
        from carev_sat.model.maps.stencil import StencilMap

        return Reading(StencilMap(parsed.value), form, parsed.notes)
    if form == "code":
        from carev_sat.model.maps.program import program_map

        return Reading(program_map(parsed.value), form, parsed.notes)
    return Reading(formula_or_table(cast("Expression", parsed.value)), form, parsed.notes)


def _as_it_stands(found: Map, given: Given) -> Map:
    own = found.rule.to_json() if any(each is not None for each in given[:3]) else {}
    if any(getattr(given, name) not in (None, own.get(name)) for name in ("states", "width", "left")):
        raise InputError(f"the {type(found.rule).__name__} has its own states, width and left; leave them out")
    return found


def formula_or_table(expression: Expression) -> Map:
    """A formula whose table every engine takes is a `Rule` to the user, and keeps its circuit."""
    formula = formula_map(formula_of(expression), expression)
    if expression.neighbourhood and expression.states <= MAX_STATES and expression.has_table:
        vertices = expression.states ** (expression.neighbourhood[0] - 1)
        return table_map(Rule(*expression.table()), formula) if vertices <= MAX_VERTICES else formula
    return formula

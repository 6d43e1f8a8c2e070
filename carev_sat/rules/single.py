"""Between a caller's value and its map, in both directions, short of `Steps`, which is built on this."""

from __future__ import annotations

from typing import Any

from carev_sat.model.maps.base import Map
from carev_sat.model.maps.tables import TablesMap
from carev_sat.notation import reading
from carev_sat.notation.values import Given, Parsed
from carev_sat.rules.base import AnyRule, HeldMap, map_of
from carev_sat.rules.cells import cells_of
from carev_sat.rules.rule import Rule, rule_of, table_with_notes, written
from carev_sat.runtime.errors import InputError


def parsed(rule: Any, form: str | None, given: Given) -> Parsed:
    """From text, a number, a sequence in some form, or an object. An object has no form."""
    if isinstance(rule, str):
        return reading.read(rule, form, given)
    if isinstance(rule, Rule):
        return Parsed(*table_with_notes(rule, None, given))
    if isinstance(rule, AnyRule):
        _refuse_another_shape(rule, given)
        return Parsed(map_of(rule))
    if form is None:
        return Parsed(*table_with_notes(rule, None, given), form="number")
    return reading.read_single(written(rule, form), form, given)


def held_alone(found: Map) -> AnyRule:
    """A map that is not made of steps, as users hold it."""
    if isinstance(found, TablesMap):
        if found.fit.own_size:
            return cells_of(found)
        return rule_of(found.listed[0], found.states, found.reach)
    from carev_sat.model.maps.formula import FormulaMap
    from carev_sat.model.maps.register import RegisterMap
    from carev_sat.rules.formula import formula_of

    if isinstance(found, FormulaMap) and not isinstance(found, RegisterMap):
        return formula_of(found)
    return HeldMap._holding(found)


def _refuse_another_shape(rule: AnyRule, given: Given) -> None:
    shape = {"states": given.states, "width": given.width, "left": given.left}
    asked = {name: value for name, value in shape.items() if value is not None}
    if asked and not asked.items() <= rule.to_json().items():
        raise InputError(f"the {type(rule).__name__} has its own states, width and left", mend="leave them out")

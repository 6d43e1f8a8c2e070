"""From a rule as users hold it to its map. This is the one place that asks a rule for its kind."""

from __future__ import annotations

from typing import TYPE_CHECKING

from carev_sat.model.lattice import Neighbourhood
from carev_sat.model.maps.base import AnyRule, HeldMap, Map
from carev_sat.model.maps.tables import TablesMap
from carev_sat.rules.formula import Formula, expression_of
from carev_sat.rules.rule import Cells, Rule

if TYPE_CHECKING:
    from carev_sat.notation.expressions import Expression


def map_of(rule: AnyRule) -> Map:
    match rule:
        case Rule():
            return table_map(rule)
        case Cells(rules=[first, *_]):
            tables, reach = [each.table for each in rule.rules], Neighbourhood(first.width, first.left)
            return TablesMap(rule, tables, first.states, reach, is_a_list=True)
        case Formula():
            return formula_map(rule, expression_of(rule))
        case HeldMap():
            return rule._map
    raise TypeError(f"{type(rule).__name__} is no kind of rule")


def table_map(rule: Rule, formula: Map | None = None) -> TablesMap:
    return TablesMap(rule, [rule.table], rule.states, Neighbourhood(rule.width, rule.left), formula=formula)


def formula_map(rule: AnyRule, expression: Expression) -> Map:
    """Each kind loads only when it is met, which keeps a table's start-up short."""
    from carev_sat.notation.expressions import Equations, Feedback, LocalFormula, WordFormula

    match expression:
        case LocalFormula():
            from carev_sat.model.maps.local_formula import LocalFormulaMap

            return LocalFormulaMap(rule, expression)
        case WordFormula():
            from carev_sat.model.maps.word import WordMap

            return WordMap(rule, expression)
        case Equations():
            from carev_sat.model.maps.equations import EquationsMap

            return EquationsMap(rule, expression)
        case Feedback():
            from carev_sat.model.maps.register import RegisterMap

            return RegisterMap(expression)
    raise TypeError(f"{type(expression).__name__} is no kind of formula")


def describe(rule: AnyRule) -> str:
    return map_of(rule).description()


def as_text(rule: AnyRule) -> str:
    return map_of(rule).text()


def states_of(rule: AnyRule) -> int:
    return map_of(rule).states

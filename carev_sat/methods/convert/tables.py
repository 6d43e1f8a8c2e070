"""Writing a map in a form that is made from its tables, and reading the text back."""

from typing import Any

from carev_sat.circuits.tables import Table
from carev_sat.model.maps.base import Map
from carev_sat.notation import recognising as forms
from carev_sat.notation.values import Given
from carev_sat.rules.reading import read_quietly
from carev_sat.rules.rule import Rule
from carev_sat.rules.tabulating import rules_of
from carev_sat.runtime.errors import FaultError, InputError
from carev_sat.runtime.messages import option

_WHOLE_SHAPE = ("states", "width", "left")
# The sets of options that a text is read back with, the fewest first.
_OPTIONS_TRIED = ((), ("states",), ("width",), ("left",), ("states", "width"), ("states", "left"), _WHOLE_SHAPE)


def text_from_tables(found: Map, form: str) -> tuple[str, dict[str, int]]:
    """The text, and the options that it needs in order to read back as the same rule."""
    rules = rules_of(found)
    if not rules:
        raise InputError(
            "it needs a table, and this map has none within the limit", mend="give " + option("--to", "formula")
        )
    tables = [Table(rule.table, rule.states, rule.width, rule.left) for rule in rules]
    if form in forms.LISTS:
        if len(tables) == 1 and found.fit.own_size:
            # A list of equal rules has one table, but keeps its length.
            tables *= found.fit.own_size
        text = forms.module_of(form).write(tables)
    elif len(tables) == 1:
        text = forms.module_of(form).write(tables[0])
    else:
        mend = "give " + option("--to", "cells") + ", or convert each"
        raise InputError("the cells have different rules", mend=mend)
    return text, _options_needed(text, form, rules)


def _options_needed(text: str, form: str, rules: tuple[Rule, ...]) -> dict[str, int]:
    """The fewest options with which the text reads back as these rules. So this is also the text's check."""
    for names in _OPTIONS_TRIED:
        options: dict[str, Any] = {name: getattr(rules[0], name) for name in names}
        try:
            if rules_of(read_quietly(text, form, Given(**options)).map) == rules:
                return options
        except InputError:
            if names == _WHOLE_SHAPE:
                raise
    raise FaultError(f"the text {text} does not read back as the same rule")

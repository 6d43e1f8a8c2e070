"""`Rule`: a local rule as its table."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import islice, product
from typing import Any, SupportsIndex, cast

from carev_sat.circuits.tables import Table
from carev_sat.mathematics.digits import index_of
from carev_sat.model.lattice import Neighbourhood
from carev_sat.model.maps.tables import TablesMap, check_outputs, checked_shape, table_map
from carev_sat.model.rows.cells import TO_TEXT, spell
from carev_sat.model.tables.strategies import sensitivity, strategies_of
from carev_sat.model.wiring import Wiring
from carev_sat.notation import recognising
from carev_sat.notation.forms import number as wolfram_number
from carev_sat.notation.notes import warn
from carev_sat.notation.text.digits import read_digits
from carev_sat.notation.values import Given, Note
from carev_sat.rules.base import AnyRule
from carev_sat.runtime.display import decimal_text
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import (
    MAX_TABLE,
    table_length,
    whole_number,
)


@dataclass(frozen=True, slots=True, init=False, repr=False)
class Rule(AnyRule):
    """A rule f, as a table. Cell i sees the `width` cells from i - `left` on.

    `table[r]` is f[r], so f[0] comes first. `str(rule)` is the paper's notation, with f[0] last. `parse` reads text.

    Args:
        table: The outputs, f[0] first.
        states: The states of a cell.
        width: The cells in a neighbourhood.
        left: How many of those lie to the left of the cell. By default they are centred.

    Raises:
        InputError: The table does not fit the states and the width.

    Examples:
        >>> from carev_sat import Rule
        >>> chi = Rule([0, 1, 0, 0, 1, 0, 1, 1], 2)
        >>> str(chi), chi.number, chi == Rule.parse(210)
        ('11010010', 210, True)
    """

    table: bytes
    states: int
    width: int
    left: int

    def __init__(self, table: Iterable[int], states: int, width: int = 3, left: int | None = None) -> None:
        length, states, reach = checked_shape(states, width, left)
        if not isinstance(table, bytes):
            table = bytes(whole_number(output, "a table entry", 0, states - 1) for output in table)
        check_outputs(table, length, states, reach.width)
        freeze = object.__setattr__
        freeze(self, "table", table)
        freeze(self, "states", states)
        freeze(self, "width", reach.width)
        freeze(self, "left", reach.left)

    @classmethod
    def parse(
        cls,
        rule: RuleLike | Iterable[int],
        *,
        states: int | None = None,
        width: int | None = None,
        left: int | None = None,
        form: str | None = None,
    ) -> Rule:
        """Read a rule in any `form`, or with none in a form that cannot be mistaken. An integer is a Wolfram number."""
        found, notes = table_with_notes(rule, form, Given(states, width, left))
        warn(notes)
        if isinstance(rule, Rule):
            if left is None:
                return rule
            return rule_of(found.listed[0], found.states, found.reach)
        return cls(found.listed[0], found.states, *found.reach)

    @classmethod
    def from_function(
        cls, function: Callable[..., int], *, states: int = 2, width: int = 3, left: int | None = None
    ) -> Rule:
        """Tabulate `function(x0, x1, ...)`, which must return a state."""
        table_length(states, width)
        outputs = (function(*cells) for cells in product(range(states), repeat=width))
        return cls((int(out) if isinstance(out, bool) else out for out in outputs), states, width, left)

    @classmethod
    def from_formula(cls, formula: str, *, states: int = 2, width: int | None = None, left: int | None = None) -> Rule:
        """Tabulate arithmetic mod `states`. For a formula too wide for a table, there is `Formula`."""
        return cls.parse(formula, states=states, width=width, left=left, form="formula")

    @classmethod
    def from_totalistic(cls, code: int, *, states: int = 2, width: int = 3, left: int | None = None) -> Rule:
        """Wolfram's numbering: digit s of the code, in base `states`, is the output for the sum s."""
        from carev_sat.notation.forms import totalistic

        return cls(*totalistic.table_of(code, Given(states, width, left)))

    @classmethod
    def from_cellpylib(cls, table: Mapping[str, int]) -> Rule:
        """Read a CellPyLib rule table, such as `{"000": 0, "001": 1, ...}`."""
        if not isinstance(table, Mapping):
            raise InputError(f"a CellPyLib table is a dictionary, not {type(table).__name__}", mend="try Rule.parse")
        outputs = {read_digits(str(key), "neighbourhood"): output for key, output in table.items()}
        if not outputs:
            raise InputError("the CellPyLib table is empty")
        states, width = max(map(max, outputs)) + 1, max(map(len, outputs))
        if len(outputs) != table_length(states, width) or min(map(len, outputs)) != width:
            raise InputError(f"the CellPyLib table must have all {states**width} neighbourhoods of {width} cells")
        return cls([outputs[key] for key in sorted(outputs)], states, width)

    def to_cellpylib(self) -> dict[str, int]:
        """A table for `cellpylib.table_rule`, padded to the radius max(left, width - 1 - left)."""
        if self.states > 10:
            raise InputError("CellPyLib's table_rule cannot tell neighbourhoods apart above 10 states")
        radius = max(self.left, self.width - 1 - self.left)
        table_length(self.states, 2 * radius + 1)
        seen = slice(radius - self.left, radius - self.left + self.width)
        return {
            spell(bytes(cells)): self.table[index_of(cells[seen], self.states)]
            for cells in product(range(self.states), repeat=2 * radius + 1)
        }

    @property
    def number(self) -> int:
        """The Wolfram number."""
        return index_of(reversed(self.table), self.states)

    @property
    def balanced(self) -> bool:
        return all(self.table.count(state) * self.states == len(self.table) for state in range(self.states))

    @property
    def strategies(self) -> tuple[str, ...]:
        """Which of the paper's Strategies I, II and III the rule satisfies."""
        return strategies_of(self.table, self.states, self.width)

    @property
    def sensitivities(self) -> tuple[float, ...]:
        """For each cell of the neighbourhood, the share of the changes to it that change the output."""
        return tuple(sensitivity(self.table, self.states, self.width, cell) for cell in range(self.width))

    def to_json(self) -> dict[str, Any]:
        return {"rule": str(self), "states": self.states, "width": self.width, "left": self.left}

    def _as_map(self) -> TablesMap:
        return TablesMap([self.table], self.states, Neighbourhood(self.width, self.left))

    def __str__(self) -> str:
        return self.table[::-1].translate(TO_TEXT).decode()

    def __repr__(self) -> str:
        return f"Rule.parse({str(self)!r}, states={self.states}, width={self.width}, left={self.left})"


RuleLike = Rule | str | int


def rule_of(table: bytes, states: int, reach: Neighbourhood) -> Rule:
    """For a table that is known to fit its shape."""
    rule = object.__new__(Rule)
    freeze = object.__setattr__
    freeze(rule, "table", table)
    freeze(rule, "states", states)
    freeze(rule, "width", reach.width)
    freeze(rule, "left", reach.left)
    return rule


def shape_of(rule: Rule) -> tuple[int, int, int]:
    return rule.states, rule.width, rule.left


def rule_for(wiring: Wiring, table: bytes) -> Rule:
    """The rule that has this table, and the states and neighbourhood of the wiring."""
    return Rule(table, wiring.states, wiring.width, wiring.rule_left)


def table_with_notes(rule: Any, form: str | None, given: Given) -> tuple[TablesMap, tuple[Note, ...]]:
    """The map of whatever `Rule.parse` takes."""
    if isinstance(rule, Rule):
        if given.states not in (None, rule.states) or given.width not in (None, rule.width):
            raise InputError(f"the rule has {rule.states} states and width {rule.width}, not those asked for")
        if given.left is None:
            return rule._as_map(), ()
        return table_map(Table(rule.table, rule.states, rule.width, given.left)), ()
    if isinstance(rule, str) or form is not None:
        return recognising.read_table(written(rule, form), form, given)
    if isinstance(rule, SupportsIndex) and not isinstance(rule, Iterable):
        return table_map(wolfram_number.table_of(cast(int, rule), given)), ()
    raise InputError(
        f"expected one rule, as text, a Wolfram number or a Rule, not {type(rule).__name__}",
        mend='for a list, give form="low-first", "table" or "cells"',
    )


def written(rule: object, form: str | None) -> str:
    """A number or a sequence, as the text that a user would write in this form."""
    if isinstance(rule, str):
        return rule
    if isinstance(rule, Iterable) and not isinstance(rule, Mapping):
        items = list(islice(rule, MAX_TABLE + 1))
        if all(map(_is_one_item, items)):
            return ",".join(map(_item_text, items))
    elif isinstance(rule, SupportsIndex):
        number = whole_number(rule, "a rule number", 0)
        if str(form).lower() in ("mask", "hex"):
            return hex(number)
        return decimal_text(number)
    raise InputError(f"expected a rule as text, a number or a flat sequence, not {type(rule).__name__}")


def _is_one_item(item: object) -> bool:
    """A numpy array has `__index__` too, whatever its dimensions."""
    return isinstance(item, str | Rule | SupportsIndex) and getattr(item, "ndim", 0) == 0


def _item_text(item: str | Rule | SupportsIndex) -> str:
    if isinstance(item, str | Rule):
        return str(item)
    return decimal_text(int(item))

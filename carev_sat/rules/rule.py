"""A local rule, and a list of them with one for each cell."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import islice, product
from typing import TYPE_CHECKING, Any, SupportsIndex, cast

from carev_sat.circuits.tables import Table
from carev_sat.mathematics.digits import index_of
from carev_sat.model.rows.cells import TO_TEXT, spell
from carev_sat.model.tables.strategies import sensitivity, strategies_of
from carev_sat.notation import recognising as forms
from carev_sat.notation.forms import number as wolfram_number
from carev_sat.notation.notes import first_on_each_topic, warn
from carev_sat.notation.text.digits import read_digits
from carev_sat.notation.values import Block, CellRules, Given, Note
from carev_sat.runtime.display import decimal_text
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.limits import (
    MAX_CELL_RULES,
    MAX_SHIFT,
    MAX_STATES,
    MAX_TABLE,
    one_of,
    table_length,
    whole_number,
)

if TYPE_CHECKING:
    from carev_sat.circuits.stencil import Stencil
    from carev_sat.notation.code.form import Unsized
    from carev_sat.notation.code.state import Code
    from carev_sat.notation.expressions import Expression


@dataclass(frozen=True, slots=True, init=False, repr=False)
class Rule:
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
        length, states, width, left = _checked_shape(states, width, left)
        if not isinstance(table, bytes):
            table = bytes(whole_number(output, "a table entry", 0, states - 1) for output in table)
        if len(table) != length:
            raise InputError(f"a table of {states} states and width {width} has {length} entries, not {len(table)}")
        if table.strip(_ALPHABETS[states]):
            raise InputError(f"the table entry {max(table)} is too large for {states} states")
        freeze = object.__setattr__
        freeze(self, "table", table)
        freeze(self, "states", states)
        freeze(self, "width", width)
        freeze(self, "left", left)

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
        found, notes = rule_with_notes(rule, form, Given(states, width, left))
        warn(notes)
        return found if type(found) is cls or isinstance(rule, Rule) else cls(found.table, *shape_of(found))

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
            raise InputError(f"a CellPyLib table is a dictionary, not {type(table).__name__}; try Rule.parse")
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

    def __str__(self) -> str:
        return self.table[::-1].translate(TO_TEXT).decode()

    def __repr__(self) -> str:
        return f"Rule.parse({str(self)!r}, states={self.states}, width={self.width}, left={self.left})"


RuleLike = Rule | str | int
_ALPHABETS = [bytes(range(states)) for states in range(MAX_STATES + 1)]


@lru_cache(maxsize=64, typed=True)
def _checked_shape(states: int, width: int, left: int | None) -> tuple[int, int, int, int]:
    length = int(table_length(states, width))
    left = (width - 1) // 2 if left is None else left
    whole_number(left, f"left, at width {width},", -MAX_SHIFT, width - 1 + MAX_SHIFT)
    return length, int(states), int(width), int(left)


@dataclass(frozen=True, init=False)
class Cells:
    """One rule for each cell: a hybrid, or non-uniform, automaton. On a longer lattice the list repeats.

    Args:
        rules: The rules, leftmost first, as a sequence or as text.
        states: The states of a cell, where the rule's text does not tell.
        width: The cells in a neighbourhood, likewise.
        left: How many of those lie to the left of the cell. By default they are centred.
        form: How the text is written, such as `"formula"` or `"code"`, where that cannot be seen.

    Raises:
        InputError: A rule cannot be read, or the rules differ in shape.

    Examples:
        >>> from carev_sat import Cells, verify
        >>> verify(Cells([90, 150, 90, 150]), boundary="null").reversible
        True
    """

    rules: tuple[Rule, ...]

    def __init__(
        self,
        rules: str | Iterable[RuleLike],
        *,
        states: int | None = None,
        width: int | None = None,
        left: int | None = None,
        form: str | None = None,
    ) -> None:
        given, notes = Given(states, width, left), tuple[Note, ...]()
        if isinstance(rules, str) or form is not None:
            form = one_of(form or "cells", "form for a list of cells", forms.LISTS)
            _, (texts, notes, _) = forms.read(written(rules, form), form, given)
            rules = cast(CellRules, texts)
        parsed, more_notes = cell_rules_with_notes(rules, given)
        warn(first_on_each_topic(notes + more_notes))
        object.__setattr__(self, "rules", parsed)

    def to_json(self) -> dict[str, Any]:
        return self.rules[0].to_json() | {"rule": None, "cells": [str(rule) for rule in self.rules]}

    def __str__(self) -> str:
        return ",".join(map(str, self.rules))


def rule_with_notes(rule: RuleLike | Iterable[int], form: str | None, given: Given) -> tuple[Rule, tuple[Note, ...]]:
    if isinstance(rule, Rule):
        if given.states not in (None, rule.states) or given.width not in (None, rule.width):
            raise InputError(f"the rule has {rule.states} states and width {rule.width}, not those asked for")
        return rule if given.left is None else Rule(rule.table, rule.states, rule.width, given.left), ()
    if isinstance(rule, str) or form is not None:
        text = written(rule, form)
        if not text.isalnum() and re.search(r"\sthen\s|∘", text):
            raise InputError("this is several steps, and no Rule; read it with Steps(...)")
        _, (value, notes, _) = forms.read(text, form, given)
        return Rule(*(value if isinstance(value, Table) else _tabulated(value))), notes
    if isinstance(rule, SupportsIndex) and not isinstance(rule, Iterable):
        return Rule(*wolfram_number.table_of(rule, given)), ()
    raise InputError(
        f"expected one rule, as text, a Wolfram number or a Rule, not {type(rule).__name__}; "
        'for a list, give form="low-first", "table" or "cells"'
    )


def cell_rules_with_notes(rules: Iterable[RuleLike], given: Given) -> tuple[tuple[Rule, ...], tuple[Note, ...]]:
    if not isinstance(rules, Iterable):
        raise InputError(f"give the cells' rules as text or as a sequence, not {type(rules).__name__}")
    notes: list[Note] = []

    @cache
    def read(rule: RuleLike) -> Rule:
        found, its_notes = rule_with_notes(rule, None, given)
        notes.extend(its_notes)
        return found

    parsed: list[Rule] = []
    for position, rule in enumerate(rules, 1):
        if position > MAX_CELL_RULES:
            raise InputError(f"the list is longer than the limit of {MAX_CELL_RULES:,} cell rules")
        try:
            parsed.append(read(rule))
        except (InputError, TypeError) as error:
            raise InputError(f"cell rule {position}, {quoted(rule)}: {error}") from None
        if shape_of(parsed[-1]) != shape_of(parsed[0]):
            raise InputError(f"cell rule {position} differs from the first in its states, width or left")
    if not parsed:
        raise InputError("the list of cell rules is empty")
    if parsed[0].left not in range(parsed[0].width):
        raise InputError(f"with one rule per cell, left must be from 0 to {parsed[0].width - 1}")
    return tuple(parsed), tuple(notes)


def cells_of(rules: tuple[Rule, ...]) -> Cells:
    """For rules that `cell_rules_with_notes` has checked."""
    cells = object.__new__(Cells)
    object.__setattr__(cells, "rules", rules)
    return cells


def shape_of(rule: Rule) -> tuple[int, int, int]:
    return rule.states, rule.width, rule.left


def written(rule: object, form: str | None) -> str:
    """A number or a sequence, as the text that a user would write in this form."""
    if isinstance(rule, str):
        return rule
    if isinstance(rule, Iterable) and not isinstance(rule, Mapping):
        items = list(islice(rule, MAX_TABLE + 1))
        if all(isinstance(item, str | Rule | SupportsIndex) and getattr(item, "ndim", 0) == 0 for item in items):
            return ",".join(str(item) if isinstance(item, str | Rule) else decimal_text(int(item)) for item in items)
    elif isinstance(rule, SupportsIndex):
        number = whole_number(rule, "a rule number", 0)
        return hex(number) if str(form).lower() in ("mask", "hex") else decimal_text(number)
    raise InputError(f"expected a rule as text, a number or a flat sequence, not {type(rule).__name__}")


def _tabulated(value: Expression | CellRules | Block | Code | Unsized | Stencil) -> Table:
    from carev_sat.circuits.stencil import Stencil

    if isinstance(value, tuple | Stencil):
        raise InputError(
            "a block, a program or a grid's rule is no Rule; give it to a function, or to Steps([...], form=...)"
        )
    if isinstance(value, list):
        raise InputError("this is one rule for each cell, and no Rule; read it with Cells(..., form=...)")
    if value.neighbourhood and not (value.has_table and value.states <= MAX_STATES):
        try:
            table_length(value.states, value.neighbourhood[0])
        except InputError as error:
            raise InputError(f"{error}; a Formula has no such limit") from None
        raise InputError("the formula has too many terms for a table of this size; read it with Formula(...)")
    return value.table()

"""`Cells`: a list of local rules, with one for each cell."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

from carev_sat.model.lattice import Neighbourhood
from carev_sat.model.maps.tables import TablesMap
from carev_sat.notation import recognising
from carev_sat.notation.notes import first_on_each_topic, warn
from carev_sat.notation.values import Given
from carev_sat.rules.base import AnyRule
from carev_sat.rules.rule import Rule, RuleLike, rule_of, table_with_notes, written
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_CELL_RULES, one_of


@dataclass(frozen=True, init=False)
class Cells(AnyRule):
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
        given = Given(states, width, left)
        if isinstance(rules, str) or form is not None:
            form = one_of(form or "cells", "form for a list of cells", recognising.LISTS)
            found, notes, _ = recognising.read(written(rules, form), form, given)
            assert isinstance(found, TablesMap)
            parsed = _rules_of(found)
        elif isinstance(rules, Iterable):
            from carev_sat.notation.forms.cells import list_of

            # One past the limit is enough to refuse a list that has no end.
            items = list(islice(rules, MAX_CELL_RULES + 1))
            found, notes = list_of(items, given, table_with_notes)
            parsed = _rules_of(found)
            if left is None:
                # The caller's own objects stay, as they may be of a subclass.
                parsed = tuple(
                    item if isinstance(item, Rule) else rule for item, rule in zip(items, parsed, strict=True)
                )
        else:
            raise InputError(f"give the cells' rules as text or as a sequence, not {type(rules).__name__}")
        warn(first_on_each_topic(notes))
        object.__setattr__(self, "rules", parsed)

    @property
    def states(self) -> int:
        return self.rules[0].states

    def _as_map(self) -> TablesMap:
        first, tables = self.rules[0], [rule.table for rule in self.rules]
        return TablesMap(tables, first.states, Neighbourhood(first.width, first.left), is_a_list=True)

    def __str__(self) -> str:
        return ",".join(map(str, self.rules))


def cells_of(found: TablesMap) -> Cells:
    cells = object.__new__(Cells)
    object.__setattr__(cells, "rules", _rules_of(found))
    return cells


def _rules_of(found: TablesMap) -> tuple[Rule, ...]:
    """Equal tables share one `Rule`, since a list may be long."""
    rules = {table: rule_of(table, found.states, found.reach) for table in set(found.listed)}
    return tuple(map(rules.__getitem__, found.listed))

"""A map that stays a formula, since it has no table or too large a one."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from carev_sat.model.rows.cells import spell
from carev_sat.notation import recognising as forms
from carev_sat.notation.notes import warn
from carev_sat.notation.values import Given
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_STATES

if TYPE_CHECKING:
    from carev_sat.notation.expressions import Expression

_MAX_ENTRIES_IN_JSON = 2**16


@dataclass(frozen=True, init=False, repr=False)
class Formula:
    """A local rule of any span and modulus, a word formula, or an equation for each cell.

    `width` and `left` are None unless it is a local rule. `n` is None unless it is a list of equations.

    Args:
        text: The formula.
        states: The states of a cell, where the rule's text does not tell.
        width: The cells in a neighbourhood, likewise.
        left: How many of those lie to the left of the cell. By default they are centred.

    Raises:
        InputError: The text is malformed or past a limit.

    Examples:
        >>> from carev_sat import Formula, verify
        >>> verify(Formula("x ^ rotr(x,19) ^ rotr(x,28)"), 64).reversible
        True
    """

    _expression: Expression

    def __init__(
        self, text: str, *, states: int | None = None, width: int | None = None, left: int | None = None
    ) -> None:
        if not isinstance(text, str):
            raise InputError(f"a formula is text, not {type(text).__name__}")
        _, (expression, notes, _) = forms.read(text, "formula", Given(states, width, left))
        if not hasattr(expression, "neighbourhood"):
            raise InputError("a grid's rule is no Formula; give its text to a function, or to Steps([...])")
        warn(notes)
        object.__setattr__(self, "_expression", expression)

    @property
    def states(self) -> int:
        return self._expression.states

    @property
    def width(self) -> int | None:
        return (self._expression.neighbourhood or (None, None))[0]

    @property
    def left(self) -> int | None:
        return (self._expression.neighbourhood or (None, None))[1]

    @property
    def n(self) -> int | None:
        return self._expression.n

    @property
    def terms(self) -> tuple[str, ...]:
        """The text cut at each +, ^ and ⊕ outside brackets; for equations, each equation."""
        if self.n is not None:
            return tuple(str(self).split("; "))
        terms, depth = [""], 0
        for piece in re.split(r"([(\[{}\])+^⊕])", str(self)):
            depth += (piece in ("(", "[", "{")) - (piece in (")", "]", "}"))
            if depth == 0 and piece in ("+", "^", "⊕"):
                terms.append("")
            else:
                terms[-1] += piece
        return tuple(map(str.strip, terms))

    def to_json(self) -> dict[str, Any]:
        has_digits = self.states <= MAX_STATES and self._expression.has_table
        is_small = has_digits and self.states ** (self.width or 0) <= _MAX_ENTRIES_IN_JSON
        table = self._expression.table().outputs if is_small else None
        shape = {"states": self.states, "width": self.width, "left": self.left}
        return {"rule": table and spell(table[::-1])} | shape | {"formula": str(self)}

    def __str__(self) -> str:
        return self._expression.text

    def __repr__(self) -> str:
        return f"Formula({str(self)!r}, states={self.states}, width={self.width}, left={self.left})"


def expression_of(formula: Formula) -> Expression:
    return formula._expression


def formula_of(expression: Expression) -> Formula:
    formula = object.__new__(Formula)
    object.__setattr__(formula, "_expression", expression)
    return formula

"""`Formula`: a map that stays a formula, since it has no table or too large a one."""

from __future__ import annotations

import re
from dataclasses import dataclass

from carev_sat.model.maps.formula import FormulaMap
from carev_sat.model.maps.local import LocalMap
from carev_sat.notation import recognising
from carev_sat.notation.notes import warn
from carev_sat.notation.values import Given
from carev_sat.rules.base import AnyRule
from carev_sat.runtime.errors import InputError


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Formula(AnyRule):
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

    _map: FormulaMap

    def __init__(
        self, text: str, *, states: int | None = None, width: int | None = None, left: int | None = None
    ) -> None:
        if not isinstance(text, str):
            raise InputError(f"a formula is text, not {type(text).__name__}")
        found, notes, _ = recognising.read(text, "formula", Given(states, width, left))
        if not isinstance(found, FormulaMap):
            raise InputError("a grid's rule is no Formula", mend="give its text to a function, or to Steps([...])")
        warn(notes)
        object.__setattr__(self, "_map", found)

    @property
    def states(self) -> int:
        return self._map.states

    @property
    def width(self) -> int | None:
        return self._map.reach.width if isinstance(self._map, LocalMap) else None

    @property
    def left(self) -> int | None:
        return self._map.reach.left if isinstance(self._map, LocalMap) else None

    @property
    def n(self) -> int | None:
        return self._map.fit.own_size

    @property
    def terms(self) -> tuple[str, ...]:
        """The text cut at each +, ^ and ⊕ outside brackets; for equations, each equation."""
        if self.n is not None:
            return tuple(str(self).split("; "))
        terms, depth = [""], 0
        for piece in re.split(r"([(\[{}\])+^⊕])", str(self)):
            if piece in ("(", "[", "{"):
                depth += 1
            elif piece in (")", "]", "}"):
                depth -= 1
            if depth == 0 and piece in ("+", "^", "⊕"):
                terms.append("")
            else:
                terms[-1] += piece
        return tuple(map(str.strip, terms))

    def _as_map(self) -> FormulaMap:
        return self._map

    def _key(self) -> tuple[object, ...]:
        return self._map.text, self._map.written, self.states, self.width, self.left

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Formula) or type(other) is not type(self):
            return NotImplemented
        return self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __str__(self) -> str:
        return self._map.text

    def __repr__(self) -> str:
        return f"Formula({str(self)!r}, states={self.states}, width={self.width}, left={self.left})"


def formula_of(found: FormulaMap) -> Formula:
    formula = object.__new__(Formula)
    object.__setattr__(formula, "_map", found)
    return formula

"""What all results share: they read well in a notebook, and print whatever the size of their numbers."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from math import prod
from typing import Any

from carev_sat.model.lattice import place
from carev_sat.model.maps.base import Setting
from carev_sat.model.rows.cells import Row, spell
from carev_sat.rules.reading import Reading
from carev_sat.runtime.display import decimal_text

_LONGEST_SIDE_SHOWN = 32
_HIDDEN_FIELDS = ("_reading", "_setting")


class Report:
    __slots__ = ()

    def __repr__(self) -> str:
        """As a dataclass would write it, but also for a number past Python's limit of 4,300 digits."""
        fields = (f"{name}={_shown(value)}" for name, value in vars(self).items() if name not in _HIDDEN_FIELDS)
        return f"{type(self).__name__}({', '.join(fields)})"

    def _repr_html_(self) -> str:
        from html import escape

        return f"<pre>{escape(str(self))}</pre>"


@dataclass(frozen=True, repr=False, eq=False)
class RuleReport(Report):
    """A result about one rule. Its JSON also says how that rule's text was read."""

    _reading: Reading | None = field(default=None, kw_only=True, compare=False, repr=False)
    _setting: Setting | None = field(default=None, kw_only=True, compare=False, repr=False)

    def _place(self) -> str:
        """Returns the lattice in words. A result that a user has built has no setting, and so only its own fields."""
        if self._setting:
            return str(self._setting.lattice)
        return place(vars(self)["n"], vars(self)["boundary"])

    def _is_a_small_grid(self) -> bool:
        """Whether its rows are best shown with each line of the grid on a line of text."""
        if self._setting is None:
            return False
        lattice = self._setting.lattice
        if len(lattice.shape) <= 1 or not lattice.line:
            return False
        lines = lattice.n // lattice.line
        return max(lattice.line, lines) <= _LONGEST_SIDE_SHOWN

    def _size_json(self, n: int) -> dict[str, Any]:
        """Returns the fields for the lattice's size. `n` is used only where the lattice is unknown."""
        if self._setting:
            return shape_json(self._setting.lattice.shape)
        return {"n": n}

    def _how_it_was_read(self) -> dict[str, Any]:
        if self._reading:
            return self._reading.to_json()
        return {"form": None, "notes": []}


def shape_json(shape: tuple[int, ...]) -> dict[str, Any]:
    fields: dict[str, Any] = {"n": prod(shape)}
    if len(shape) > 1:
        fields["shape"] = list(shape)
    return fields


def list_or_none(items: Iterable[Any] | None) -> list[Any] | None:
    """JSON has lists where a result has tuples."""
    return None if items is None else list(items)


def row_json(row: str | Row) -> str | list[int]:
    return row if isinstance(row, str) else list(row)


def side_by_side(rows: Iterable[str]) -> list[str]:
    """Returns the lines of text that show grids abreast. Each grid is a row with slashes between its lines."""
    grids = [row.split("/") for row in rows]
    return ["    " + "   ".join(lines) for lines in zip(*grids, strict=True)]


def grouped(number: int) -> str:
    return decimal_text(number, grouped=True)


def counted(number: int, noun: str) -> str:
    """Returns `1 step` or `2,000 steps`."""
    if number == 1:
        return f"1 {noun}"
    return f"{grouped(number)} {noun}s"


def row_text(row: str | Row) -> str:
    return row if isinstance(row, str) else spell(row)


def _shown(value: object) -> str:
    if type(value) is int:
        return decimal_text(value)
    if not isinstance(value, tuple):
        return repr(value)
    if len(value) == 1:
        return f"({_shown(value[0])},)"
    return f"({', '.join(map(_shown, value))})"

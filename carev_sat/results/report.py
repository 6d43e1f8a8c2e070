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

_WIDEST_GRID_SHOWN = 32


class Report:
    __slots__ = ()

    def __repr__(self) -> str:
        """For a result that may hold a number past Python's limit of 4,300 digits."""
        fields = (
            f"{name}={_shown(value)}" for name, value in vars(self).items() if name not in ("_reading", "_setting")
        )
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
        return str(self._setting.lattice) if self._setting else place(*self._size_and_boundary())

    def _is_a_small_grid(self) -> bool:
        lattice = self._setting.lattice if self._setting else None
        return bool(
            lattice
            and len(lattice.shape) > 1
            and lattice.line <= _WIDEST_GRID_SHOWN
            and lattice.n // lattice.line <= _WIDEST_GRID_SHOWN
        )

    def _size_and_boundary(self) -> tuple[int, str]:
        return vars(self)["n"], vars(self)["boundary"]

    def _size_json(self, n: int) -> dict[str, Any]:
        """`n` counts only where the lattice is unknown."""
        return shape_json(self._setting.lattice.shape if self._setting else (n,))

    def _how_it_was_read(self) -> dict[str, Any]:
        return self._reading.to_json() if self._reading else {"form": None, "notes": []}


def shape_json(shape: tuple[int, ...]) -> dict[str, Any]:
    return {"n": prod(shape)} | ({"shape": list(shape)} if len(shape) > 1 else {})


def side_by_side(rows: Iterable[str]) -> list[str]:
    """The lines of rows that have slashes."""
    return ["    " + "   ".join(lines) for lines in zip(*(row.split("/") for row in rows), strict=True)]


def grouped(number: int) -> str:
    return decimal_text(number, grouped=True)


def counted(number: int, noun: str) -> str:
    return f"{grouped(number)} {noun}{'' if number == 1 else 's'}"


def row_text(row: str | Row) -> str:
    return row if isinstance(row, str) else spell(row)


def _shown(value: object) -> str:
    if isinstance(value, tuple):
        return f"({', '.join(map(_shown, value))}{',' * (len(value) == 1)})"
    return decimal_text(value) if type(value) is int else repr(value)

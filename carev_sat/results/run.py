"""The rows of a run."""

from dataclasses import dataclass
from typing import Any

from carev_sat.model.rows.cells import DIGITS
from carev_sat.results.palette import state_colours
from carev_sat.results.report import RuleReport, row_json, row_text
from carev_sat.rules.base import AnyRule

_MAX_CELLS_COLOURED = 10_000


@dataclass(frozen=True)
class Run(RuleReport):
    """The answer of `run`.

    Attributes:
        rule: The map.
        boundary: The boundary.
        rows: The starting row first. A row is its digits, or above 36 states a tuple of numbers.
        backward: Whether each row is the predecessor of the one before.
        seed: None unless the first row was random.

    Examples:
        >>> from carev_sat import run
        >>> run(90, "00100", steps=2).rows
        ('00100', '01010', '10001')
    """

    rule: AnyRule
    boundary: str
    backward: bool
    seed: int | None
    rows: tuple[Any, ...]

    def to_json(self) -> dict[str, Any]:
        return self.rule.to_json() | {
            **self._size_json(len(self.rows[0])),
            "boundary": self.boundary,
            "backward": self.backward,
            "seed": self.seed,
            "rows": list(map(row_json, self.rows)),
            **self._how_it_was_read(),
        }

    def __str__(self) -> str:
        if self._is_a_small_grid() and isinstance(self.rows[0], str):
            return "\n\n".join(row.replace("/", "\n") for row in self.rows)
        return "\n".join(map(row_text, self.rows))

    def _repr_html_(self) -> str:
        if len(self.rows) * len(self.rows[0]) > _MAX_CELLS_COLOURED or not isinstance(self.rows[0], str):
            return super()._repr_html_()
        spans = {
            ord(digit): f'<span style="background:{fill};color:{ink};padding:0 .3em">{digit}</span>'
            for digit, (fill, ink) in zip(DIGITS, state_colours(self.rule.states), strict=False)
        }
        return f'<pre style="line-height:1.15">{str(self).translate(spans)}</pre>'

"""The predecessors of a row."""

from dataclasses import dataclass
from typing import Any

from carev_sat.model.rows.configuration import Configuration
from carev_sat.results.report import RuleReport, counted, row_json, row_text
from carev_sat.rules.base import AnyRule, describe


@dataclass(frozen=True, repr=False)
class Preimages(RuleReport):
    """The answer of `preimages`.

    Attributes:
        rule: The map.
        boundary: The boundary.
        configuration: The row.
        count: The exact number of its predecessors.
        preimages: Some of them, or all.

    Examples:
        >>> from carev_sat import preimages
        >>> found = preimages(150, "000000", limit=2)
        >>> found.count, len(found.preimages)
        (4, 2)
    """

    rule: AnyRule
    boundary: str
    configuration: Configuration
    count: int
    preimages: tuple[Any, ...]

    def to_json(self) -> dict[str, Any]:
        return self.rule.to_json() | {
            **self._size_json(self.configuration.size),
            "boundary": self.boundary,
            "configuration": self.configuration.to_json(),
            "count": self.count,
            "preimages": list(map(row_json, self.preimages)),
            **self._how_it_was_read(),
        }

    def __str__(self) -> str:
        summary = f"{counted(self.count, 'predecessor')} {self._place()}"
        if self.count == 0:
            summary += ": the row is an orphan"
        elif 0 < len(self.preimages) < self.count:
            summary += f"; here are {len(self.preimages):,}"
        return "\n".join([describe(self.rule), summary, *map(row_text, self.preimages)])

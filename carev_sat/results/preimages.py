"""The predecessors of a row."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from carev_sat.model.configuration import Configuration
from carev_sat.model.rule import Cells, Rule, describe
from carev_sat.results.report import Report
from carev_sat.results.verdict import place


@dataclass(frozen=True)
class Preimages(Report):
    """`count` is exact. `preimages` lists some of them, or all."""

    rule: Rule | Cells
    boundary: str
    configuration: Configuration
    count: int
    preimages: tuple[str, ...]

    def to_json(self) -> dict[str, Any]:
        return self.rule.to_json() | {
            "n": self.configuration.size,
            "boundary": self.boundary,
            "configuration": self.configuration.to_json(),
            "count": self.count,
            "preimages": list(self.preimages),
        }

    def __str__(self) -> str:
        # Decimal prints integers of any length, unlike int.
        found = f"{Decimal(self.count):,} predecessor{'' if self.count == 1 else 's'}"
        note = ": the row is an orphan" if not self.count else ""
        if 0 < len(self.preimages) < self.count:
            note = f"; here are {len(self.preimages):,}"
        where = place(self.configuration.size, self.boundary)
        return "\n".join([describe(self.rule), f"{found} {where}{note}", *self.preimages])

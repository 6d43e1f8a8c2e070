"""What a cross-check found."""

from dataclasses import asdict, dataclass
from typing import Any

from carev_sat.results.report import Report, counted
from carev_sat.results.verdict import Check
from carev_sat.rules.base import AnyRule


@dataclass(frozen=True)
class Case:
    """One rule that was drawn. `reversible` is None unless two or more engines decided, and all alike."""

    kind: str
    rule: AnyRule
    n: int
    boundary: str
    reversible: bool | None
    checks: tuple[Check, ...]
    disagreement: str | None

    def to_json(self) -> dict[str, Any]:
        fields = {name: value for name, value in vars(self).items() if name != "rule"}
        return self.rule.to_json() | fields | {"checks": [asdict(check) for check in self.checks]}


@dataclass(frozen=True)
class Crosscheck(Report):
    """The answer of `crosscheck`.

    Attributes:
        cases: How many were drawn.
        reversible: How many are reversible.
        undecided: How many were decided by fewer than two engines.
        disagreements: How many got two verdicts.
        seed: Repeats the run.
        decided_by: The number of each engine's verdicts.
        reports: The command that repeats each disagreement.

    Examples:
        >>> from carev_sat import crosscheck
        >>> crosscheck(2, 3, seed=1).cases
        3
    """

    cases: int
    reversible: int
    undecided: int
    disagreements: int
    seed: int
    decided_by: tuple[tuple[str, int], ...]
    reports: tuple[str, ...]

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"decided_by": dict(self.decided_by), "reports": list(self.reports)}

    def __str__(self) -> str:
        summary = (
            f"{counted(self.cases, 'case')}: {self.reversible:,} reversible, {self.undecided:,} undecided, "
            f"{counted(self.disagreements, 'disagreement')} (seed {self.seed})"
        )
        engines = ", ".join(f"{engine} {count:,}" for engine, count in self.decided_by)
        return "\n".join([*self.reports, f"verdicts by engine: {engines}", summary])

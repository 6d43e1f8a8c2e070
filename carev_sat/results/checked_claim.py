"""What a certificate was found to show."""

from dataclasses import dataclass
from typing import Any

from carev_sat.results.report import Report


@dataclass(frozen=True, repr=False)
class CheckedClaim(Report):
    """The answer of `check`. It is true iff the claim holds.

    Attributes:
        holds: Whether the evidence shows the claim.
        claim: The claim in words, made from the values that were checked.
        reason: Where the evidence falls short, if it does.

    Examples:
        >>> from carev_sat import check, verify
        >>> _ = verify(45, 7, certificate="odd.json")
        >>> check("odd.json").holds
        True
    """

    holds: bool
    claim: str
    reason: str | None = None

    def __bool__(self) -> bool:
        return self.holds

    def to_json(self) -> dict[str, Any]:
        """What `--json` prints."""
        return dict(vars(self))

    def __str__(self) -> str:
        if self.holds:
            return f"holds: {self.claim}"
        return f"not shown: {self.claim}\nbecause {self.reason}"

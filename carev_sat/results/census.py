"""What a census found."""

from dataclasses import dataclass
from math import sqrt
from typing import Any

from carev_sat.model.lattice import place
from carev_sat.results.report import Report, grouped, list_or_none

# 95% of a normal distribution lies within so many standard deviations of its mean.
_Z95 = 1.959963984540054
# The number of all rules is written as a power above this.
_LARGEST_TOTAL_IN_DIGITS = 10**45


@dataclass(frozen=True, repr=False)
class Census(Report):
    """The answer of `census`. It also has the job's arguments, such as `states` and `n`, which is None for every size.

    Attributes:
        total: The rules considered.
        rules: How many of those are reversible.
        exact: Whether all rules were considered, and not a sample.
        families: With `inequivalent`, the families of the reversible rules.
        spectra: With `by_spectrum`, each sentence with its part of the count.
        first_failures: With `first_failure`, each size with the number of rules that first fail there.
        examples: One such rule for each of those sizes.

    Examples:
        >>> from carev_sat import census
        >>> found = census(2, 5)
        >>> found.rules, found.total, found.exact
        (16, 256, True)
    """

    states: int
    width: int
    left: int
    boundary: str
    n: int | None
    strategy: str
    total: int
    rules: int
    exact: bool
    seed: int | None
    families: int | None
    spectra: tuple[tuple[str, int], ...] | None
    first_failure: int | None = None
    first_failures: tuple[tuple[int, int], ...] | None = None
    examples: tuple[tuple[int, str], ...] | None = None
    number_conserving: bool = False

    @property
    def reversible(self) -> int:
        """What was counted: families under `inequivalent`, and otherwise rules."""
        return self.rules if self.families is None else self.families

    @property
    def interval(self) -> tuple[float, float] | None:
        """For a sample, Wilson's 95% confidence interval for the share of reversible rules."""
        if self.exact:
            return None
        centre = self.rules + _Z95**2 / 2
        spread = _Z95 * sqrt(self.rules * (self.total - self.rules) / self.total + _Z95**2 / 4)
        scale = self.total + _Z95**2
        # Rounding must not take an end off 0, or past 1.
        low = (centre - spread) / scale if self.rules else 0.0
        high = min((centre + spread) / scale, 1.0)
        return low, high

    def to_json(self) -> dict[str, Any]:
        fields = vars(self) | {"reversible": self.reversible, "interval": list_or_none(self.interval)}
        if self.spectra is not None:
            fields["spectra"] = [{"spectrum": sentence, "reversible": count} for sentence, count in self.spectra]
        if self.first_failures is not None:
            fields["first_failures"] = list(map(list, self.first_failures))
        if self.examples is not None:
            fields["examples"] = list(map(list, self.examples))
        return fields

    def __str__(self) -> str:
        lines = [self._heading(), self._count_text()]
        if self.interval:
            low, high = self.interval
            lines.append(f"share: {self.rules / self.total:.4g}, 95% confidence interval {low:.4g} to {high:.4g}")
        if self.first_failures is not None:
            lines.append(f"of those that are reversible on every ring of fewer than {self.first_failure} cells,")
            for (size, count), (_, example) in zip(self.first_failures, self.examples or (), strict=True):
                lines.append(f"{grouped(count):>16}  first fail at n = {size}, such as {example}")
            if not self.first_failures:
                lines.append("none ever fails")
        if self.spectra:
            lines += [f"{count:>12,}  {sentence}" for sentence, count in self.spectra]
        return "\n".join(lines)

    def _heading(self) -> str:
        space = {"any": "all rules", "balanced": "balanced rules"}.get(self.strategy, f"Strategy {self.strategy}")
        text = f"{space}, {self.states} states, width {self.width}"
        is_centred = self.left == (self.width - 1) // 2
        if not is_centred:
            text += f", left {self.left}"
        if self.n is None:
            return f"{text}, at every size, boundary {self.boundary}"
        return f"{text}, {place(self.n, self.boundary)}"

    def _count_text(self) -> str:
        if not self.exact:
            considered = f"{grouped(self.total)} samples (seed {self.seed})"
        elif self.strategy == "any" and self.total > _LARGEST_TOTAL_IN_DIGITS:
            considered = f"{self.states}^{self.states**self.width} rules"
        else:
            considered = f"{grouped(self.total)} rules"
        text = f"{grouped(self.rules)} of {considered} are reversible"
        if self.number_conserving:
            text += " and conserve the number"
        if self.families == 1:
            text += ", in 1 family"
        elif self.families is not None:
            text += f", in {self.families:,} families"
        return text

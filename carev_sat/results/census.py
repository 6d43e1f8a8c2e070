"""What a census found."""

from dataclasses import dataclass
from math import sqrt
from typing import Any

from carev_sat.model.lattice import place
from carev_sat.results.report import Report, grouped

_Z95 = 1.959963984540054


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
        low, high = ((centre + sign * spread) / (self.total + _Z95**2) for sign in (-1, 1))
        return low if self.rules else 0.0, min(high, 1.0)

    def to_json(self) -> dict[str, Any]:
        spectra = [{"spectrum": sentence, "reversible": count} for sentence, count in self.spectra or ()]
        return vars(self) | {
            "reversible": self.reversible,
            "interval": self.interval and list(self.interval),
            "spectra": None if self.spectra is None else spectra,
            "first_failures": None if self.first_failures is None else list(map(list, self.first_failures)),
            "examples": None if self.examples is None else list(map(list, self.examples)),
        }

    def __str__(self) -> str:
        space = {"any": "all rules", "balanced": "balanced rules"}.get(self.strategy, f"Strategy {self.strategy}")
        where = f"at every size, boundary {self.boundary}" if self.n is None else place(self.n, self.boundary)
        drawn = "rules" if self.exact else f"samples (seed {self.seed})"
        left = "" if self.left == (self.width - 1) // 2 else f", left {self.left}"
        is_long_power = self.exact and self.strategy == "any" and self.total > 10**45
        total = f"{self.states}^{self.states**self.width}" if is_long_power else grouped(self.total)
        lines = [
            f"{space}, {self.states} states, width {self.width}{left}, {where}",
            f"{grouped(self.rules)} of {total} {drawn} are reversible"
            + (" and conserve the number" if self.number_conserving else ""),
        ]
        if self.families is not None:
            lines[-1] += f", in {self.families:,} {'family' if self.families == 1 else 'families'}"
        if self.interval:
            low, high = self.interval
            lines.append(f"share: {self.rules / self.total:.4g}, 95% confidence interval {low:.4g} to {high:.4g}")
        if self.first_failures is not None:
            lines.append(f"of those that are reversible on every ring of fewer than {self.first_failure} cells,")
            for (size, count), (_, example) in zip(self.first_failures, self.examples or (), strict=True):
                lines.append(f"{grouped(count):>16}  first fail at n = {size}, such as {example}")
            lines += [] if self.first_failures else ["none ever fails"]
        return "\n".join(lines + [f"{count:>12,}  {sentence}" for sentence, count in self.spectra or ()])

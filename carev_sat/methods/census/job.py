"""What a census counts, and the tally that its pieces add up to."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import permutations
from math import factorial, prod
from typing import Any, NamedTuple

from carev_sat.model.tables.strategies import STRATEGIES
from carev_sat.model.wiring import Wiring

PROPAGATING = "propagating"
BACKTRACKING = "backtracking"
METHODS = (PROPAGATING, BACKTRACKING)
SPACES = (*STRATEGIES, "balanced", "any")


@dataclass(frozen=True)
class Job:
    """A lattice of 0 cells stands for every size. Without `symmetric`, no rule stands for another."""

    wiring: Wiring
    strategy: str
    sample: int | None = None
    seed: int | None = None
    inequivalent: bool = False
    by_spectrum: bool = False
    listing: bool = False
    symmetric: bool = True
    # Count where rules first fail, among those that are reversible on every smaller ring than this.
    first_failure: int | None = None
    number_conserving: bool = False

    @property
    def surely_reversible_at(self) -> Wiring:
        """A lattice on which every rule that it counts is reversible."""
        if self.first_failure is None:
            return self.wiring
        return replace(self.wiring, n=self.first_failure - 1)

    @property
    def needs_rules(self) -> bool:
        """Whether it must meet every rule, and cannot count an orbit by its size."""
        return self.inequivalent or self.by_spectrum or self.listing

    def to_json(self) -> dict[str, Any]:
        wiring = self.wiring
        fields = {
            "states": wiring.states,
            "width": wiring.width,
            "left": wiring.rule_left,
            "boundary": str(wiring.boundary),
            "n": wiring.n or None,
            "strategy": self.strategy,
            "sample": self.sample,
            "seed": self.seed,
            "inequivalent": self.inequivalent,
            "by_spectrum": self.by_spectrum,
            "listing": self.listing,
        }
        # Earlier formats lack these two, so a job that does not use them leaves them out.
        if self.first_failure:
            fields["first_failure"] = self.first_failure
        if self.number_conserving:
            fields["number_conserving"] = True
        return fields

    def space(self) -> int:
        """How many rules the strategy allows."""
        states = self.wiring.states
        entries = states**self.wiring.width
        if self.strategy in ("any", "balanced"):
            return self._fillings(entries)
        if self.strategy != "III":
            return int(factorial(states) ** (entries // states))
        # It permutes the first cell or the second, and the Latin squares do both.
        return int(2 * factorial(states) ** states - _latin_squares(states))

    def count_by_formula(self) -> int | None:
        """The count on a ring no longer than the neighbourhood, where there is a closed form.

        There each row reads entries of its own, so every bijection that commutes with rotation comes
        from a rule: it permutes the necklaces of each period, and turns each at will. The entries that
        no row reads are free.
        """
        n, states, width = self.wiring.n, self.wiring.states, self.wiring.width
        if self.strategy not in ("any", "balanced") or self.number_conserving:
            return None
        if self.needs_rules or self.sample is not None or not self.symmetric:
            return None
        if not (self.wiring.boundary.is_ring and 0 < n <= width):
            return None
        necklaces = _necklaces_by_period(states, n)
        bijections: int = prod(factorial(count) * period**count for period, count in necklaces.items())
        return bijections * self._fillings(states**width - states**n)

    def _fillings(self, entries: int) -> int:
        """The ways to give so many entries their outputs: any, or each equally often."""
        states = self.wiring.states
        if self.strategy == "any":
            return int(states**entries)
        return int(factorial(entries) // factorial(entries // states) ** states)


def _necklaces_by_period(states: int, n: int) -> dict[int, int]:
    """For each divisor of n, how many necklaces have it as their least period."""
    necklaces: dict[int, int] = {}
    for period in range(1, n + 1):
        if n % period == 0:
            rows_of_shorter_period = sum(p * count for p, count in necklaces.items() if period % p == 0)
            necklaces[period] = (states**period - rows_of_shorter_period) // period
    return necklaces


def _latin_squares(order: int) -> int:
    """Counts those whose first column is in order, each of which stands for all orders of its rows."""

    def completions(rows: list[tuple[int, ...]], first: int) -> int:
        """From the row that starts with `first` on, where `rows` clash with none that is chosen."""
        if first == order:
            return 1
        return sum(
            completions([other for other in rows if all(map(int.__ne__, row, other))], first + 1)
            for row in rows
            if row[0] == first
        )

    return completions(list(permutations(range(order))), 0) * factorial(order)


@dataclass(frozen=True)
class Tally:
    """`spectra` counts by sentence: families where they are counted, and otherwise rules.

    `first_failures` counts rules by size, and `examples` has the first table met for each, with f[0] last.
    """

    rules: int = 0
    families: int = 0
    spectra: Counter[str] = field(default_factory=Counter)
    first_failures: Counter[int] = field(default_factory=Counter)
    examples: dict[int, str] = field(default_factory=dict)

    def __add__(self, other: Tally) -> Tally:
        return Tally(
            self.rules + other.rules,
            self.families + other.families,
            self.spectra + other.spectra,
            self.first_failures + other.first_failures,
            other.examples | self.examples,
        )


class Outcome(NamedTuple):
    """Of one piece: its tally, its lines of the listing, the pieces that it leaves to do, and its share of the work."""

    tally: Tally
    listing: bytes
    rest: tuple[Any, ...] = ()
    work: int = 1

"""The set of sizes at which a rule is reversible, in a closed and minimal form."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import gcd, lcm
from typing import Any

from carev_sat.results.report import RuleReport
from carev_sat.rules.base import AnyRule, describe
from carev_sat.runtime.display import decimal_text, shape_text
from carev_sat.runtime.errors import UndecidedError
from carev_sat.runtime.limits import MAX_SIZES_LISTED, whole_number

DEFAULT_UP_TO = 40
_LONGEST_LAP = 10**5


@dataclass(frozen=True)
class SizePattern:
    """A pattern, and the sizes at which the rule does the opposite.

    The pattern is "no member of `divisors` divides n" where the set has that form, as on every ring.
    With an open boundary it is also, or only, "n mod `period` is in `residues`".
    """

    divisors: tuple[int, ...] | None
    period: int | None
    residues: tuple[int, ...] | None
    exceptions: tuple[int, ...]

    def _holds_at(self, n: int) -> bool:
        return self._follows(n) != (n in self.exceptions)

    def _follows(self, n: int) -> bool:
        if self.divisors is not None:
            return all(n % divisor for divisor in self.divisors)
        return n % (self.period or 1) in (self.residues or ())


def pattern_of_verdicts(reversible: list[bool], lap: int) -> SizePattern:
    """From the verdicts at n = 1, 2, ..., whose last `lap` are proved to repeat for ever."""
    tail = reversible[-lap:]
    period = next(p for p in range(1, lap + 1) if lap % p == 0 and tail == tail[p:] + tail[:p])
    residues = {n % period for n in range(len(reversible) - lap + 1, len(reversible) + 1) if reversible[n - 1]}
    exceptions = tuple(n for n, holds in enumerate(reversible, 1) if holds != (n % period in residues))
    divisors = minimal_divisors({p for p in range(1, period + 1) if p % period not in residues})
    # The shorter sentence about divisors is used where it gives the same sizes.
    as_on_a_ring = all(period % p == 0 for p in divisors) and all(
        all(n % p for p in divisors) == (n % period in residues) for n in range(period)
    )
    fits = as_on_a_ring and all(reversible[n - 1] for n in exceptions)
    return SizePattern(divisors if fits else None, period, tuple(sorted(residues)), exceptions)


def common_pattern(patterns: Sequence[SizePattern], multiple_of: int) -> SizePattern:
    """The sizes that all patterns have, among the multiples of a number."""

    def in_all(n: int) -> bool:
        return all(pattern._holds_at(n) for pattern in patterns)

    candidates = sorted({n for pattern in patterns for n in pattern.exceptions if n % multiple_of == 0})
    has_a_ring = any(pattern.period is None for pattern in patterns)
    # An open pattern that holds at every size, or at none, fits the form of a ring's.
    if has_a_ring and all(pattern.period is None or pattern.divisors in ((), (1,)) for pattern in patterns):
        divisors = minimal_divisors({divisor for pattern in patterns for divisor in pattern.divisors or ()})
        divisors = (1,) if any(multiple_of % divisor == 0 for divisor in divisors) else divisors
        exceptions = tuple(n for n in candidates if in_all(n) != all(n % divisor for divisor in divisors))
        return SizePattern(divisors, None, None, exceptions)
    lap = lcm(*(pattern.period or lcm(*pattern.divisors or ()) for pattern in patterns))
    if lap > _LONGEST_LAP:
        raise UndecidedError("the steps' patterns together are too long to list; `verify` decides any one size")
    last_exception = max((n for pattern in patterns for n in pattern.exceptions), default=0)
    found = pattern_of_verdicts(list(map(in_all, range(1, last_exception + lap + 1))), lap)
    if multiple_of > 1 and not any(residue % gcd(multiple_of, lap) == 0 for residue in found.residues or ()):
        return SizePattern((1,), 1, (), tuple(filter(in_all, candidates)))
    return replace(found, exceptions=tuple(n for n in found.exceptions if n % multiple_of == 0))


def minimal_divisors(periods: set[int]) -> tuple[int, ...]:
    divisors: list[int] = []
    for period in sorted(periods):
        if all(period % divisor for divisor in divisors):
            divisors.append(period)
    return tuple(divisors)


@dataclass(frozen=True, eq=False, repr=False)
class Spectrum(RuleReport, SizePattern):
    """The sizes at which a rule is reversible. Test one with `n in spectrum`; equal sets of sizes compare equal.

    Attributes:
        rule: The map.
        boundary: The boundary.
        divisors: The pattern on a ring: irreversible iff one of them divides n.
        period: With an open boundary, the pattern's period.
        residues: The reversible sizes mod that period.
        exceptions: The sizes that break the pattern.
        injective: Whether it is one-to-one on the infinite line.
        surjective: Whether it is onto there.
        multiple_of: A map of blocks, or a staggered one on a ring, fits only multiples of this, and the pattern speaks
            of those alone.
        strip: On a grid, the sides that are fixed.

    Examples:
        >>> from carev_sat import spectrum
        >>> sizes = spectrum(150)
        >>> sizes.divisors, 7 in sizes
        ((3,), True)
    """

    rule: AnyRule
    boundary: str
    injective: bool
    surjective: bool
    multiple_of: int = 1
    # For a grid's rule: the sides that stay fixed, while the last is n.
    strip: tuple[int, ...] = ()

    def __contains__(self, n: int) -> bool:
        n = whole_number(n, "n", 1)
        return n % self.multiple_of == 0 and self._holds_at(n)

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Spectrum) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    @property
    def regular_from(self) -> int:
        """The size from which the pattern has no exception."""
        return max(self.exceptions, default=0) + 1

    @property
    def sentence(self) -> str:
        """What follows the word "reversible": `at every size`, `iff n is odd`."""
        extra = [n for n in self.exceptions if n in self]
        missing = [n for n in self.exceptions if n not in self]
        if self.divisors == (1,):
            return f"only at n = {_listed(extra)}" if extra else "at no size"
        text = self._pattern_text()
        if self.multiple_of > 1:
            fitting = "even size" if self.multiple_of == 2 else f"multiple of {self.multiple_of}"
            text = f"at every {fitting}" if text == "at every size" else f"{text}, at any {fitting}"
        if missing:
            text += f", except at n = {_listed(missing)}"
        return f"{text}, and also at n = {_listed(extra)}" if extra else text

    def sizes(self, up_to: int = DEFAULT_UP_TO) -> list[int]:
        """The reversible sizes from 1 to `up_to`."""
        return [n for n in range(1, whole_number(up_to, "--up-to", 1, MAX_SIZES_LISTED) + 1) if n in self]

    def to_json(self, up_to: int = DEFAULT_UP_TO) -> dict[str, Any]:
        return self.rule.to_json() | {
            "boundary": self.boundary,
            "spectrum": self.sentence,
            "divisors": None if self.divisors is None else list(self.divisors),
            "period": self.period,
            "residues": None if self.residues is None else list(self.residues),
            "multiple_of": self.multiple_of,
            **({"strip": list(self.strip)} if self.strip else {}),
            "exceptions": list(self.exceptions),
            "regular_from": self.regular_from,
            "reversible_sizes": self.sizes(up_to),
            "injective": self.injective,
            "surjective": self.surjective,
            **self._how_it_was_read(),
        }

    def __str__(self) -> str:
        return report(self, DEFAULT_UP_TO)

    def _key(self) -> object:
        return (
            (self.period, self.residues) if self.divisors is None else self.divisors,
            self.exceptions,
            self.multiple_of,
        )

    def _pattern_text(self) -> str:
        if self.divisors == () or self.period == 1:
            return "at every size"
        if self.divisors == (2,) or self.period == 2:
            return "iff n is odd" if self._follows(1) else "iff n is even"
        if self.divisors is not None:
            if len(self.divisors) == 1:
                return f"iff {_listed(self.divisors)} does not divide n"
            return f"iff none of {_listed(self.divisors)} divides n"
        good = self.residues or ()
        bad = sorted(set(range(self.period or 0)).difference(good))
        if len(bad) == 1 or len(good) == 1:
            return f"iff n mod {self.period} " + (f"≠ {bad[0]}" if len(bad) == 1 else f"= {good[0]}")
        return f"iff n mod {self.period} is " + (
            f"none of {_listed(bad)}" if len(bad) < len(good) else f"one of {_listed(good)}"
        )


def report(spectrum: Spectrum, up_to: int) -> str:
    reversible = set(spectrum.sizes(up_to))
    where = "on a ring" if spectrum.boundary == "periodic" else f"boundary {spectrum.boundary}"
    if spectrum.strip:
        cells = f"{shape_text(spectrum.strip)}xn cells"
        where = f"on a torus of {cells}" if spectrum.boundary == "periodic" else f"on {cells}, {where}"
    lines = [f"{describe(spectrum.rule)}, {where}", f"reversible {spectrum.sentence}"]
    for first in range(1, up_to + 1, 50):
        last = min(first + 49, up_to)
        marks = "".join("-" if n % spectrum.multiple_of else ".#"[n in reversible] for n in range(first, last + 1))
        strip = " ".join(marks[start : start + 10] for start in range(0, len(marks), 10))
        lines.append(f"  n = {f'{first}..{last}':<{2 * len(str(up_to)) + 3}}{strip}")
    lines[2] += "   (# reversible)" if spectrum.multiple_of == 1 else "   (# reversible, - does not fit)"
    properties = (("injective", spectrum.injective), ("surjective", spectrum.surjective))
    return "\n".join(
        [
            *lines,
            f"the pattern has no exception from n = {spectrum.regular_from}",
            "on the infinite line: " + ", ".join(name if holds else f"not {name}" for name, holds in properties),
        ]
    )


def _listed(numbers: list[int] | tuple[int, ...]) -> str:
    return ", ".join(map(decimal_text, numbers))

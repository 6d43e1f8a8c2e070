"""The set of sizes at which a rule is reversible, in a closed and minimal form."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from math import gcd, lcm
from typing import Any

from carev_sat.results.report import RuleReport, list_or_none
from carev_sat.rules.base import AnyRule, describe
from carev_sat.runtime.display import decimal_text, shape_text
from carev_sat.runtime.errors import UndecidedError
from carev_sat.runtime.limits import MAX_SIZES_LISTED, whole_number
from carev_sat.runtime.messages import option

DEFAULT_UP_TO = 40
_LONGEST_LAP = 10**5
# The two extremes, as `divisors`. 1 divides every size, and so rules them all out.
_EVERY_SIZE = ()
_NO_SIZE = (1,)
_MARKS_A_LINE = 50
_MARKS_A_GROUP = 10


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
        """Whether the rule is reversible at this size."""
        return self._follows(n) != (n in self.exceptions)

    def _follows(self, n: int) -> bool:
        """Whether the pattern alone, without its exceptions, has this size."""
        if self.divisors is not None:
            return _none_divides(self.divisors, n)
        return n % (self.period or 1) in (self.residues or ())


def _none_divides(divisors: Iterable[int], n: int) -> bool:
    return all(n % divisor for divisor in divisors)


def pattern_of_verdicts(reversible: list[bool], lap: int) -> SizePattern:
    """Returns the pattern of the verdicts at n = 1, 2, ..., of which the last `lap` are proved to repeat for ever."""
    tail = reversible[-lap:]
    period = next(p for p in range(1, lap + 1) if lap % p == 0 and tail == tail[p:] + tail[:p])
    sizes_of_the_tail = range(len(reversible) - lap + 1, len(reversible) + 1)
    residues = {n % period for n in sizes_of_the_tail if reversible[n - 1]}
    exceptions = tuple(n for n, holds in enumerate(reversible, 1) if holds != (n % period in residues))
    # The shorter sentence about divisors is used where it gives the same sizes, and exceptions only add to them.
    divisors = _as_divisors(period, residues)
    if not all(reversible[n - 1] for n in exceptions):
        divisors = None
    return SizePattern(divisors, period, tuple(sorted(residues)), exceptions)


def _as_divisors(period: int, residues: set[int]) -> tuple[int, ...] | None:
    """Returns numbers whose multiples are exactly the sizes outside these residues, or None if there are none."""
    divisors = minimal_divisors({n for n in range(1, period + 1) if n % period not in residues})
    if any(period % divisor for divisor in divisors):
        return None
    if any(_none_divides(divisors, n) != (n in residues) for n in range(period)):
        return None
    return divisors


def common_pattern(patterns: Sequence[SizePattern], multiple_of: int) -> SizePattern:
    """Returns the sizes that all the patterns have. It speaks only of the multiples of `multiple_of`."""

    def in_all(n: int) -> bool:
        return all(pattern._holds_at(n) for pattern in patterns)

    # Only an exception of one of them can be an exception of all together.
    candidates = sorted({n for pattern in patterns for n in pattern.exceptions if n % multiple_of == 0})
    open_patterns = [pattern for pattern in patterns if pattern.period is not None]
    has_a_ring = len(open_patterns) < len(patterns)
    # An open pattern that holds at every size, or at none, fits the form of a ring's.
    if has_a_ring and all(pattern.divisors in (_EVERY_SIZE, _NO_SIZE) for pattern in open_patterns):
        divisors = minimal_divisors({divisor for pattern in patterns for divisor in pattern.divisors or ()})
        if not _none_divides(divisors, multiple_of):
            divisors = _NO_SIZE
        exceptions = tuple(n for n in candidates if in_all(n) != _none_divides(divisors, n))
        return SizePattern(divisors, None, None, exceptions)

    lap = lcm(*map(_lap_of, patterns))
    if lap > _LONGEST_LAP:
        raise UndecidedError("the steps' patterns together are too long to list", mend="`verify` decides any one size")
    last_exception = max((n for pattern in patterns for n in pattern.exceptions), default=0)
    found = pattern_of_verdicts([in_all(n) for n in range(1, last_exception + lap + 1)], lap)
    # Modulo the pattern's own period, which may be shorter than the lap, the sizes that fit are the multiples of this.
    stride = gcd(multiple_of, _lap_of(found))
    if multiple_of > 1 and not any(residue % stride == 0 for residue in found.residues or ()):
        return SizePattern(_NO_SIZE, 1, (), tuple(filter(in_all, candidates)))
    return replace(found, exceptions=tuple(n for n in found.exceptions if n % multiple_of == 0))


def _lap_of(pattern: SizePattern) -> int:
    """Returns a number of sizes after which the pattern repeats."""
    if pattern.period:
        return pattern.period
    return lcm(*(pattern.divisors or ()))


def minimal_divisors(periods: set[int]) -> tuple[int, ...]:
    """Returns, in order, those that are no multiple of another: (2, 3) for {2, 3, 4, 6}."""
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
        if not isinstance(other, Spectrum):
            return NotImplemented
        return self._key() == other._key()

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
        if self.divisors == _NO_SIZE:
            return f"only at n = {_listed(extra)}" if extra else "at no size"
        text = _pattern_text(self, self.multiple_of)
        if missing:
            text += f", except at n = {_listed(missing)}"
        if extra:
            text += f", and also at n = {_listed(extra)}"
        return text

    def sizes(self, up_to: int = DEFAULT_UP_TO) -> list[int]:
        """The reversible sizes from 1 to `up_to`."""
        last = whole_number(up_to, option("--up-to"), 1, MAX_SIZES_LISTED)
        return [n for n in range(1, last + 1) if n in self]

    def to_json(self, up_to: int = DEFAULT_UP_TO) -> dict[str, Any]:
        fields = self.rule.to_json() | {
            "boundary": self.boundary,
            "spectrum": self.sentence,
            "divisors": list_or_none(self.divisors),
            "period": self.period,
            "residues": list_or_none(self.residues),
            "multiple_of": self.multiple_of,
        }
        if self.strip:
            fields["strip"] = list(self.strip)
        return fields | {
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
        """The form is minimal, so equal sets of sizes have equal keys."""
        if self.divisors is None:
            return (self.period, self.residues), self.exceptions, self.multiple_of
        return self.divisors, self.exceptions, self.multiple_of


def _pattern_text(pattern: SizePattern, multiple_of: int) -> str:
    fitting = "even size" if multiple_of == 2 else f"multiple of {multiple_of}"
    if pattern.divisors == _EVERY_SIZE or pattern.period == 1:
        return f"at every {fitting}" if multiple_of > 1 else "at every size"
    if multiple_of > 1:
        return f"iff {_condition(pattern)}, at any {fitting}"
    return f"iff {_condition(pattern)}"


def _condition(pattern: SizePattern) -> str:
    """Returns the shortest way to say which n the pattern has."""
    if pattern.divisors == (2,) or pattern.period == 2:
        return "n is odd" if pattern._follows(1) else "n is even"
    if pattern.divisors is not None:
        if len(pattern.divisors) == 1:
            return f"{_listed(pattern.divisors)} does not divide n"
        return f"none of {_listed(pattern.divisors)} divides n"
    good = pattern.residues or ()
    bad = sorted(set(range(pattern.period or 0)).difference(good))
    if len(bad) == 1:
        return f"n mod {pattern.period} ≠ {bad[0]}"
    if len(good) == 1:
        return f"n mod {pattern.period} = {good[0]}"
    if len(bad) < len(good):
        return f"n mod {pattern.period} is none of {_listed(bad)}"
    return f"n mod {pattern.period} is one of {_listed(good)}"


def report(spectrum: Spectrum, up_to: int) -> str:
    """Returns the spectrum as the command prints it, with a chart of the sizes from 1 to `up_to`."""
    chart = _chart(spectrum, up_to)
    injective = "injective" if spectrum.injective else "not injective"
    surjective = "surjective" if spectrum.surjective else "not surjective"
    lines = [
        f"{describe(spectrum.rule)}, {_where(spectrum)}",
        f"reversible {spectrum.sentence}",
        *chart,
        f"the pattern has no exception from n = {spectrum.regular_from}",
        f"on the infinite line: {injective}, {surjective}",
    ]
    return "\n".join(lines)


def _where(spectrum: Spectrum) -> str:
    is_periodic = spectrum.boundary == "periodic"
    if not spectrum.strip:
        return "on a ring" if is_periodic else f"boundary {spectrum.boundary}"
    cells = f"{shape_text(spectrum.strip)}xn cells"
    if is_periodic:
        return f"on a torus of {cells}"
    return f"on {cells}, boundary {spectrum.boundary}"


def _chart(spectrum: Spectrum, up_to: int) -> list[str]:
    """Returns lines with a mark for each size, and a legend on the first."""
    reversible = spectrum.sizes(up_to)
    marks = ["-" if n % spectrum.multiple_of else "." for n in range(up_to + 1)]
    for n in reversible:
        marks[n] = "#"
    label_width = len(f"{up_to}..{up_to} ")
    lines = []
    for first in range(1, up_to + 1, _MARKS_A_LINE):
        last = min(first + _MARKS_A_LINE - 1, up_to)
        label = f"{first}..{last}"
        groups = ("".join(marks[n : n + _MARKS_A_GROUP]) for n in range(first, last + 1, _MARKS_A_GROUP))
        lines.append(f"  n = {label:<{label_width}}{' '.join(groups)}")
    lines[0] += "   (# reversible)" if spectrum.multiple_of == 1 else "   (# reversible, - does not fit)"
    return lines


def _listed(numbers: Sequence[int]) -> str:
    return ", ".join(map(decimal_text, numbers))

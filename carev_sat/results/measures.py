"""Figures about one step of an automaton, and about its cycles."""

from dataclasses import dataclass, fields
from typing import Any

from carev_sat.results.report import RuleReport, grouped
from carev_sat.rules.base import AnyRule, describe
from carev_sat.runtime.display import shortened
from carev_sat.runtime.messages import for_the_command, option

OUT_OF_REACH = "out of reach"
NOT_APPLICABLE = "does not apply"
_LENGTHS_SHOWN = 12
_LONGEST_NUMBER_SHOWN = 400
_SEE_JSON = for_the_command("see " + option("--json"))


@dataclass(frozen=True, repr=False)
class Measures(RuleReport):
    """The answer of `measure`, with an attribute for each figure of the command. Each is exact, or None.

    Attributes:
        rule: The map.
        boundary: The boundary.
        n: The size of the lattice.
        keys: The figures that were asked for.
        reasons: Why any of them is None.

    Examples:
        >>> from carev_sat import measure
        >>> found = measure(210, 5)
        >>> found.orphans, found.degree, found.differential_uniformity
        (0, 2, 8)
    """

    rule: AnyRule
    n: int
    boundary: str
    keys: tuple[str, ...]
    _reasons: tuple[tuple[str, str], ...]
    orphans: int | None = None
    image_size: int | None = None
    collisions: int | None = None
    most_preimages: int | None = None
    fixed_points: int | None = None
    cycles: tuple[tuple[int, int], ...] | None = None
    longest_cycle: int | None = None
    longest_transient: int | None = None
    order: int | None = None
    maximal: bool | None = None
    degree: int | None = None
    inverse_degree: int | None = None
    differential_uniformity: int | None = None
    nonlinearity: int | None = None
    basins: tuple[tuple[int, int], ...] | None = None
    kernel_dimension: int | None = None
    branch_number: int | None = None
    period: int | None = None
    transient: int | None = None

    @property
    def reasons(self) -> dict[str, str]:
        """Why each missing figure is None. A reason starts with "out of reach" or "does not apply"."""
        return dict(self._reasons)

    def to_json(self) -> dict[str, Any]:
        figures = {}
        for key in self.keys:
            value = getattr(self, key)
            figures[key] = list(map(list, value)) if isinstance(value, tuple) else value
        lattice = self._size_json(self.n) | {"boundary": self.boundary}
        return self.rule.to_json() | lattice | figures | {"reasons": self.reasons} | self._how_it_was_read()

    def __str__(self) -> str:
        width = max(map(len, self.keys)) + 2
        figures = (f"{key:<{width}}{self._figure_text(key)}" for key in self.keys)
        return "\n".join([describe(self.rule), self._place(), *figures])

    def _figure_text(self, key: str) -> str:
        if reason := self.reasons.get(key):
            return reason
        value = getattr(self, key)
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, int):
            return _number_text(value)
        if key == "basins":
            return _counts_text(value, "end in length")
        return _counts_text(value, "of length")


# The figures are the public fields that default to None.
KEYS = tuple(field.name for field in fields(Measures) if field.default is None and not field.name.startswith("_"))
# These two are about one row, which the user must give.
FATE_KEYS = ("period", "transient")
USUAL_KEYS = tuple(key for key in KEYS if key not in FATE_KEYS)


def _number_text(number: int) -> str:
    text = grouped(number)
    if len(text) <= _LONGEST_NUMBER_SHOWN:
        return text
    digits = len(text) - text.count(",")
    return f"{shortened(text)} ({digits:,} digits; {_SEE_JSON})"


def _counts_text(counts_by_length: tuple[tuple[int, int], ...], joint: str) -> str:
    """Returns text such as `2 of length 1; 6 of length 5`, where `joint` is the words between the numbers."""
    shown = counts_by_length[:_LENGTHS_SHOWN]
    text = "; ".join(f"{_number_text(count)} {joint} {_number_text(length)}" for length, count in shown)
    if len(shown) < len(counts_by_length):
        text += f"; ... ({len(counts_by_length):,} lengths; {_SEE_JSON})"
    return text

"""Figures about one step of an automaton, and about its cycles."""

from dataclasses import dataclass, fields
from typing import Any

from carev_sat.results.report import RuleReport, grouped
from carev_sat.rules.base import AnyRule, describe
from carev_sat.runtime.display import shortened

OUT_OF_REACH, NOT_APPLICABLE = "out of reach", "does not apply"
_CYCLES_SHOWN = 12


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
        """Each starts with "out of reach" or "does not apply"."""
        return dict(self._reasons)

    def to_json(self) -> dict[str, Any]:
        figures = {key: getattr(self, key) for key in self.keys}
        figures |= {key: list(map(list, pairs)) for key, pairs in figures.items() if isinstance(pairs, tuple)}
        wiring = self._size_json(self.n) | {"boundary": self.boundary}
        return self.rule.to_json() | wiring | figures | {"reasons": self.reasons} | self._how_it_was_read()

    def __str__(self) -> str:
        width = max(map(len, self.keys)) + 2
        figures = (f"{key:<{width}}{self.reasons.get(key) or _text(getattr(self, key), key)}" for key in self.keys)
        return "\n".join([describe(self.rule), self._place(), *figures])


KEYS = tuple(field.name for field in fields(Measures) if field.default is None and field.name[0] != "_")
FATE_KEYS = ("period", "transient")
USUAL_KEYS = tuple(key for key in KEYS if key not in FATE_KEYS)


def _text(value: int | tuple[tuple[int, int], ...], key: str = "") -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        text = grouped(value)
        return text if len(text) <= 400 else f"{shortened(text)} ({len(text) - text.count(','):,} digits; see --json)"
    joint = "end in length" if key == "basins" else "of length"
    shown = "; ".join(f"{_text(count)} {joint} {_text(length)}" for length, count in value[:_CYCLES_SHOWN])
    return shown + f"; ... ({len(value):,} lengths; see --json)" * (len(value) > _CYCLES_SHOWN)

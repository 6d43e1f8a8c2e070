"""What the caller asks of a rule."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property, partial
from typing import Any

from carev_sat.model.wiring import Wiring
from carev_sat.rules.cells import Cells
from carev_sat.rules.rule import Rule, rule_for
from carev_sat.runtime.display import size_text
from carev_sat.runtime.messages import Message, option

USES_ALL_CELLS = option("--uses-all-cells")
NONLINEAR = option("--nonlinear")
NUMBER_CONSERVING = option("--number-conserving")
CELLS_FROM = option("--cells-from")

_FEW_TABLES = 2**24
# Strategy III ignores a cell, so up to so many states it has few tables whatever is fixed.
_FEW_STATES_FOR_STRATEGY_III = 3


@dataclass(frozen=True)
class Fix:
    """These entries of the table must have the output `state`."""

    label: Message
    entries: tuple[int, ...]
    state: int


@dataclass(frozen=True)
class Request:
    """`shape` has the states, neighbourhood and boundary; its size means nothing.

    A *label* names a constraint by its option, in the report of a conflict and in what a method promises.
    """

    shape: Wiring
    strategy: str
    sizes: tuple[int, ...]
    all_sizes: bool
    irreversible_at: tuple[int, ...]
    fixes: tuple[Fix, ...]
    uses_all_cells: bool
    nonlinear: bool
    min_sensitivity: float
    max_degree: int | None = None
    number_conserving: bool = False
    # Limits on figures that `measure` gives, at each of the sizes.
    min_cycle: float = 0.0
    maximal: bool = False
    max_differential: int | None = None
    min_nonlinearity: int | None = None
    # For a list with one rule a cell, the tables to choose from.
    pool: tuple[bytes, ...] = ()

    @property
    def wants_reversible(self) -> bool:
        return self.all_sizes or bool(self.sizes)

    def wiring(self, n: int) -> Wiring:
        return replace(self.shape, n=n)

    @property
    def entries(self) -> int:
        return int(self.shape.states**self.shape.width)

    @property
    def fixed_outputs(self) -> dict[int, int]:
        """The output of each entry that is fixed."""
        return {entry: fix.state for fix in self.fixes for entry in fix.entries}

    @property
    def has_few_tables(self) -> bool:
        """Whether all tables of the strategy can be tried, once the fixed entries are set."""
        if self.strategy == "III":
            return self.shape.states <= _FEW_STATES_FOR_STRATEGY_III
        free_entries = self.entries - len(self.fixed_outputs)
        return bool(self.shape.states**free_entries <= _FEW_TABLES)

    @property
    def reversible_sizes(self) -> tuple[int | None, ...]:
        """The sizes at which the rule must be reversible, where None stands for every size."""
        return (None,) if self.all_sizes else self.sizes

    @property
    def largest_lattice(self) -> Wiring:
        """The largest on which the rule must be reversible, where one of 0 cells stands for every size.

        Only if it `wants_reversible`.
        """
        return self.wiring(0 if self.all_sizes else self.sizes[-1])

    @property
    def strategy_label(self) -> Message:
        return option("--strategy", self.strategy)

    @property
    def sensitivity_label(self) -> Message:
        return option("--min-sensitivity", self.min_sensitivity)

    @property
    def degree_label(self) -> Message:
        return option("--max-degree", self.max_degree)

    @property
    def fix_labels(self) -> list[Message]:
        return [fix.label for fix in self.fixes]

    @cached_property
    def figure_labels(self) -> dict[str, Message]:
        """The label of each limit on a figure, under the key by which `measure` knows that figure."""
        labels = {}
        if self.min_cycle:
            labels["longest_cycle"] = option("--min-cycle", self.min_cycle)
        if self.maximal:
            labels["maximal"] = option("--maximal")
        if self.max_differential is not None:
            labels["differential_uniformity"] = option("--max-differential", self.max_differential)
        if self.min_nonlinearity:
            labels["nonlinearity"] = option("--min-nonlinearity", self.min_nonlinearity)
        return labels

    @property
    def labels(self) -> list[Message]:
        """The label of every constraint that is asked for."""
        labels = []
        if self.strategy != "any":
            labels.append(self.strategy_label)
        labels += map(size_label, self.reversible_sizes)
        labels += map(irreversible_label, self.irreversible_at)
        labels += self.fix_labels
        is_asked = {
            USES_ALL_CELLS: self.uses_all_cells,
            NONLINEAR: self.nonlinear,
            self.sensitivity_label: self.min_sensitivity > 0,
            self.degree_label: self.max_degree is not None,
            NUMBER_CONSERVING: self.number_conserving,
            CELLS_FROM: bool(self.pool),
        }
        labels += [label for label, asked in is_asked.items() if asked]
        return [*labels, *self.figure_labels.values()]

    def rule(self, tables: bytes) -> Rule | Cells:
        """The rule with this table, or the list whose cells have these tables in turn."""
        if not self.pool:
            return rule_for(self.shape, tables)
        rule = cache(partial(rule_for, self.shape))
        return Cells(map(rule, self.tables_of_cells(tables)))

    def tables_of_cells(self, tables: bytes) -> list[bytes]:
        """A list travels as its cells' tables joined. This takes them apart again."""
        entries = self.entries
        return [tables[first : first + entries] for first in range(0, len(tables), entries)]

    def allows(self, n: int, figures: Mapping[str, Any]) -> bool:
        """Whether those of the figures that are limited are within their limits."""
        tests: dict[str, Callable[[Any], bool]] = {
            "longest_cycle": lambda length: length >= Fraction(str(self.min_cycle)) * self.shape.states**n,
            "maximal": bool,
            "differential_uniformity": lambda value: value <= self.max_differential,
            "nonlinearity": lambda value: value >= self.min_nonlinearity,
        }
        return all(tests[key](figures[key]) for key in self.figure_labels if key in figures)

    def contradiction(self) -> list[Message]:
        """Two constraints that no rule meets together, for a reason that needs no search. Empty if it sees none."""
        if self.nonlinear and self.max_degree in (0, 1):
            return [NONLINEAR, self.degree_label]
        return self._clashing_fixes() or self._figure_out_of_reach() or self._clashing_sizes()

    def _clashing_fixes(self) -> list[Message]:
        first_fix_of: dict[int, Fix] = {}
        for fix in self.fixes:
            for entry in fix.entries:
                earlier = first_fix_of.setdefault(entry, fix)
                if earlier.state != fix.state:
                    return [earlier.label, fix.label]
        return []

    def _figure_out_of_reach(self) -> list[Message]:
        if not self.figure_labels:
            return []
        for n in self.sizes:
            for key, best in self._best_figures(n).items():
                if not self.allows(n, {key: best}):
                    return [size_label(n), self.figure_labels[key]]
        return []

    def _best_figures(self, n: int) -> dict[str, Any]:
        """Figures that no rule betters on n cells. Since n may be huge, powers are taken only where they are needed."""
        # The rows with a given difference come in pairs.
        best: dict[str, Any] = {"differential_uniformity": 2}
        if "nonlinearity" in self.figure_labels:
            # By Parseval's identity.
            best["nonlinearity"] = (2**n - math.isqrt(2**n)) // 2
        if self.shape.boundary.is_ring and not self.pool and n > 1:
            # Constant rows stay constant, so no long cycle holds them.
            best["maximal"] = False
            if "longest_cycle" in self.figure_labels:
                best["longest_cycle"] = self.shape.states**n - self.shape.states
        return best

    def _clashing_sizes(self) -> list[Message]:
        for bad in self.irreversible_at:
            for n in self.sizes:
                # A collision on a ring repeats on each multiple of it.
                if n == bad or (self.shape.boundary.is_ring and n % bad == 0):
                    return [size_label(n), irreversible_label(bad)]
            if self.all_sizes:
                return [size_label(None), irreversible_label(bad)]
        return []


def size_label(n: int | None) -> Message:
    """The label for being reversible on n cells, or with None at every size."""
    if n is None:
        return option("--all-sizes")
    return option("-n", size_text(n))


def irreversible_label(n: int) -> Message:
    return option("--irreversible-at", size_text(n))


def changes_for(share: float, states: int, width: int) -> int:
    """How many of the changes to one cell make up `share` of them. A change is two entries that differ only there."""
    changes: int = states**width * (states - 1) // 2
    return math.ceil(Fraction(str(share)) * changes)

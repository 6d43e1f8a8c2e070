"""What the caller asks of a rule."""

import math
import numbers
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, partial
from itertools import product
from typing import Any

from carev_sat.mathematics.digits import index_of
from carev_sat.model.rows.cells import DIGITS
from carev_sat.model.wiring import Wiring
from carev_sat.notation.sizes import parse_size
from carev_sat.notation.text.digits import read_digits
from carev_sat.rules.cells import Cells
from carev_sat.rules.rule import Rule, rule_for
from carev_sat.runtime.display import size_text
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.limits import whole_number

MAX_SIZES = 1000
USES_ALL_CELLS, NONLINEAR, NUMBER_CONSERVING = "--uses-all-cells", "--nonlinear", "--number-conserving"
Sizes = int | str | Iterable[int | str] | None
Fixes = str | Iterable[str] | Mapping[str, int]


@dataclass(frozen=True)
class Fix:
    label: str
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
    def has_few_tables(self) -> bool:
        """Whether all tables of the strategy can be tried, once the fixed entries are set."""
        states, fixed = self.shape.states, {entry for fix in self.fixes for entry in fix.entries}
        return bool(states <= 3 if self.strategy == "III" else states ** (self.entries - len(fixed)) <= 2**24)

    @property
    def reversible_sizes(self) -> tuple[int | None, ...]:
        """The sizes at which the rule must be reversible, where None stands for every size."""
        return (None,) if self.all_sizes else self.sizes

    @property
    def strategy_label(self) -> str:
        return f"--strategy {self.strategy}"

    @property
    def sensitivity_label(self) -> str:
        return f"--min-sensitivity {self.min_sensitivity}"

    @property
    def degree_label(self) -> str:
        return f"--max-degree {self.max_degree}"

    @property
    def fix_labels(self) -> list[str]:
        return [fix.label for fix in self.fixes]

    @property
    def figure_labels(self) -> dict[str, str]:
        """The key of each figure that is limited, with its constraint."""
        labels = {}
        if self.min_cycle:
            labels["longest_cycle"] = f"--min-cycle {self.min_cycle}"
        if self.maximal:
            labels["maximal"] = "--maximal"
        if self.max_differential is not None:
            labels["differential_uniformity"] = f"--max-differential {self.max_differential}"
        if self.min_nonlinearity:
            labels["nonlinearity"] = f"--min-nonlinearity {self.min_nonlinearity}"
        return labels

    @property
    def labels(self) -> list[str]:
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
            "--cells-from": bool(self.pool),
        }
        labels += [label for label, asked in is_asked.items() if asked]
        return [*labels, *self.figure_labels.values()]

    def rule(self, tables: bytes) -> Rule | Cells:
        """From one table, or for a list from each cell's in turn."""
        if not self.pool:
            return rule_for(self.shape, tables)
        rule = cache(partial(rule_for, self.shape))
        return Cells(rule(tables[first : first + self.entries]) for first in range(0, len(tables), self.entries))

    def allows(self, n: int, figures: Mapping[str, Any]) -> bool:
        """Whether those of the figures that are limited are within their limits."""
        tests: dict[str, Callable[[Any], bool]] = {
            "longest_cycle": lambda length: length >= Fraction(str(self.min_cycle)) * self.shape.states**n,
            "maximal": bool,
            "differential_uniformity": lambda value: value <= self.max_differential,
            "nonlinearity": lambda value: value >= self.min_nonlinearity,
        }
        return all(tests[key](figures[key]) for key in self.figure_labels if key in figures)

    def contradiction(self) -> list[str]:
        """Constraints that no rule meets together, for a reason that needs no search."""
        labels = self.figure_labels
        if self.nonlinear and self.max_degree in (0, 1):
            return [NONLINEAR, self.degree_label]
        first_fix_of: dict[int, Fix] = {}
        for fix in self.fixes:
            for entry in fix.entries:
                if (earlier := first_fix_of.setdefault(entry, fix)).state != fix.state:
                    return [earlier.label, fix.label]
        for n in self.sizes if labels else ():
            # Differences come in pairs, Parseval's identity bounds nonlinearity, and constant rows stay constant.
            best: dict[str, Any] = {"differential_uniformity": 2}
            if "nonlinearity" in labels:
                best["nonlinearity"] = (2**n - math.isqrt(2**n)) // 2
            if self.shape.boundary.is_ring and not self.pool and n > 1:
                best["maximal"] = False
                if "longest_cycle" in labels:
                    best["longest_cycle"] = self.shape.states**n - self.shape.states
            for key in (key for key in best if not self.allows(n, {key: best[key]})):
                return [size_label(n), labels[key]]
        # A collision on a ring repeats on each multiple of it.
        for bad in self.irreversible_at:
            clashes = [n for n in self.sizes if n == bad or (self.shape.boundary.is_ring and n % bad == 0)]
            if self.all_sizes or clashes:
                return [size_label(clashes[0] if clashes else None), irreversible_label(bad)]
        return []


def size_label(n: int | None) -> str:
    return "--all-sizes" if n is None else f"-n {size_text(n)}"


def irreversible_label(n: int) -> str:
    return f"--irreversible-at {size_text(n)}"


def changes_for(share: float, states: int, width: int) -> int:
    """How many of the changes to one cell make up `share` of them."""
    changes: int = states**width * (states - 1) // 2
    return math.ceil(Fraction(str(share)) * changes)


def read_sizes(sizes: Sizes) -> tuple[int, ...]:
    listed = [] if sizes is None else sizes if isinstance(sizes, Iterable) and not isinstance(sizes, str) else [sizes]
    found: set[int] = set()
    for size in listed:
        found.add(parse_size(size))
        if len(found) > MAX_SIZES:
            raise InputError(f"more than {MAX_SIZES:,} sizes; for every size use --all-sizes")
    return tuple(sorted(found))


def read_share(share: float, name: str) -> float:
    if not (isinstance(share, numbers.Real) and 0 <= share <= 1):
        raise InputError(f"{name} must be a share from 0 to 1, not {quoted(share)}")
    return float(share)


def read_fixes(fixes: Fixes, quiescent: bool, states: int, width: int) -> tuple[Fix, ...]:
    if isinstance(fixes, Mapping):
        fixes = [f"{pattern}={state}" for pattern, state in fixes.items()]
    read = [_read_fix(str(text), states, width) for text in ([fixes] if isinstance(fixes, str) else fixes)]
    return (*read, Fix("--quiescent", (0,), 0)) if quiescent else tuple(read)


def _read_fix(text: str, states: int, width: int) -> Fix:
    match = re.fullmatch(r"([0-9a-z*]{1,64})=([0-9]{1,2}|[a-z])", "".join(text.lower().split()))
    if not match or len(match[1]) != width:
        raise InputError(
            f"cannot read --fix {quoted(text)}; write {width} states or *, then = and the output, "
            f"as in {'*'.rjust(width, '0')}=1"
        )
    pattern, output = match.groups()
    digits = read_digits(pattern.replace("*", "0"), f"neighbourhood in --fix {match[0]}", states)
    state = int(output) if output.isdecimal() else DIGITS.index(output)
    whole_number(state, f"the output in --fix {match[0]}", 0, states - 1)
    choices = (range(states) if mark == "*" else [digit] for mark, digit in zip(pattern, digits, strict=True))
    return Fix(f"--fix {match[0]}", tuple(index_of(word, states) for word in product(*choices)), state)

"""What the caller asks of a rule."""

import math
import numbers
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product

from carev_sat.model.lattice import Lattice
from carev_sat.notation.digits import DIGITS, index_of, read_digits
from carev_sat.notation.sizes import parse_size, size_text
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.limits import whole_number

MAX_SIZES = 1000
Sizes = int | str | Iterable[int | str] | None
Fixes = str | Iterable[str] | Mapping[str, int]


@dataclass(frozen=True)
class Fix:
    label: str
    entries: tuple[int, ...]
    state: int


@dataclass(frozen=True)
class Request:
    """`shape` is a lattice whose size means nothing. Labels name constraints by their options."""

    shape: Lattice
    strategy: str
    sizes: tuple[int, ...]
    all_sizes: bool
    irreversible_at: tuple[int, ...]
    fixes: tuple[Fix, ...]
    uses_all_cells: bool
    nonlinear: bool
    min_sensitivity: float

    @property
    def wants_reversible(self) -> bool:
        return self.all_sizes or bool(self.sizes)

    def lattice(self, n: int) -> Lattice:
        return replace(self.shape, n=n)

    def contradiction(self) -> list[str]:
        """Sizes that clash for every rule: a collision on a ring repeats on each multiple of it."""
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


def read_share(share: float) -> float:
    if not (isinstance(share, numbers.Real) and 0 <= share <= 1):
        raise InputError(f"the minimum sensitivity must be a share from 0 to 1, not {quoted(share)}")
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

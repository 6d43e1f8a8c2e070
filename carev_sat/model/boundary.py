"""What the cells at the ends of a lattice see beyond it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from carev_sat.notation.text.digits import DIGITS
from carev_sat.runtime.errors import InputError, quoted

_FIXED = re.compile(r"fixed:([0-9]{1,20}|[a-z]),([0-9]{1,20}|[a-z])")
_NAMED = ("periodic", "null", "reflective", "adiabatic")
_NULL = ("zero", "zeropad", "zero-pad", "zero_pad")
_MIRRORS = ("reflexive", "reflect")


def is_open(boundary: str) -> bool:
    """Whether the text names anything but a ring. `Boundary.parse` checks it."""
    return "".join(str(boundary).lower().split()) != "periodic"


@dataclass(frozen=True)
class Boundary:
    kind: str
    values: tuple[int, int] = (0, 0)

    @classmethod
    def parse(cls, text: str, states: int) -> "Boundary":
        name = "".join(str(text).lower().split())
        if name in _NAMED or name in _NULL:
            return cls("null" if name in _NULL else name)
        if name in _MIRRORS:
            raise InputError(
                f"programs differ on what {quoted(text)} means; left of the cells a b c, give --boundary reflective "
                "for c b | a b c, or adiabatic for a a | a b c"
            )
        match = _FIXED.fullmatch(name)
        if not match:
            raise InputError(f"unknown boundary {quoted(text)}; choose from {', '.join(_NAMED)} or fixed:A,B")
        left, right = (int(value) if value.isdecimal() else DIGITS.index(value) for value in match.groups())
        if max(left, right) >= states:
            raise InputError(f"the boundary state {max(left, right)} is too large for {states} states")
        return cls("fixed", (left, right))

    @property
    def is_ring(self) -> bool:
        return self.kind == "periodic"

    def source(self, position: int, n: int) -> int | None:
        """The cell whose state shows at `position`, or None where a constant does."""
        if 0 <= position < n or self.kind == "periodic":
            return position % n
        if self.kind == "adiabatic":
            return 0 if position < 0 else n - 1
        if self.kind == "reflective":
            # A lattice shorter than the reach is mirrored again at its other end.
            folded = position % max(2 * n - 2, 1)
            return min(folded, 2 * n - 2 - folded)
        return None

    def constant(self, position: int) -> int:
        return self.values[position >= 0]

    def shown(self, cells: Sequence[int], position: int) -> int:
        """The state that shows at a position, within the row or beyond it."""
        source = self.source(position, len(cells))
        return self.constant(position) if source is None else cells[source]

    def __str__(self) -> str:
        return f"fixed:{self.values[0]},{self.values[1]}" if self.kind == "fixed" else self.kind

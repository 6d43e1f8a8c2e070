"""What the cells at the ends of a lattice see beyond it."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Boundary:
    """`values` are the states beyond the left end and the right end, where those are constant."""

    kind: str
    values: tuple[int, int] = (0, 0)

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
        """The state at a position beyond an end, where no cell shows."""
        left, right = self.values
        return left if position < 0 else right

    def shown(self, cells: Sequence[int], position: int) -> int:
        """The state that shows at a position, within the row or beyond it."""
        source = self.source(position, len(cells))
        if source is None:
            return self.constant(position)
        return cells[source]

    def __str__(self) -> str:
        if self.kind == "fixed":
            return f"fixed:{self.values[0]},{self.values[1]}"
        return self.kind


RING = Boundary("periodic")

"""The cells that a map acts on."""

from __future__ import annotations

from math import prod
from typing import NamedTuple

from carev_sat.model.boundary import Boundary


class Lattice(NamedTuple):
    """`shape` has the number of cells along each axis, so a row of n cells has the shape (n,)."""

    shape: tuple[int, ...]
    boundary: Boundary

    @property
    def n(self) -> int:
        return prod(self.shape)

    def resized(self, n: int) -> Lattice:
        return Lattice((n,), self.boundary)


class Neighbourhood(NamedTuple):
    """Cell i reads the `width` cells from i - `left` on."""

    width: int
    left: int

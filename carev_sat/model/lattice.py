"""The cells that a map acts on."""

from __future__ import annotations

from math import prod
from typing import NamedTuple

from carev_sat.model.boundary import Boundary
from carev_sat.runtime.display import shape_text, size_text


class Lattice(NamedTuple):
    """`shape` has the length of each axis, so a line has the shape (n,).

    A row has `layers` lines of that shape. They are the words of a program, which has their `word_names`, or else
    tracks, which share their cells.
    """

    shape: tuple[int, ...]
    boundary: Boundary
    layers: int = 1
    word_names: tuple[str, ...] = ()
    layers_share_cells: bool = False

    @property
    def size(self) -> int:
        """What users call n: the cells of a grid, or the bits of one word."""
        return prod(self.shape)

    @property
    def n(self) -> int:
        """The number of states in a row, with all its layers."""
        return self.layers * prod(self.shape)

    @property
    def line(self) -> int:
        """A row is written with a slash after each so many states, or with none if this is 0."""
        has_several_lines = self.layers > 1 or len(self.shape) > 1
        return self.shape[-1] if has_several_lines else 0

    def __str__(self) -> str:
        """Words such as "on a ring of 5 cells"."""
        if self.word_names:
            words = "a word" if self.layers == 1 else f"{self.layers} words"
            if self.boundary.is_ring:
                return f"on {words} of {self.size} bits"
            # Code has no boundary, but a step beside it may.
            return f"on {words} of {self.size} bits, boundary {self.boundary}"
        if len(self.shape) > 1:
            cells = f"{shape_text(self.shape)} cells"
            if self.boundary.is_ring:
                return f"on a torus of {cells}"
            return f"on a grid of {cells}, boundary {self.boundary}"
        return place(self.size, str(self.boundary))

    def resized(self, n: int) -> Lattice:
        return Lattice((n,), self.boundary)


class Neighbourhood(NamedTuple):
    """Cell i reads the `width` cells from i - `left` on."""

    width: int
    left: int


def place(n: int, boundary: str) -> str:
    """Words for a line of cells, such as "on a ring of 5 cells"."""
    cells = "1 cell" if n == 1 else f"{size_text(n)} cells"
    if boundary == "periodic":
        return f"on a ring of {cells}"
    return f"on {cells}, boundary {boundary}"

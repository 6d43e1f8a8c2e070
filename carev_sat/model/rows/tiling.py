"""A row of a torus that repeats a small tile. It steps as the tile does on a torus of its own size."""

from __future__ import annotations

from dataclasses import dataclass
from math import prod
from typing import Any

from carev_sat.model.rows.cells import Row, joined, repeated
from carev_sat.model.rows.configuration import Configuration, check_spellable, from_cells, in_lines, lined
from carev_sat.runtime.display import shape_text
from carev_sat.runtime.limits import MAX_SPELLED_CELLS


@dataclass(frozen=True, repr=False)
class Tiling(Configuration):
    """Each side of `tile_shape` divides that of `shape`. The tile has all tracks."""

    tile: Row
    tile_shape: tuple[int, ...]
    shape: tuple[int, ...]

    @property
    def size(self) -> int:
        return len(self.tile) // prod(self.tile_shape) * prod(self.shape)

    def cells(self) -> Any:
        check_spellable(self.size)
        # The axes are filled from the last on. `stretch` is the number of cells in one step along the next.
        row, stretch = self.tile, 1
        for short, side in reversed(list(zip(self.tile_shape, self.shape, strict=True))):
            pieces = (row[start : start + stretch * short] for start in range(0, len(row), stretch * short))
            row = joined([repeated(piece, side // short) for piece in pieces])
            stretch *= side
        return row

    def written_out(self) -> Configuration:
        """As a plain row, if that is within the limit."""
        if self.size > MAX_SPELLED_CELLS:
            return self
        return in_lines(from_cells(self.cells()), self._line)

    def to_json(self) -> Any:
        return {"shape": list(self.shape), "tile_shape": list(self.tile_shape), "tile": self._tile_text()}

    def __str__(self) -> str:
        return f"the tile {self._tile_text()} of {shape_text(self.tile_shape)} cells, repeated"

    def _tile_text(self) -> str:
        return lined(self.tile, self.tile_shape[-1])

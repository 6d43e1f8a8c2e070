"""What the maps share that are given by formulas."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from carev_sat.model.maps.base import Map

if TYPE_CHECKING:
    from carev_sat.circuits.circuit import Circuit


@dataclass(eq=False)
class FormulaMap(Map):
    """A circuit cannot be written back as the formula that it came from, so the reader leaves two texts with it.

    `text` is as its writer gave it, and `written` is written out from what was parsed. The model reads neither.
    `rotation` is the function that a word turns by, if it does, which ties the map to a ring.
    """

    text: str
    written: str
    states: int
    circuit: Circuit
    rotation: str | None = field(default=None, kw_only=True)

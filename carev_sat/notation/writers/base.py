"""What the writer of every kind of map offers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from carev_sat.model.lattice import Neighbourhood
from carev_sat.model.maps.base import Map
from carev_sat.runtime.messages import Text, option

Kind = TypeVar("Kind", bound=Map)


class Writer(ABC, Generic[Kind]):
    def __init__(self, found: Kind, writer_for: Callable[[Map], Writer[Any]]) -> None:
        """`writer_for` serves a map that is made of other maps."""
        self.map, self.writer_for = found, writer_for

    @abstractmethod
    def text(self) -> str:
        """Written out from what was parsed. It reads back as the same map, beside the JSON's states, width and left."""

    def standalone_text(self) -> str:
        """Text that needs no option beside it, and so can be one of several steps."""
        return self.text()

    def formula_text(self) -> str | None:
        """The map as a formula with its modulus, if it was given as one or has one at hand."""
        return None

    @abstractmethod
    def description(self) -> str:
        """One short line, such as `rule 10010110 (2 states, width 3, W150)`."""

    def description_as_a_step(self) -> str:
        return self.description()

    def how_it_was_read(self, title: str) -> str:
        """`title` names the form of its text. A kind may add what that leaves open."""
        return title

    def asking_for_a_size(self) -> Text:
        """What to tell a caller who gave no size."""
        if self.map.fit.dimensions > 1:
            return "give the grid's shape, as in " + option("-n", "5x7")
        return "give the number of cells, as in " + option("-n", 25)

    def json(self) -> dict[str, Any]:
        """The keys that every result about the map has. A kind adds its own."""
        return {"rule": None, "states": self.map.states, "width": None, "left": None, "map": self.text()}


def states_and_width(states: int, neighbourhood: Neighbourhood) -> str:
    """Such as `2 states, width 3`. It names `left` only where the cell is not in the centre."""
    width, left = neighbourhood
    if left == (width - 1) // 2:
        return f"{states} states, width {width}"
    return f"{states} states, width {width}, left {left}"

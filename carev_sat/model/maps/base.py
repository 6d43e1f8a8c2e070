"""A map: its states, its step and its circuit. All else that it can offer is a view, which it may lack.

A map knows nothing of the size or boundary, so its methods take the lattice. `Automaton` binds the two. Engines and
measures ask for the view that they need, and never for a kind. `views.py` describes the views.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from carev_sat.circuits.affine import Affine, affine_of_circuit
from carev_sat.model.lattice import Lattice
from carev_sat.model.maps.views import ClosedForms, Fit, LocalRule, Parts
from carev_sat.model.rows.cells import Row
from carev_sat.runtime.deadline import Deadline

if TYPE_CHECKING:
    # A table is decided without them, and they take a few milliseconds to load.
    from carev_sat.circuits.nodes import Node
    from carev_sat.circuits.stencil import Stencil
    from carev_sat.circuits.words.program import Program


class Setting(NamedTuple):
    """A map on a lattice that suits it."""

    map: Map
    lattice: Lattice


class Map(ABC):
    states: int
    # Cell i follows the same rule as cell i + `period`.
    period = 1
    fit = Fit()

    def on(self, lattice: Lattice) -> Setting:
        """Refuses a lattice that does not suit the map, and completes one that does, as with its number of words."""
        return Setting(self, lattice)

    @abstractmethod
    def step(self, lattice: Lattice, cells: Row, deadline: Deadline) -> Row:
        """The image of a row, computed in the plainest way, since this is what replays evidence."""

    def reach_of_a_cell(self, lattice: Lattice) -> int | None:
        """A bound on how far any cell reads, or None. With a bound, a row of any length can be stepped in blocks."""
        rule = self.local_rule(lattice)
        if rule is None:
            return None
        width, left = rule.neighbourhood
        return max(width, left + 1, width - left)

    @abstractmethod
    def outputs(self, lattice: Lattice, input_at: Callable[[int], Node]) -> Iterator[Node]:
        """The circuit: the node of each cell in turn, where cell i starts with `input_at(i)`."""

    @abstractmethod
    def circuit_size(self, lattice: Lattice) -> int:
        """About the `size` of those outputs, without building them."""

    # The views.

    # Its rule at each cell, if it is for a grid or for tracks.
    stencil: Stencil | None = None
    # Its operations on words, if it is a program.
    program: Program | None = None

    def local_rule(self, lattice: Lattice) -> LocalRule | None:
        """None unless each cell's output is a function of one neighbourhood alone, as the boundary shows it."""
        return None

    def affine_rules(self, lattice: Lattice) -> Sequence[Affine]:
        """Empty unless it is affine. With a local rule, a period's rules over offsets; else each cell's formula."""
        from carev_sat.circuits.circuit import Circuit
        from carev_sat.circuits.nodes import Cell

        rule = self.local_rule(lattice)
        nodes = rule.circuit.outputs if rule and rule.circuit else self.outputs(lattice, Cell)
        return all_affine(affine_of_circuit(Circuit([node]), self.states) for node in nodes)

    def parts(self, lattice: Lattice) -> Parts | None:
        """None unless it is several maps in turn."""
        return None

    def closed_forms(self, lattice: Lattice) -> ClosedForms:
        return ClosedForms()


def all_affine(rules: Iterator[Affine | None]) -> tuple[Affine, ...]:
    """All of them, or none as soon as one is missing."""
    found = []
    for rule in rules:
        if rule is None:
            return ()
        found.append(rule)
    return tuple(found)

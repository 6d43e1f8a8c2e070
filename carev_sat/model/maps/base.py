"""What every kind of map offers. Engines, measures and commands ask for a view, and never for a kind.

A map knows nothing of the size or boundary, so each view takes the lattice. `Automaton` binds the two.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from carev_sat.circuits.affine import Affine, affine_of_circuit
from carev_sat.model.boundary import Boundary
from carev_sat.model.lattice import Lattice, Neighbourhood
from carev_sat.model.rows.cells import Row
from carev_sat.runtime.deadline import Deadline

if TYPE_CHECKING:
    # A table is decided without them, and they take a few milliseconds to load.
    from carev_sat.circuits.circuit import Circuit
    from carev_sat.circuits.nodes import Node
    from carev_sat.circuits.stencil import Stencil, Weights
    from carev_sat.circuits.words.program import Program


class Part(NamedTuple):
    """One step of a map, on the lattice that it has there. `name` is how a verdict refers to it."""

    map: Map
    lattice: Lattice
    name: str
    # Its place among the steps as they were written, from 1, if a step has parts of its own.
    number: int | None = None


class Setting(NamedTuple):
    """A map on a lattice that suits it."""

    map: Map
    lattice: Lattice


class Core(NamedTuple):
    """A map of a few `cells` that is reversible iff the whole is. Padded with zeros, its collisions stay such."""

    map: Map
    cells: Sequence[int]


class Choices(NamedTuple):
    """The predecessors of a row: any one choice for each stretch of cells, joined and turned `turn` cells right."""

    stretches: list[list[Row]]
    turn: int = 0


class Map(ABC):
    states: int
    # The number of cells that the map itself implies, as a list of rules does.
    own_size: int | None = None
    # Whether that is only the least of the sizes that it suits, as for a block.
    own_size_is_least = False
    # The function by which a word turns, if the map was written so. That ties it to a ring.
    rotation: str | None = None
    # Whether any cell reads past an end of the lattice.
    sees_the_boundary = True

    def on(self, lattice: Lattice) -> tuple[Map, Lattice]:
        """Refuses a lattice that does not suit it. It may give an equal question that has more views."""
        return self, lattice

    def size_multiple(self, boundary: Boundary) -> int | None:
        """If it is one map for all sizes, and so has a spectrum: the number of cells must be a multiple of this."""
        return None

    # The plain step, which replays evidence.

    @abstractmethod
    def step(self, lattice: Lattice, cells: Row, deadline: Deadline) -> Row: ...

    def reach_of_a_cell(self, lattice: Lattice) -> int | None:
        """A bound on how far any cell reads, if the map is alike all along. Then a row of any length can be stepped."""
        neighbourhood = self.neighbourhood(lattice)
        if neighbourhood is None:
            return None
        width, left = neighbourhood
        return max(width, left + 1, width - left)

    # Local rules and their tables, for the tree, the pair graph and the kernels.

    # Cell i follows the same rule as cell i + `period`.
    period = 1
    # Whether its tables are at hand. Other maps compute theirs, and are often quicker to take as a circuit.
    is_tabulated = False

    def neighbourhood(self, lattice: Lattice) -> Neighbourhood | None:
        """None unless each cell's output is a function of this neighbourhood alone, as the boundary shows it."""
        return None

    def can_tabulate(self, lattice: Lattice) -> bool:
        return False

    def tables(self, lattice: Lattice) -> tuple[bytes, ...]:
        """One for each cell of a period, if it `can_tabulate`."""
        return ()

    # Circuits, for SAT, brute force and the probe.

    def local_circuit(self, lattice: Lattice) -> Circuit | None:
        """For a map with a neighbourhood: an output for each cell of a period, over offsets."""
        return None

    @abstractmethod
    def outputs(self, lattice: Lattice, input_at: Callable[[int], Node]) -> Iterator[Node]:
        """The node of each cell in turn, where cell i starts with `input_at(i)`."""

    @abstractmethod
    def circuit_size(self, lattice: Lattice) -> int:
        """About the `size` of those outputs, without building them."""

    # The affine form, for algebra.

    def affine_rules(self, lattice: Lattice) -> Sequence[Affine]:
        """Empty unless it is affine. With a neighbourhood, a period's rules over offsets; else each cell's formula."""
        from carev_sat.circuits.circuit import Circuit
        from carev_sat.circuits.nodes import Cell

        local, found = self.local_circuit(lattice), []
        for node in local.outputs if local else self.outputs(lattice, Cell):
            if (rule := affine_of_circuit(Circuit([node]), self.states)) is None:
                return ()
            found.append(rule)
        return tuple(found)

    # Its rule at each cell, if it is for a grid or for tracks.

    dimensions = 1
    stencil: Stencil | None = None

    @property
    def weights(self) -> Weights | None:
        """Those of its stencil, if that is affine."""
        return None

    def as_tracks(self, lattice: Lattice) -> tuple[Map, Lattice]:
        """For a stencil: the same map along its last axis alone, with each line of the grid as a track."""
        return self, lattice

    # Its operations on words, if it is a program.

    program: Program | None = None

    # Its structure, for deciding and undoing it piece by piece.

    # How often its parts are repeated.
    rounds = 1

    def parts(self, lattice: Lattice) -> tuple[Part, ...]:
        """The steps that it is made of, in the order in which they apply."""
        return ()

    def core(self, lattice: Lattice) -> Core | None:
        return None

    def inverse(self, lattice: Lattice) -> Map | None:
        """Where its kind has a closed form for it. The caller must know that it is reversible."""
        return None

    def lists_its_predecessors(self, lattice: Lattice) -> bool:
        return False

    def choices_before(self, lattice: Lattice, image: Row, deadline: Deadline) -> Choices:
        """If it `lists_its_predecessors`."""
        raise NotImplementedError

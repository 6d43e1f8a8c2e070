"""What a map may offer beside its step and its circuit.

| View | For |
|---|---|
| `Fit` | Choosing a lattice for it |
| `LocalRule`, with its tables | The tree, the pair graph and the kernels |
| `Affine`, in `circuits/affine.py` | Algebra |
| `Stencil`, in `circuits/stencil.py` | Algebra and the search for patches, on a grid or on tracks |
| `Program`, in `circuits/words/program.py` | The methods for words |
| `Parts` | Deciding and undoing it step by step |
| `ClosedForms` | Answers that need no search |
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from carev_sat.model.boundary import Boundary
from carev_sat.model.lattice import Lattice, Neighbourhood
from carev_sat.model.rows.cells import Row
from carev_sat.runtime.deadline import Deadline

if TYPE_CHECKING:
    from carev_sat.circuits.circuit import Circuit
    from carev_sat.model.maps.base import Map


class Fit(NamedTuple):
    """Which lattices a map suits."""

    dimensions: int = 1
    # The number of cells that the map itself implies, as a list of rules does.
    own_size: int | None = None
    # Whether that is only the least of the sizes that it suits, as for a block.
    own_size_is_least: bool = False
    # What `size_multiple` gives on a ring, and with open ends.
    multiple_on_a_ring: int | None = None
    multiple_with_ends: int | None = None
    # Whether any cell reads past an end of the lattice.
    sees_the_boundary: bool = True
    # The function by which a word turns, if the map was written so. That ties it to a ring.
    rotation: str | None = None

    def size_multiple(self, boundary: Boundary) -> int | None:
        """The number whose multiples are the sizes that the map suits: 1 for one rule, and 4 for blocks of 4 cells.

        It is None for a map that has no spectrum, such as equations, a register, or a word that shifts and rotates.
        """
        return self.multiple_on_a_ring if boundary.is_ring else self.multiple_with_ends

    def at_multiples_of(self, number: int) -> Fit:
        return self._replace(multiple_on_a_ring=number, multiple_with_ends=number)


class LocalRule:
    """What each cell makes of its neighbourhood. The circuit and the tables are built only when they are asked for."""

    # Whether it was given as tables. Other rules compute theirs, and are often quicker to take as a circuit.
    tables_are_at_hand = False

    def __init__(self, states: int, neighbourhood: Neighbourhood, build: Callable[[], Circuit | None]) -> None:
        self.neighbourhood = neighbourhood
        self._states, self._build = states, build

    @cached_property
    def circuit(self) -> Circuit | None:
        """An output for each cell of a period, over offsets. None if it is too large to build."""
        return self._build()

    @cached_property
    def has_tables(self) -> bool:
        """Whether they are within the limits. No table is built to find out."""
        from carev_sat.circuits.evaluation import can_tabulate, fits_a_table

        width = self.neighbourhood.width
        if not fits_a_table(self._states, width) or self.circuit is None:
            return False
        return can_tabulate(self.circuit, self._states, width)

    @cached_property
    def tables(self) -> tuple[bytes, ...]:
        """One for each cell of a period, if it `has_tables`."""
        from carev_sat.circuits.circuit import Circuit
        from carev_sat.circuits.evaluation import tabulated

        assert self.circuit
        outputs = self.circuit.outputs
        # `tabulated` remembers its last circuits, so one that has a single output is passed as it is.
        circuits = [self.circuit] if len(outputs) == 1 else [Circuit([output]) for output in outputs]
        return tuple(tabulated(circuit, self._states, *self.neighbourhood) for circuit in circuits)


class TabulatedRule(LocalRule):
    tables_are_at_hand = True
    has_tables = True

    def __init__(
        self, states: int, neighbourhood: Neighbourhood, build: Callable[[], Circuit], tables: tuple[bytes, ...]
    ) -> None:
        super().__init__(states, neighbourhood, build)
        self.tables = tables


class Part(NamedTuple):
    """One step of a map, on the lattice that it has there. `name` is how a verdict refers to it."""

    map: Map
    lattice: Lattice
    name: str
    # Its place among the steps as they were written, from 1, if a step has parts of its own.
    number: int | None = None


class Parts(NamedTuple):
    """The steps of one round, in the order in which they apply, and how often they are repeated."""

    steps: tuple[Part, ...]
    rounds: int = 1


class Core(NamedTuple):
    """A map of a few `cells` that is reversible iff the whole is. Padded with zeros, its collisions stay such."""

    map: Map
    cells: Sequence[int]


class Choices(NamedTuple):
    """The predecessors of a row: any one choice for each stretch of cells, joined and turned `turn` cells right."""

    stretches: list[list[Row]]
    turn: int = 0


class ClosedForms(NamedTuple):
    """What follows from the map's own structure. A map may have any of the three, or none."""

    core: Core | None = None
    # Gives the inverse, or None if it finds no closed form. The caller must know that the map is reversible.
    inverse: Callable[[], Map | None] = lambda: None
    choices_before: Callable[[Row, Deadline], Choices] | None = None

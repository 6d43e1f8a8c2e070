"""What every kind of map offers. Engines, measures and commands ask for a view, and never for a kind.

A map knows nothing of the size or boundary, so each view takes the lattice. `Automaton` binds the two.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, Protocol

from carev_sat.model.affine import Affine, affine_of_circuit
from carev_sat.model.lattice import Lattice, Neighbourhood
from carev_sat.notation.digits import Row
from carev_sat.runtime.deadline import Deadline

if TYPE_CHECKING:
    # A table is decided without them, and they take a few milliseconds to load.
    from carev_sat.circuits.circuit import Circuit
    from carev_sat.circuits.nodes import Node


class AnyRule(Protocol):
    """A map as users hold it, such as a `Rule`, `Cells` or `Formula`."""

    def to_json(self) -> dict[str, Any]: ...


class Map(ABC):
    # What results show as their rule.
    rule: AnyRule
    states: int
    # The number of cells that the map itself implies, as a list of rules does.
    own_size: int | None = None
    # The function by which a word turns, if the map was written so. That ties it to a ring.
    rotation: str | None = None

    def on(self, lattice: Lattice) -> tuple[Map, Lattice]:
        """Refuses a lattice that does not suit it. It may give an equal question that has more views."""
        return self, lattice

    # The plain step, which replays evidence.

    @abstractmethod
    def step(self, lattice: Lattice, cells: Row, deadline: Deadline) -> Row: ...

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

    def affine_rules(self, lattice: Lattice) -> tuple[Affine, ...]:
        """Empty unless it is affine. With a neighbourhood, a period's rules over offsets; else each cell's formula."""
        from carev_sat.circuits.circuit import Circuit
        from carev_sat.circuits.nodes import Cell

        local, found = self.local_circuit(lattice), []
        for node in local.outputs if local else self.outputs(lattice, Cell):
            if (rule := affine_of_circuit(Circuit([node]), self.states)) is None:
                return ()
            found.append(rule)
        return tuple(found)

    # Its text, for saying what was read.

    @abstractmethod
    def text(self) -> str:
        """Written out from what was parsed. It reads back as the same map, beside the JSON's states, width and left."""

    @abstractmethod
    def description(self) -> str:
        """One short line."""

    def formula_text(self) -> str | None:
        """The formula that it was given as, if any, written out and with its modulus."""
        return None

    def how_it_was_read(self, title: str) -> str:
        """`title` names the form of its text. A kind may add what that leaves open."""
        return title


def shape_text(states: int, neighbourhood: Neighbourhood | None = None) -> str:
    if neighbourhood is None:
        return f"{states} states"
    width, left = neighbourhood
    return f"{states} states, width {width}" + ("" if left == (width - 1) // 2 else f", left {left}")

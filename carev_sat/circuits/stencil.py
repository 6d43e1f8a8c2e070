"""A rule that is alike at every cell of a grid, or of a line whose cells have several tracks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from carev_sat.circuits.affine import affine_of_circuit
from carev_sat.circuits.circuit import Circuit
from carev_sat.circuits.nodes import Cell, Constant, Node, Product, sum_of


class Neighbour(NamedTuple):
    """One track of the cell that lies `offsets` away, along each axis."""

    track: int
    offsets: tuple[int, ...]


# For each track, the weight of each neighbour. No weight is zero.
Weights = Sequence[dict[Neighbour, int]]


class AffineStencil(NamedTuple):
    """Each track's constant, and its weights."""

    constants: list[int]
    weights: Weights


@dataclass(frozen=True, eq=False)
class Stencil:
    """`circuit` has an output for each track, and its place k is `neighbours[k]`.

    `written` is a text that reads back as this stencil. `weights` is set if it was given as a linear rule.
    """

    written: str
    states: int
    dimensions: int
    neighbours: tuple[Neighbour, ...]
    circuit: Circuit
    weights: Weights | None = None

    @property
    def tracks(self) -> int:
        return len(self.circuit.outputs)

    @cached_property
    def affine(self) -> AffineStencil | None:
        """None unless every track is affine, however the rule was given."""
        if self.weights is not None:
            return AffineStencil([0] * self.tracks, self.weights)
        constants = []
        weights = []
        for output in self.circuit.outputs:
            rule = affine_of_circuit(Circuit([output]), self.states)
            if rule is None:
                return None
            constants.append(rule.constant)
            weights.append({self.neighbours[place]: weight for place, weight in rule.weights.items()})
        return AffineStencil(constants, weights)


def linear_stencil(written: str, states: int, dimensions: int, weights: Weights) -> Stencil:
    """The stencil in which each track is the sum of its neighbours with these weights."""
    neighbours = tuple(sorted({neighbour for track in weights for neighbour in track}))
    places = {neighbour: place for place, neighbour in enumerate(neighbours)}

    def term(neighbour: Neighbour, weight: int) -> Node:
        cell = Cell(places[neighbour])
        if weight == 1:
            return cell
        return Product((Constant(weight), cell))

    circuit = Circuit(sum_of([term(*each) for each in track.items()]) for track in weights)
    return Stencil(written, states, dimensions, neighbours, circuit, weights)

"""A rule on a grid, or on tracks. The row has each track in turn, and in a track the last axis runs fastest.

Past an edge a cell shows what the boundary gives along that axis. Past a corner, the first axis decides.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product
from math import prod
from typing import overload

from carev_sat.circuits.affine import Affine
from carev_sat.circuits.circuit import Circuit
from carev_sat.circuits.evaluation import on_bits, on_lists, packed, unpacked
from carev_sat.circuits.nodes import Cell, Constant, Node
from carev_sat.circuits.stencil import Neighbour, Stencil, Weights
from carev_sat.model.boundary import Boundary
from carev_sat.model.lattice import Lattice
from carev_sat.model.maps.base import Map, Setting
from carev_sat.model.maps.views import Fit
from carev_sat.model.rows.cells import Row, as_row, joined, repeated
from carev_sat.runtime.deadline import Deadline


class StencilMap(Map):
    stencil: Stencil

    def __init__(self, stencil: Stencil) -> None:
        self.stencil = stencil
        self.states = stencil.states
        self.fit = Fit(stencil.dimensions).at_multiples_of(1)

    def on(self, lattice: Lattice) -> Setting:
        return Setting(self, lattice._replace(layers=self.stencil.tracks, layers_share_cells=True))

    def step(self, lattice: Lattice, cells: Row, deadline: Deadline) -> Row:
        *across, length = lattice.shape
        boundary, states = lattice.boundary, self.states
        lines = list(product(*map(range, across)))

        def seen(place: int) -> Row:
            """What every cell sees of one neighbour."""
            deadline.check()
            track, (*offsets, shift) = self.stencil.neighbours[place]
            pieces = []
            for line in lines:
                source = _source(across, boundary, line, offsets)
                if isinstance(source, Constant):
                    pieces.append(repeated(as_row([source.value], states), length))
                else:
                    start = (track * len(lines) + source) * length
                    pieces.append(_shifted(cells[start : start + length], shift, boundary, states))
            return joined(pieces)

        circuit, size = self.stencil.circuit, lattice.size
        if states == 2:
            return joined([unpacked(each, size) for each in on_bits(circuit, lambda place: packed(seen(place)), size)])
        return joined([as_row(column, states) for column in on_lists(circuit, seen, size, states)])

    def outputs(self, lattice: Lattice, input_at: Callable[[int], Node]) -> Iterator[Node]:
        def seen(position: tuple[int, ...], place: int) -> Node:
            track, offsets = self.stencil.neighbours[place]
            source = _source(lattice.shape, lattice.boundary, position, offsets)
            if isinstance(source, Constant):
                return source
            return input_at(track * lattice.size + source)

        for output in self.stencil.circuit.outputs:
            rule = Circuit([output])
            for position in product(*map(range, lattice.shape)):
                yield from rule.applied_to(partial(seen, position))

    def circuit_size(self, lattice: Lattice) -> int:
        return self.stencil.circuit.size * lattice.size

    def affine_rules(self, lattice: Lattice) -> Sequence[Affine]:
        affine = self.stencil.affine
        return _EachCell(*affine, lattice, self.states) if affine else ()


def as_tracks(stencil: Stencil, lattice: Lattice) -> Setting:
    """The same map along its last axis alone, with each line of the grid as a track."""
    *across, length = lattice.shape
    if not across:
        return Setting(StencilMap(stencil), lattice)
    places: dict[Neighbour, int] = {}
    outputs: list[Node] = []

    def seen(line: tuple[int, ...], place: int) -> Node:
        track, (*offsets, shift) = stencil.neighbours[place]
        if isinstance(source := _source(across, lattice.boundary, line, offsets), Constant):
            return source
        neighbour = Neighbour(track * prod(across) + source, (shift,))
        return Cell(places.setdefault(neighbour, len(places)))

    for rule in (Circuit([output]) for output in stencil.circuit.outputs):
        outputs += (next(rule.applied_to(partial(seen, line))) for line in product(*map(range, across)))
    tracks = StencilMap(Stencil(stencil.written, stencil.states, 1, tuple(places), Circuit(outputs)))
    return tracks.on(Lattice((length,), lattice.boundary))


def _source(
    shape: Sequence[int], boundary: Boundary, position: Sequence[int], offsets: Sequence[int]
) -> int | Constant:
    """The number of the cell that shows at these offsets from a position, or the constant that does."""
    number = 0
    for side, own, offset in zip(shape, position, offsets, strict=True):
        if (source := boundary.source(own + offset, side)) is None:
            return Constant(boundary.constant(own + offset))
        number = number * side + source
    return number


def _shifted(line: Row, shift: int, boundary: Boundary, states: int) -> Row:
    """What the cells of a line see `shift` cells to their right."""
    length = len(line)
    if boundary.is_ring:
        return joined([line[shift % length :], line[: shift % length]])
    shown = partial(boundary.shown, line)
    before = as_row(map(shown, range(shift, min(0, length + shift))), states)
    after = as_row(map(shown, range(max(length, shift), length + shift)), states)
    return joined([before, line[max(shift, 0) : max(length + shift, 0)], after])


class _EachCell(Sequence[Affine]):
    """Each cell's formula, made when it is asked for, since a torus may be huge."""

    def __init__(self, constants: list[int], weights: Weights, lattice: Lattice, states: int) -> None:
        self._constants = constants
        self._weights = weights
        self._lattice = lattice
        self._states = states
        self._size = lattice.size

    def __bool__(self) -> bool:
        """Without this, Python would ask for the length, which may be too large for it."""
        return True

    def __len__(self) -> int:
        return self._lattice.n

    @overload
    def __getitem__(self, cell: int) -> Affine: ...

    @overload
    def __getitem__(self, cell: slice) -> Sequence[Affine]: ...

    def __getitem__(self, cell: int | slice) -> Affine | Sequence[Affine]:
        if isinstance(cell, slice):
            return [self[each] for each in range(len(self))[cell]]
        shape, boundary = self._lattice.shape, self._lattice.boundary
        track, rest = divmod(cell, self._size)
        position: list[int] = []
        for side in reversed(shape):
            rest, own = divmod(rest, side)
            position.insert(0, own)
        constant = self._constants[track]
        sums: dict[int, int] = {}
        for (layer, offsets), weight in self._weights[track].items():
            if isinstance(source := _source(shape, boundary, position, offsets), Constant):
                constant += weight * source.value
            else:
                source += layer * self._size
                sums[source] = (sums.get(source, 0) + weight) % self._states
        return Affine(constant % self._states, {source: weight for source, weight in sums.items() if weight})

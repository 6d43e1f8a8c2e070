"""One map after another, for some rounds. Each step has the lattice's boundary.

With an open boundary the whole is no local rule: a later step sees the boundary's state, and not what an earlier
step would have made of it. So only a ring has composed tables.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from math import lcm
from typing import TYPE_CHECKING

from carev_sat.circuits.affine import Affine
from carev_sat.model.boundary import RING, Boundary
from carev_sat.model.lattice import Lattice, Neighbourhood
from carev_sat.model.maps.base import Map, Part, Setting
from carev_sat.model.rows.cells import Row
from carev_sat.model.wiring import affine_at
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_OFFSET

if TYPE_CHECKING:
    from carev_sat.circuits.circuit import Circuit
    from carev_sat.circuits.nodes import Node

_MAX_WIDTH = 2 * MAX_OFFSET + 1
# The most wires of a composed local circuit, and the most cells whose affine formulas are composed one by one.
_MAX_LOCAL_WIRES, _MAX_AFFINE_CELLS = 10**6, 2048


class StepsMap(Map):
    def __init__(self, steps: Sequence[Map], rounds: int) -> None:
        self.steps, self.rounds, self.states = tuple(steps), rounds, steps[0].states
        for position, step in enumerate(steps, 1):
            if step.states != self.states:
                raise InputError(
                    f"step {position} has {step.states} states, but step 1 has {self.states}; give --states, "
                    "or end each formula with its mod"
                )
            if step.dimensions != steps[0].dimensions:
                raise InputError(
                    f"step {position} and step 1 differ in their dimensions; write each step for the same lattice"
                )
        self.dimensions = steps[0].dimensions
        self.period = lcm(*(step.period for step in steps))
        self.sees_the_boundary = any(step.sees_the_boundary for step in steps)
        sizes = {step.own_size for step in steps if step.own_size}
        # Blocks of 4 cells beside 64 equations make 64 cells.
        self.own_size = max(sizes) if sizes and not any(max(sizes) % size for size in sizes) else None
        self.own_size_is_least = all(step.own_size_is_least for step in steps if step.own_size)

    def on(self, lattice: Lattice) -> tuple[Map, Lattice]:
        placed = self._placed(lattice)
        if len({each.lattice.layers for each in placed}) > 1:
            raise InputError("the steps differ in their number of words or tracks; let each have them all")
        # Shifts of a word bring their own null boundary, which is the whole's if all steps agree.
        boundaries = {each.lattice.boundary for each in placed if each.map.sees_the_boundary}
        boundary = boundaries.pop() if len(boundaries) == 1 else lattice.boundary
        # Code without types has a meaning only now, which the results must show.
        sized = [each.map if each.map.program else step for each, step in zip(placed, self.steps, strict=True)]
        found = self if sized == list(self.steps) else StepsMap(sized, self.rounds)
        word_names = next((each.lattice.word_names for each in placed if each.lattice.word_names), ())
        return found, placed[0].lattice._replace(boundary=boundary, word_names=word_names)

    def size_multiple(self, boundary: Boundary) -> int | None:
        multiples = [step.size_multiple(boundary) for step in self.steps]
        return lcm(*filter(None, multiples)) if all(multiples) else None

    def _placed(self, lattice: Lattice) -> list[Setting]:
        placed: dict[Map, Setting] = {}
        for position, step in enumerate(self.steps, 1):
            boundary = lattice.boundary if step.sees_the_boundary else RING
            try:
                placed[step] = placed.get(step) or Setting(*step.on(Lattice(lattice.shape, boundary)))
            except InputError as error:
                if len(self.steps) == 1:
                    raise
                raise error.within(f"step {position}") from None
        return list(map(placed.__getitem__, self.steps))

    def parts(self, lattice: Lattice) -> tuple[Part, ...]:
        parts = []
        for position, (step, own) in enumerate(self._placed(lattice), 1):
            inner = [Part(each.map, own, f"step {position}, {each.name}", position) for each in step.parts(own)]
            parts += inner or [Part(step, own, f"step {position}", position)]
        return tuple(parts)

    def step(self, lattice: Lattice, cells: Row, deadline: Deadline) -> Row:
        from carev_sat.model.maps.composing import iterated

        parts = self._placed(lattice)

        def one_round(row: Row) -> Row:
            for part in parts:
                row = part.map.step(part.lattice, row, deadline)
            return row

        return iterated(one_round, cells, self.rounds, deadline)

    def neighbourhood(self, lattice: Lattice) -> Neighbourhood | None:
        reaches = [step.neighbourhood(lattice) for step in self.steps]
        if not lattice.boundary.is_ring or lattice.n % self.period or None in reaches:
            return None
        before = self.rounds * sum(reach.left for reach in reaches if reach)
        after = self.rounds * sum(reach.width - 1 - reach.left for reach in reaches if reach)
        if self.period > 1:
            # Only a ring of one rule may have its neighbourhood to one side.
            before, after = max(before, 0), max(after, 0)
        if 2 * max(abs(before), abs(after)) >= lattice.n:
            # Offsets fold around so short a ring.
            before, after = lattice.n // 2, max((lattice.n - 1) // 2, 1 - lattice.n // 2)
        width = max(before + after + 1, 2)
        return Neighbourhood(width, before) if max(width, abs(before), abs(after)) <= _MAX_WIDTH else None

    def local_circuit(self, lattice: Lattice) -> Circuit | None:
        from carev_sat.model.maps.composing import local_circuits_in_turn

        reach, circuits = self.neighbourhood(lattice), [step.local_circuit(lattice) for step in self.steps]
        if reach is None or reach.width * self.rounds * sum(each.size for each in circuits if each) > _MAX_LOCAL_WIRES:
            return None
        return local_circuits_in_turn([each for each in circuits if each] * self.rounds, self.period, lattice.n)

    def can_tabulate(self, lattice: Lattice) -> bool:
        from carev_sat.circuits.evaluation import can_tabulate, fits_a_table

        reach = self.neighbourhood(lattice)
        circuit = self.local_circuit(lattice) if reach and fits_a_table(self.states, reach.width) else None
        return bool(reach and circuit and can_tabulate(circuit, self.states, reach.width))

    def tables(self, lattice: Lattice) -> tuple[bytes, ...]:
        from carev_sat.circuits.circuit import Circuit
        from carev_sat.circuits.evaluation import tabulated

        circuit, reach = self.local_circuit(lattice), self.neighbourhood(lattice)
        assert circuit and reach
        return tuple(tabulated(Circuit([output]), self.states, *reach) for output in circuit.outputs)

    def outputs(self, lattice: Lattice, input_at: Callable[[int], Node]) -> Iterator[Node]:
        *earlier, last = self.parts(lattice) * self.rounds
        for part in earlier:
            input_at = list(part.map.outputs(part.lattice, input_at)).__getitem__
        return last.map.outputs(last.lattice, input_at)

    def circuit_size(self, lattice: Lattice) -> int:
        return self.rounds * sum(part.map.circuit_size(part.lattice) for part in self.parts(lattice))

    def affine_rules(self, lattice: Lattice) -> tuple[Affine, ...]:
        from carev_sat.model.maps import composing

        parts, reach, n = self.parts(lattice), self.neighbourhood(lattice), lattice.n
        if not (reach and self.period == 1) and n > _MAX_AFFINE_CELLS:
            return ()
        rules = [part.map.affine_rules(part.lattice) for part in parts]
        if not all(rules):
            return ()
        if reach and self.period == 1:
            # A ring twice as long as the reach folds nothing, and stands for any longer one.
            ring = min(n, 2 * max(abs(reach.left), abs(reach.width - 1 - reach.left)) + 1)
            return (composing.local_affine_in_turn([each[0] for each in rules], self.rounds, self.states, ring),)
        steps = [
            [affine_at(own, cell, part.lattice, self.states) for cell in range(n)]
            if part.map.neighbourhood(part.lattice)
            else own
            for part, own in zip(parts, rules, strict=True)
        ]
        cells = composing.affine_cells_in_turn(steps, self.rounds, self.states)
        if reach is None:
            return cells
        return tuple(
            Affine(constant, {(source - cell + n // 2) % n - n // 2: weight for source, weight in weights.items()})
            for cell, (constant, weights) in enumerate(cells[: self.period])
        )

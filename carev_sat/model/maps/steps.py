"""One map after another, for some rounds. Each step has the lattice's boundary.

With an open boundary the whole is no local rule: a later step sees the boundary's state, and not what an earlier
step would have made of it. So only a ring has composed tables.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from math import lcm
from typing import TYPE_CHECKING

from carev_sat.circuits.affine import Affine
from carev_sat.model.boundary import RING
from carev_sat.model.lattice import Lattice, Neighbourhood
from carev_sat.model.maps.base import Map, Setting
from carev_sat.model.maps.views import Fit, LocalRule, Part, Parts
from carev_sat.model.rows.cells import Row
from carev_sat.model.wiring import affine_at
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_OFFSET
from carev_sat.runtime.messages import option

if TYPE_CHECKING:
    from carev_sat.circuits.circuit import Circuit
    from carev_sat.circuits.nodes import Node

_MAX_WIDTH = 2 * MAX_OFFSET + 1
# The most wires of a composed local circuit.
_MAX_LOCAL_WIRES = 10**6
# The most cells whose affine formulas are composed one by one.
_MAX_AFFINE_CELLS = 2048


class StepsMap(Map):
    def __init__(self, steps: Sequence[Map], rounds: int) -> None:
        self.steps = tuple(steps)
        self.rounds = rounds
        self.states = steps[0].states
        _check_they_are_alike(steps)
        self.period = lcm(*(step.period for step in steps))
        self.fit = _common_fit([step.fit for step in steps])

    def on(self, lattice: Lattice) -> Setting:
        placed = self._placed(lattice)
        if len({each.lattice.layers for each in placed}) > 1:
            raise InputError("the steps differ in their number of words or tracks", mend="let each have them all")
        # Shifts of a word bring their own null boundary, which is the whole's if all steps agree.
        boundaries = {each.lattice.boundary for each in placed if each.map.fit.sees_the_boundary}
        boundary = lattice.boundary
        if len(boundaries) == 1:
            (boundary,) = boundaries
        word_names = next((each.lattice.word_names for each in placed if each.lattice.word_names), ())
        whole = placed[0].lattice._replace(boundary=boundary, word_names=word_names)
        # Code without types has a meaning only now, which the results must show.
        sized = list(self.steps)
        for place, each in enumerate(placed):
            if each.map.program:
                sized[place] = each.map
        if sized == list(self.steps):
            return Setting(self, whole)
        return Setting(StepsMap(sized, self.rounds), whole)

    def _placed(self, lattice: Lattice) -> list[Setting]:
        """Each step on the lattice. A step that is listed twice is placed once."""
        placed: dict[Map, Setting] = {}
        for position, step in enumerate(self.steps, 1):
            if step in placed:
                continue
            boundary = lattice.boundary if step.fit.sees_the_boundary else RING
            try:
                placed[step] = step.on(Lattice(lattice.shape, boundary))
            except InputError as error:
                if len(self.steps) == 1:
                    raise
                raise error.within(f"step {position}") from None
        return [placed[step] for step in self.steps]

    def parts(self, lattice: Lattice) -> Parts:
        parts = []
        for position, (step, own) in enumerate(self._placed(lattice), 1):
            inner = step.parts(own)
            if inner and inner.steps:
                parts += [Part(each.map, own, f"step {position}, {each.name}", position) for each in inner.steps]
            else:
                parts.append(Part(step, own, f"step {position}", position))
        return Parts(tuple(parts), self.rounds)

    def step(self, lattice: Lattice, cells: Row, deadline: Deadline) -> Row:
        from carev_sat.model.maps.composing import iterated

        parts = self._placed(lattice)

        def one_round(row: Row) -> Row:
            for part in parts:
                row = part.map.step(part.lattice, row, deadline)
            return row

        return iterated(one_round, cells, self.rounds, deadline)

    def local_rule(self, lattice: Lattice) -> LocalRule | None:
        if not lattice.boundary.is_ring or lattice.n % self.period:
            return None
        rules = [rule for step in self.steps if (rule := step.local_rule(lattice))]
        if len(rules) < len(self.steps):
            return None
        reach = self._neighbourhood([rule.neighbourhood for rule in rules], lattice)
        if reach is None:
            return None
        return LocalRule(self.states, reach, partial(self._local_circuit, rules, reach.width, lattice.n))

    def _local_circuit(self, rules: Sequence[LocalRule], width: int, n: int) -> Circuit | None:
        from carev_sat.model.maps.composing import local_circuits_in_turn

        circuits = [rule.circuit for rule in rules if rule.circuit]
        if width * self.rounds * sum(circuit.size for circuit in circuits) > _MAX_LOCAL_WIRES:
            return None
        return local_circuits_in_turn(circuits * self.rounds, self.period, n)

    def _neighbourhood(self, reaches: Sequence[Neighbourhood], lattice: Lattice) -> Neighbourhood | None:
        """A bound on what a cell reads through all rounds, if that is within the limit."""
        before = self.rounds * sum(reach.left for reach in reaches)
        after = self.rounds * sum(reach.width - 1 - reach.left for reach in reaches)
        if self.period > 1:
            # Only a ring of one rule may have its neighbourhood to one side.
            before, after = max(before, 0), max(after, 0)
        if 2 * max(abs(before), abs(after)) >= lattice.n:
            # Offsets fold around so short a ring.
            before, after = lattice.n // 2, max((lattice.n - 1) // 2, 1 - lattice.n // 2)
        width = max(before + after + 1, 2)
        if max(width, abs(before), abs(after)) > _MAX_WIDTH:
            return None
        return Neighbourhood(width, before)

    def outputs(self, lattice: Lattice, input_at: Callable[[int], Node]) -> Iterator[Node]:
        *earlier, last = self.parts(lattice).steps * self.rounds
        for part in earlier:
            input_at = list(part.map.outputs(part.lattice, input_at)).__getitem__
        return last.map.outputs(last.lattice, input_at)

    def circuit_size(self, lattice: Lattice) -> int:
        return self.rounds * sum(part.map.circuit_size(part.lattice) for part in self.parts(lattice).steps)

    def affine_rules(self, lattice: Lattice) -> tuple[Affine, ...]:
        from carev_sat.model.maps import composing

        n = lattice.n
        local = self.local_rule(lattice)
        is_one_local_rule = local is not None and self.period == 1
        if not is_one_local_rule and n > _MAX_AFFINE_CELLS:
            return ()
        parts = self.parts(lattice).steps
        rules = [part.map.affine_rules(part.lattice) for part in parts]
        if not all(rules):
            return ()
        if local and is_one_local_rule:
            # A ring twice as long as the reach folds nothing, and stands for any longer one.
            width, left = local.neighbourhood
            ring = min(n, 2 * max(abs(left), abs(width - 1 - left)) + 1)
            return (composing.local_affine_in_turn([each[0] for each in rules], self.rounds, self.states, ring),)
        steps = [self._formula_of_each_cell(part, own) for part, own in zip(parts, rules, strict=True)]
        cells = composing.affine_cells_in_turn(steps, self.rounds, self.states)
        if local is None:
            return cells
        # A local rule has its weights by offset, and not by cell.
        return tuple(
            Affine(constant, {composing.folded(source - cell, n): weight for source, weight in weights.items()})
            for cell, (constant, weights) in enumerate(cells[: self.period])
        )

    def _formula_of_each_cell(self, part: Part, rules: Sequence[Affine]) -> Sequence[Affine]:
        if part.map.local_rule(part.lattice) is None:
            return rules
        return [affine_at(rules, cell, part.lattice, self.states) for cell in range(part.lattice.n)]


def _check_they_are_alike(steps: Sequence[Map]) -> None:
    first = steps[0]
    for position, step in enumerate(steps, 1):
        if step.states != first.states:
            raise InputError(
                f"step {position} has {step.states} states, but step 1 has {first.states}",
                mend="give " + option("--states") + ", or end each formula with its mod",
            )
        if step.fit.dimensions != first.fit.dimensions:
            raise InputError(
                f"step {position} and step 1 differ in their dimensions", mend="write each step for the same lattice"
            )


def _common_fit(fits: Sequence[Fit]) -> Fit:
    """The lattices that suit every step."""

    def common_multiple(multiples: list[int | None]) -> int | None:
        return lcm(*filter(None, multiples)) if all(multiples) else None

    sizes = [fit.own_size for fit in fits if fit.own_size]
    # Blocks of 4 cells beside 64 equations make 64 cells.
    has_one_size = bool(sizes) and all(max(sizes) % size == 0 for size in set(sizes))
    return Fit(
        dimensions=fits[0].dimensions,
        own_size=max(sizes) if has_one_size else None,
        own_size_is_least=all(fit.own_size_is_least for fit in fits if fit.own_size),
        multiple_on_a_ring=common_multiple([fit.multiple_on_a_ring for fit in fits]),
        multiple_with_ends=common_multiple([fit.multiple_with_ends for fit in fits]),
        sees_the_boundary=any(fit.sees_the_boundary for fit in fits),
    )

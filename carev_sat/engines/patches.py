"""Looking for a collision on a large grid: on a small torus that tiles it, or in a small patch on a plain background.

It never says "reversible".
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import product
from math import prod

from carev_sat.circuits.stencil import Stencil
from carev_sat.engines.interface import Answer, NotApplicable, Options
from carev_sat.model.automaton import Automaton, View
from carev_sat.model.lattice import Lattice
from carev_sat.model.rows.cells import Row, as_row
from carev_sat.model.rows.configuration import Configuration, from_cells
from carev_sat.model.rows.tiling import Tiling
from carev_sat.runtime import costs
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.limits import MAX_SPELLED_CELLS
from carev_sat.runtime.messages import option

_MOST_PATCHES = 2**9
# In wires of a circuit, over all the patches of one shape.
_MOST_WORK = 10**7
_LONGEST_SIDE = 4
_MOST_BACKGROUNDS = 3

Shape = tuple[int, ...]
Collisions = Iterator[tuple[Configuration, Configuration]]


def cost(automaton: Automaton, options: Options) -> float:
    if not automaton.offers(View.STENCIL) or automaton.offers(View.AFFINE):
        raise NotApplicable(
            "the engine patches is for a grid's rule that is not affine", mend="leave " + option("--engine") + " out"
        )
    return costs.A_SMALL_TREE


def decide(automaton: Automaton, deadline: Deadline, options: Options) -> Answer:
    assert automaton.stencil
    collision = next(_collisions(automaton, automaton.stencil, deadline), None)
    if collision is None:
        return Answer(None, reason="no small pattern collides")
    return Answer(False, collision)


def _collisions(automaton: Automaton, stencil: Stencil, deadline: Deadline) -> Collisions:
    """Yields those on tori and then those in patches, each with the fewest cells first."""
    sides = [range(1, min(side, _LONGEST_SIDE) + 1) for side in automaton.lattice.shape]
    shapes = [shape for shape in sorted(product(*sides), key=prod) if automaton.states ** prod(shape) <= _MOST_PATCHES]
    for shape in shapes:
        yield from _on_a_small_torus(automaton, shape, deadline)
    for shape in shapes:
        yield from _in_a_patch(automaton, stencil, shape, deadline)


def _is_quick(small: Automaton) -> bool:
    return small.circuit_size * _MOST_PATCHES <= _MOST_WORK


def _colliding(small: Automaton, rows: Iterable[Row], deadline: Deadline) -> Iterator[tuple[Row, Row]]:
    """Yields each row whose image an earlier row has, after that row."""
    first_with_image: dict[Row, Row] = {}
    for row in deadline.watched(rows):
        earlier = first_with_image.setdefault(small.step(row), row)
        if earlier != row:
            yield earlier, row


def _on_a_small_torus(automaton: Automaton, shape: Shape, deadline: Deadline) -> Collisions:
    """A collision on a torus whose sides divide those of the large one, repeated, is a collision there."""
    whole, states = automaton.lattice.shape, automaton.states
    tiles_the_whole = all(side % short == 0 for side, short in zip(whole, shape, strict=True))
    if not (automaton.boundary.is_ring and tiles_the_whole):
        return
    small = Automaton(automaton.map, automaton.lattice._replace(shape=shape))
    if _is_quick(small):
        rows = (as_row(cells, states) for cells in product(range(states), repeat=small.n))
        for a, b in _colliding(small, rows, deadline):
            yield Tiling((), a, shape, whole), Tiling((), b, shape, whole)


def _in_a_patch(automaton: Automaton, stencil: Stencil, shape: Shape, deadline: Deadline) -> Collisions:
    """With twice the rule's reach around it, a patch cannot tell a small grid from a large one."""
    whole, states = automaton.lattice, automaton.states
    sides = []
    for axis, (side, short) in enumerate(zip(whole.shape, shape, strict=True)):
        margin = 2 * max(abs(neighbour.offsets[axis]) for neighbour in stencil.neighbours)
        sides.append(min(side, short + 2 * margin))
    small = Automaton(automaton.map, whole._replace(shape=tuple(sides)))
    if whole.n > MAX_SPELLED_CELLS or not _is_quick(small):
        return
    for background in range(min(states, _MOST_BACKGROUNDS)):
        patches = product(range(states), repeat=prod(shape))
        patch_of = {_placed(small.lattice, shape, patch, background, states): patch for patch in patches}
        for rows in _colliding(small, patch_of, deadline):
            a, b = (from_cells(_placed(whole, shape, patch_of[row], background, states)) for row in rows)
            yield a, b


def _placed(lattice: Lattice, shape: Shape, patch: tuple[int, ...], background: int, states: int) -> Row:
    """Returns the row that has the patch in the middle of the lattice, and the background everywhere else."""
    cells = [background] * lattice.n
    for position, state in zip(product(*map(range, shape)), patch, strict=True):
        cell = 0
        for coordinate, short, side in zip(position, shape, lattice.shape, strict=True):
            corner = (side - short) // 2
            cell = cell * side + corner + coordinate
        cells[cell] = state
    return as_row(cells, states)

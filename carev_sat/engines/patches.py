"""Looking for a collision on a large grid: on a small torus that tiles it, or in a small patch on a plain background.

It never says "reversible".
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from math import prod

from carev_sat.engines.interface import Answer, NotApplicable, Options
from carev_sat.model.automaton import Automaton
from carev_sat.model.lattice import Lattice
from carev_sat.model.rows.cells import Row, as_row
from carev_sat.model.rows.configuration import Configuration, from_cells
from carev_sat.model.rows.tiling import Tiling
from carev_sat.runtime import costs
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.limits import MAX_SPELLED_CELLS

_MOST_PATCHES, _MOST_WORK = 2**9, 10**7
_LONGEST_SIDE, _MOST_BACKGROUNDS = 4, 3


def cost(automaton: Automaton, options: Options) -> float:
    if automaton.stencil is None or automaton.affine_rules:
        raise NotApplicable("the engine patches is for a grid's rule that is not affine; leave --engine out")
    return costs.A_SMALL_TREE


def decide(automaton: Automaton, deadline: Deadline, options: Options) -> Answer:
    sides = (range(1, min(side, _LONGEST_SIDE) + 1) for side in automaton.lattice.shape)
    shapes = [shape for shape in sorted(product(*sides), key=prod) if automaton.states ** prod(shape) <= _MOST_PATCHES]
    for search in (_on_a_small_torus, _in_a_patch):
        for collision in (each for shape in shapes for each in search(automaton, shape, deadline)):
            return Answer(False, collision)
    return Answer(None, reason="no small pattern collides")


def _is_quick(small: Automaton) -> bool:
    return small.circuit_size * _MOST_PATCHES <= _MOST_WORK


def _colliding(small: Automaton, rows: Iterator[Row], deadline: Deadline) -> Iterator[tuple[Row, Row]]:
    seen: dict[Row, Row] = {}
    for row in deadline.watched(rows):
        if (other := seen.setdefault(small.step(row), row)) != row:
            yield other, row


def _on_a_small_torus(
    automaton: Automaton, shape: tuple[int, ...], deadline: Deadline
) -> Iterator[tuple[Configuration, Configuration]]:
    whole, states = automaton.lattice.shape, automaton.states
    if not automaton.boundary.is_ring or any(side % short for side, short in zip(whole, shape, strict=True)):
        return
    small = Automaton(automaton.map, automaton.lattice._replace(shape=shape))
    if _is_quick(small):
        rows = (as_row(each, states) for each in product(range(states), repeat=small.n))
        for a, b in _colliding(small, rows, deadline):
            yield Tiling((), a, shape, whole), Tiling((), b, shape, whole)


def _in_a_patch(
    automaton: Automaton, shape: tuple[int, ...], deadline: Deadline
) -> Iterator[tuple[Configuration, Configuration]]:
    """With twice the rule's reach around it, a patch cannot tell a small grid from a large one."""
    stencil, whole, states = automaton.stencil, automaton.lattice, automaton.states
    assert stencil
    margins = [2 * max(abs(each.offsets[axis]) for each in stencil.neighbours) for axis in range(len(shape))]
    sides = [min(side, short + 2 * margin) for side, short, margin in zip(whole.shape, shape, margins, strict=True)]
    small = Automaton(automaton.map, whole._replace(shape=tuple(sides)))
    if whole.n > MAX_SPELLED_CELLS or not _is_quick(small):
        return
    for background in range(min(states, _MOST_BACKGROUNDS)):
        patches = product(range(states), repeat=prod(shape))
        patch_of = {_placed(small.lattice, shape, patch, background, states): patch for patch in patches}
        for rows in _colliding(small, iter(patch_of), deadline):
            a, b = (from_cells(_placed(whole, shape, patch_of[row], background, states)) for row in rows)
            yield a, b


def _placed(lattice: Lattice, shape: tuple[int, ...], patch: tuple[int, ...], background: int, states: int) -> Row:
    """With the patch in the middle."""
    cells = [background] * lattice.n
    for position, state in zip(product(*map(range, shape)), patch, strict=True):
        number = 0
        for own, short, side in zip(position, shape, lattice.shape, strict=True):
            number = number * side + own + (side - short) // 2
        cells[number] = state
    return as_row(cells, states)

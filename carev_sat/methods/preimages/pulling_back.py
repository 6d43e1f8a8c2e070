"""Following a collision of one step back through the steps before it, which makes it one of the whole map."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from carev_sat.methods.preimages.choosing import single_predecessor
from carev_sat.model.automaton import Automaton
from carev_sat.model.checks.replay import Collision, treats_all_cells_alike
from carev_sat.model.rows.configuration import Configuration, from_cells, runs_of
from carev_sat.model.rows.tiling import Tiling
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError
from carev_sat.runtime.limits import MAX_SPELLED_CELLS


def pulled_back(earlier: Sequence[Automaton], collision: Collision, deadline: Deadline) -> Collision:
    """The two rows that these steps take to `collision`. The steps should be reversible, so that there are such."""
    a, b = collision
    if earlier and isinstance(a, Tiling) and isinstance(b, Tiling):
        return _tilings_pulled_back(earlier, a, b, deadline)
    # Equal steps are one object, so each is prepared once.
    undoing = cache(lambda step: single_predecessor(step, deadline))
    for step in reversed(earlier):
        is_a_recurrence = not runs_of(b)
        if is_a_recurrence:
            raise UndecidedError("its rows have too long a period to follow back through the steps before it")
        undo = undoing(step)
        a = _found(undo(a))
        b = _found(undo(b))
    return a, b


def _tilings_pulled_back(earlier: Sequence[Automaton], a: Tiling, b: Tiling, deadline: Deadline) -> Collision:
    """A unique predecessor has the symmetry of its image. So if the steps allow it, only the tiles are pulled back."""
    if not treats_all_cells_alike(earlier):
        if a.size > MAX_SPELLED_CELLS:
            raise UndecidedError(f"a step before it needs rows written out, of up to {MAX_SPELLED_CELLS:,} cells")
        return pulled_back(earlier, (from_cells(a.cells()), from_cells(b.cells())), deadline)
    on_the_tile = {step: Automaton(step.map, step.lattice._replace(shape=a.tile_shape)) for step in earlier}
    tiles = from_cells(a.tile), from_cells(b.tile)
    tile_a, tile_b = pulled_back([on_the_tile[step] for step in earlier], tiles, deadline)
    return replace(a, tile=tile_a.cells()), replace(b, tile=tile_b.cells())


def _found(row: Configuration | None) -> Configuration:
    if row is None:
        raise UndecidedError("a row of its collision has no predecessor under a step before it")
    return row

"""Following a collision of one step back through the steps before it, which makes it one of the whole map."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from carev_sat.methods.preimages.choosing import single_predecessor
from carev_sat.model.automaton import Automaton
from carev_sat.model.checks.replay import Collision
from carev_sat.model.rows.configuration import Configuration, from_cells, runs_of
from carev_sat.model.rows.tiling import Tiling
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError
from carev_sat.runtime.limits import MAX_SPELLED_CELLS


def pulled_back(earlier: Sequence[Automaton], collision: Collision, deadline: Deadline) -> Collision:
    """The two rows that these steps take to `collision`."""
    a, b = collision
    if earlier and isinstance(a, Tiling) and isinstance(b, Tiling):
        if not all(step.stencil for step in earlier):
            # Only a stencil treats all cells alike, so any other step must undo the whole row.
            if a.size > MAX_SPELLED_CELLS:
                raise UndecidedError(f"a step before it needs rows written out, of up to {MAX_SPELLED_CELLS:,} cells")
            return pulled_back(earlier, (from_cells(a.cells()), from_cells(b.cells())), deadline)
        # A unique predecessor has the symmetry of its image.
        small = {step: Automaton(step.map, step.lattice._replace(shape=a.tile_shape)) for step in earlier}
        tiles = pulled_back([small[step] for step in earlier], (from_cells(a.tile), from_cells(b.tile)), deadline)
        return replace(a, tile=tiles[0].cells()), replace(b, tile=tiles[1].cells())
    undoing = cache(lambda step: single_predecessor(step, deadline))
    for step in reversed(earlier):
        if not runs_of(b):
            raise UndecidedError("its rows have too long a period to follow back through the steps before it")
        a, b = _found(undoing(step)(a)), _found(undoing(step)(b))
    return a, b


def _found(row: Configuration | None) -> Configuration:
    if row is None:
        raise UndecidedError("a row of its collision has no predecessor under a step before it")
    return row

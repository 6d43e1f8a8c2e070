"""One predecessor of a row in blocks, whatever its length.

Under a repeated block, the set of windows that can have led there soon recurs. So does the walk back through those
sets, which makes the predecessor a few repeated blocks too. `engines/tree/stages.py` explains windows and masks.
"""

from __future__ import annotations

from functools import partial
from math import lcm
from typing import NamedTuple

from carev_sat.engines.level_sets import LevelSets
from carev_sat.engines.tree.stages import Stages
from carev_sat.model.automaton import Automaton
from carev_sat.model.checks.replay import shortened
from carev_sat.model.rows.cells import Row, Run
from carev_sat.model.rows.configuration import Configuration, from_runs, simplified, turned_row
from carev_sat.results.tree import Mask, Node
from carev_sat.runtime.bits import members
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError

_MAX_STORED_WINDOWS = 5 * 10**6


class _FollowedRun(NamedTuple):
    """A run of the image, with the set of windows that each of its cells can read."""

    first_cell: int
    block: Row
    windows: LevelSets


def predecessor(automaton: Automaton, image: Configuration, deadline: Deadline) -> Configuration | None:
    """Some row that maps to `image`, or None if there is none."""
    stages = Stages(automaton)
    # These runs keep the cells at the ends out of every repeated block.
    _, runs = shortened(automaton, image)
    for start, end in zip(stages.root, _last_node(stages, runs, deadline), strict=True):
        # A ring must end as it began. On an open lattice, the start has every window.
        closing = start & end
        if closing:
            followed = _followed(stages, runs, start, deadline)
            row = _walked_back(stages, followed, next(members(closing)), deadline)
            return simplified(turned_row(row, -automaton.wiring.shift))
    return None


def _last_node(stages: Stages, runs: list[Run], deadline: Deadline) -> Node:
    """The node of level n to which the image leads."""
    node = stages.root
    first_cell = 0
    for block, repeats in runs:
        deadline.check()
        if repeats == 1:
            node = stages.read(node, first_cell, block)
        else:
            matrix = stages.read(stages.identity, first_cell, block)
            node = stages.multiply(node, stages.power(matrix, repeats))
        first_cell += len(block) * repeats
    return node


def _followed(stages: Stages, runs: list[Run], start: Mask, deadline: Deadline) -> list[_FollowedRun]:
    """Follows one mask of the root through the image, and keeps what it is at every cell."""
    followed = []
    windows = frozenset(members(start))
    first_cell = 0
    for block, repeats in runs:
        length = len(block) * repeats
        # A block that is not repeated may hold the cells at an end, so none of it may be skipped.
        regular = range(length) if repeats > 1 else range(0)
        levels = LevelSets(windows, regular, lcm(len(block), stages.automaton.period))
        while levels.position < length:
            deadline.check()
            if levels.stored > _MAX_STORED_WINDOWS:
                raise UndecidedError("the predecessor of a long row has too long a period")
            stage = stages.at(first_cell + levels.position)
            output = block[levels.position % len(block)]
            mask = sum(1 << window for window in levels.last)
            levels.push(frozenset(members(stage.follow[output][mask])))
        followed.append(_FollowedRun(first_cell, block, levels))
        windows = levels.last
        first_cell += length
    return followed


def _walked_back(stages: Stages, followed: list[_FollowedRun], window: int, deadline: Deadline) -> Configuration:
    """A row whose windows lie in those sets, and end in `window`."""

    def step_back(first_cell: int, block: Row, place: int, live: frozenset[int], later: int) -> tuple[int, int]:
        """A window of this cell that leads to the window `later`, and the cell's own state in it."""
        deadline.check()
        stage = stages.at(first_cell + place)
        output = block[place % len(block)]
        earlier = next(each for each in stage.before(later) if each in live and stage.outputs[each] == output)
        return earlier, (earlier // stage.own_place) % stage.states

    pieces: list[Run] = []
    for first_cell, block, levels in reversed(followed):
        window, found = levels.walk_back(window, levels.position, partial(step_back, first_cell, block))
        pieces[:0] = [(bytes(cells), repeats) for cells, repeats in found]
    return from_runs(pieces)

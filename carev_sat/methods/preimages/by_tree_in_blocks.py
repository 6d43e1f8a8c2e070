"""One predecessor of a row in blocks, whatever its length.

Under a repeated block, the set of windows that can have led there soon recurs. So does the walk back through those
sets, which makes the predecessor a few repeated blocks too.
"""

from __future__ import annotations

from functools import partial
from math import lcm

from carev_sat.engines.level_sets import LevelSets
from carev_sat.engines.tree.stages import Stages
from carev_sat.model.automaton import Automaton
from carev_sat.model.checks.replay import shortened
from carev_sat.model.rows.cells import Row, Run
from carev_sat.model.rows.configuration import Configuration, from_runs, simplified, turned_row
from carev_sat.runtime.bits import members
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError

_MAX_STORED_WINDOWS = 5 * 10**6


def predecessor(automaton: Automaton, image: Configuration, deadline: Deadline) -> Configuration | None:
    stages, ring = Stages(automaton), automaton.boundary.is_ring
    # These runs keep the cells at the ends out of every repeated block.
    _, runs = shortened(automaton, image)
    ends = stages.root
    first_cell = 0
    for block, repeats in runs:
        deadline.check()
        if repeats == 1:
            ends = stages.read(ends, first_cell, block)
        else:
            ends = stages.multiply(ends, stages.power(stages.read(stages.identity, first_cell, block), repeats))
        first_cell += len(block) * repeats
    for start, end in zip(stages.root, ends, strict=True):
        if closing := end & start if ring else end:
            row = _walked_back(stages, runs, start, next(members(closing)), deadline)
            return simplified(turned_row(row, -automaton.wiring.shift))
    return None


def _walked_back(stages: Stages, runs: list[Run], start: int, window: int, deadline: Deadline) -> Configuration:
    followed, windows, first_cell = [], frozenset(members(start)), 0
    for block, repeats in runs:
        length = len(block) * repeats
        levels = LevelSets(windows, range(length if repeats > 1 else 0), lcm(len(block), stages.automaton.period))
        while levels.position < length:
            deadline.check()
            if levels.stored > _MAX_STORED_WINDOWS:
                raise UndecidedError("the predecessor of a long row has too long a period")
            follow = stages.at(first_cell + levels.position).follow[block[levels.position % len(block)]]
            levels.push(frozenset(members(follow[sum(1 << each for each in levels.last)])))
        followed.append((first_cell, block, levels))
        windows, first_cell = levels.last, first_cell + length

    def step_back(first: int, block: Row, place: int, live: frozenset[int], later: int) -> tuple[int, int]:
        deadline.check()
        stage, output = stages.at(first + place), block[place % len(block)]
        earlier = next(each for each in stage.before(later) if each in live and stage.outputs[each] == output)
        return earlier, earlier // stage.own_place % stage.states

    pieces: list[Run] = []
    for first, block, levels in reversed(followed):
        window, found = levels.walk_back(window, levels.position, partial(step_back, first, block))
        pieces[:0] = [(bytes(cells), repeats) for cells, repeats in found]
    return from_runs(pieces)

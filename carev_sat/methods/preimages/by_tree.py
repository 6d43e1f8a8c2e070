"""The rows that map to a given row, in time and memory linear in n."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate

from carev_sat.engines.tree.stages import Stages
from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.cells import Row, as_row
from carev_sat.model.wiring import turned
from carev_sat.runtime.bits import members
from carev_sat.runtime.deadline import Deadline

_CELLS_BETWEEN_MERGES = 256


class Predecessors:
    def __init__(self, automaton: Automaton, deadline: Deadline) -> None:
        stages = Stages(automaton)
        self._wiring, self._deadline, self._root = automaton.wiring, deadline, stages.root
        self._stages = list(map(stages.at, deadline.watched(range(automaton.n))))

    def of(self, image: Row, most: int) -> Iterator[Row]:
        """Each predecessor in turn. A pass from the left marks the live windows, so the way back has no dead end."""
        follows = self._follows(image)
        for start in self._closing_starts(follows):
            rows = list(accumulate(follows, lambda row, follow: follow[row], initial=start))
            cells = bytearray(len(image))
            branches = [(len(image), window) for window in self._ends(rows[-1] & start)]
            while branches:
                level, window = branches.pop()
                if level < len(image):
                    cells[level] = window // self._stages[level].own_place % self._wiring.states
                for cell in reversed(range(level)):
                    if cell % 4096 == 0:
                        self._deadline.check()
                    stage = self._stages[cell]
                    live = rows[cell] & stage.giving[image[cell]]
                    window, *others = [each for each in stage.before(window) if live >> each & 1]
                    branches += [(cell, other) for other in others]
                    cells[cell] = window // stage.own_place % stage.states
                yield turned(as_row(cells, self._wiring.states), -self._wiring.shift)

    def count(self, image: Row) -> int:
        total, states = 0, self._wiring.states
        for start in self._closing_starts(self._follows(image)):
            ways = dict.fromkeys(members(start), 1)
            for stage, output in zip(self._stages, image, strict=True):
                self._deadline.check()
                ways = {window: count for window, count in ways.items() if stage.outputs[window] == output}
                if stage.moves:
                    at_vertex: defaultdict[int, int] = defaultdict(int)
                    for window, count in ways.items():
                        at_vertex[window % stage.vertices] += count
                    ways = {u * states + state: count for u, count in at_vertex.items() for state in range(states)}
            total += sum(ways.get(window, 0) for window in self._ends(start))
        return total

    def _follows(self, image: Row) -> list[dict[int, int]]:
        return [stage.follow[output] for stage, output in zip(self._stages, image, strict=True)]

    def _ends(self, row: int) -> list[int]:
        """On a ring the last window's new cell is one already placed, so one sibling stands for all."""
        windows = list(members(row))
        return windows[:1] if self._wiring.boundary.is_ring else windows

    def _closing_starts(self, follows: list[dict[int, int]]) -> list[int]:
        """The rows of the root that lead back to themselves. Rows that have merged are followed once."""
        starts_of = {start: [start] for start in self._root}
        for first in range(0, len(follows), _CELLS_BETWEEN_MERGES):
            self._deadline.check()
            stretch = follows[first : first + _CELLS_BETWEEN_MERGES]
            merged: defaultdict[int, list[int]] = defaultdict(list)
            for row, starts in starts_of.items():
                for follow in stretch:
                    row = follow[row]
                if row:
                    merged[row] += starts
            starts_of = merged
        return sorted(start for row, starts in starts_of.items() for start in starts if row & start)

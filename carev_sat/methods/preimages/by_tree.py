"""The rows that map to a given row, in time and memory linear in n.

The row picks one branch of the reachability tree. Going down that branch gives, for each cell, the mask of the windows
that it can read. `engines/tree/stages.py` explains these words. A predecessor is then a choice of one window from each
mask, such that each leads to the next.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate

from carev_sat.engines.tree.stages import Stages
from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.cells import Row, as_row
from carev_sat.model.wiring import turned
from carev_sat.results.tree import Mask
from carev_sat.runtime.bits import members
from carev_sat.runtime.deadline import Deadline

_CELLS_BETWEEN_MERGES = 256
_CELLS_BETWEEN_CLOCK_CHECKS = 4096

# For each cell, what its output makes of a mask.
Branch = list[dict[Mask, Mask]]


class Predecessors:
    def __init__(self, automaton: Automaton, deadline: Deadline) -> None:
        stages = Stages(automaton)
        self._wiring = automaton.wiring
        self._deadline = deadline
        self._root = stages.root
        self._stages = list(map(stages.at, deadline.watched(range(automaton.n))))

    def of(self, image: Row, most: int) -> Iterator[Row]:
        """Each predecessor in turn."""
        branch = self._branch(image)
        for start in self._closing_starts(branch):
            masks = list(accumulate(branch, lambda mask, follow: follow[mask], initial=start))
            yield from self._walks_back(image, masks, self._last_windows(masks[-1] & start))

    def count(self, image: Row) -> int:
        """The number of predecessors. It carries a count of walks for each window along the row, and lists none."""
        states = self._wiring.states
        total = 0
        for start in self._closing_starts(self._branch(image)):
            walks = dict.fromkeys(members(start), 1)
            for stage, output in zip(self._stages, image, strict=True):
                self._deadline.check()
                walks = {window: count for window, count in walks.items() if stage.outputs[window] == output}
                if stage.moves:
                    # The first cell drops out, and the cell that enters can have any state.
                    at_vertex: defaultdict[int, int] = defaultdict(int)
                    for window, count in walks.items():
                        at_vertex[window % stage.vertices] += count
                    walks = {
                        vertex * states + state: count for vertex, count in at_vertex.items() for state in range(states)
                    }
            total += sum(walks.get(window, 0) for window in self._last_windows(start))
        return total

    def _walks_back(self, image: Row, masks: list[Mask], last_windows: list[int]) -> Iterator[Row]:
        """The rows whose windows lie in these masks, found depth first from the right end.

        Each window of a mask was reached from the mask before it, so the way back has no dead end.
        """
        n, states = len(image), self._wiring.states
        cells = bytearray(n)
        # The choices that are still to be tried: a cell and its window. The cells to its right keep their states.
        untried = [(n, window) for window in last_windows]
        while untried:
            level, window = untried.pop()
            if level < n:
                cells[level] = (window // self._stages[level].own_place) % states
            for cell in reversed(range(level)):
                if cell % _CELLS_BETWEEN_CLOCK_CHECKS == 0:
                    self._deadline.check()
                stage = self._stages[cell]
                live = masks[cell] & stage.giving[image[cell]]
                window, *others = [each for each in stage.before(window) if (live >> each) & 1]
                untried += [(cell, other) for other in others]
                cells[cell] = (window // stage.own_place) % states
            yield turned(as_row(cells, states), -self._wiring.shift)

    def _branch(self, image: Row) -> Branch:
        return [stage.follow[output] for stage, output in zip(self._stages, image, strict=True)]

    def _last_windows(self, mask: Mask) -> list[int]:
        """The windows of level n at which different predecessors end.

        On a ring the mask is a sibling set, and their last cell is one that is already placed. So one stands for all.
        """
        windows = list(members(mask))
        if self._wiring.boundary.is_ring:
            return windows[:1]
        return windows

    def _closing_starts(self, branch: Branch) -> list[Mask]:
        """The masks of the root that the branch leads back to themselves. Masks that have merged are followed once."""
        starts_of = {start: [start] for start in self._root}
        for first in range(0, len(branch), _CELLS_BETWEEN_MERGES):
            self._deadline.check()
            stretch = branch[first : first + _CELLS_BETWEEN_MERGES]
            merged: defaultdict[Mask, list[Mask]] = defaultdict(list)
            for mask, starts in starts_of.items():
                for follow in stretch:
                    mask = follow[mask]
                if mask:
                    merged[mask] += starts
            starts_of = merged
        return sorted(start for mask, starts in starts_of.items() for start in starts if mask & start)

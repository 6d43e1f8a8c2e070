"""A sequence of sets, each made from the one before, followed to any length.

Where the steps repeat with a period, so do the sets in the end. Once one recurs, whole laps
are skipped, so a length of 10^18 costs no more than the first lap.
"""

from collections.abc import Callable
from typing import TypeVar

Symbol = TypeVar("Symbol")


class LevelSets:
    def __init__(self, start: frozenset[int], regular: range, period: int) -> None:
        """The steps from the positions in `regular` depend only on the position mod `period`."""
        self.position = 0
        self.last = start
        self.lap = range(0)
        self.stored = len(start)
        self._regular, self._period = regular, period
        self._sets = [start]
        self._shared = {start: start}
        self._first_at: dict[frozenset[int], int] = {}
        # How many positions of whole laps were passed over. Sets are stored only for the others.
        self._skipped = 0
        self._look_for_lap()

    def push(self, following: frozenset[int]) -> None:
        if following not in self._shared:
            self.stored += len(following)
        self.last = self._shared.setdefault(following, following)
        self._sets.append(self.last)
        self.position += 1
        if not self.lap:
            self._look_for_lap()

    def at(self, position: int) -> frozenset[int]:
        if position >= self.lap.stop + self._skipped:
            return self._sets[position - self._skipped]
        if position >= self.lap.stop:
            return self._sets[self.lap[(position - self.lap.start) % len(self.lap)]]
        return self._sets[position]

    def walk_back(
        self, item: int, position: int, step_back: Callable[[int, frozenset[int], int], tuple[int, Symbol]]
    ) -> tuple[int, list[tuple[list[Symbol], int]]]:
        """The start of a walk that has `item` at `position`, and its symbols as repeated blocks.

        `step_back(i, the set at i, the item at i + 1)` gives an item of that set and the step's symbol.
        """
        runs: list[tuple[list[Symbol], int]] = []
        symbols: list[Symbol] = []
        met_at: dict[int, int] = {}
        periodic = range(self.lap.start, self.lap.stop + self._skipped + 1, len(self.lap) or 1)
        while position:
            # If the walk meets one item at two starts of a lap, the stretch between them can be repeated.
            if self.lap and not runs and position in periodic:
                if item in met_at:
                    span = met_at[item] - position
                    more = (position - self.lap.start) // span
                    runs = [(symbols[-span:][::-1], 1 + more), (symbols[:-span][::-1], 1)]
                    symbols = []
                    position -= more * span
                    continue
                met_at[item] = position
            position -= 1
            item, symbol = step_back(position, self.at(position), item)
            symbols.append(symbol)
        return item, [(symbols[::-1], 1), *runs]

    def _look_for_lap(self) -> None:
        if self.position in self._regular and self.position % self._period == 0:
            self.lap = range(self._first_at.setdefault(self.last, self.position), self.position)
            if self.lap:
                self._skipped = (self._regular.stop - self.position) // len(self.lap) * len(self.lap)
                self.position += self._skipped
            else:
                self.lap = range(0)

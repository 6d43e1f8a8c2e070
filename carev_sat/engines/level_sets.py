"""A sequence of sets, each made from the one before, followed to any length.

Where the steps repeat with a period, so do the sets in the end. The stretch from a set to its first recurrence is a
*lap*. Once one is known, as many whole laps as fit are skipped, so a length of 10^18 costs no more than two laps.

For example, if the sets run A B C D B over 100 steps, the lap is the positions 1 to 3. The push of the second B moves
from position 4 straight to position 100, which is 32 laps further and has B again.
"""

from collections.abc import Callable
from typing import TypeVar

Symbol = TypeVar("Symbol")


class LevelSets:
    """The caller computes each set from `last` and pushes it, until `position` is far enough.

    Attributes:
        position: The position of the last set. A push can move it on by many laps.
        last: The set at that position.
        lap: The positions of the first lap, or an empty range until one is known.
        stored: How many items the distinct sets hold in all, which measures the memory in use.
    """

    def __init__(self, start: frozenset[int], regular: range, period: int) -> None:
        """The steps from the positions in `regular` must depend only on the position mod `period`."""
        self.position = 0
        self.last = start
        self.lap = range(0)
        self.stored = len(start)
        self._regular = regular
        self._period = period
        # The set of each position that was not skipped. Equal sets are one object.
        self._sets = [start]
        self._distinct = {start: start}
        # Where each set first stood at the start of a period.
        self._first_at: dict[frozenset[int], int] = {}
        # How many positions were passed over, right after the first lap.
        self._skipped = 0
        self._look_for_lap()

    def push(self, following: frozenset[int]) -> None:
        """Adds the set of the next position, and skips ahead if that completes the first lap."""
        if following not in self._distinct:
            self.stored += len(following)
        self.last = self._distinct.setdefault(following, following)
        self._sets.append(self.last)
        self.position += 1
        if not self.lap:
            self._look_for_lap()

    def at(self, position: int) -> frozenset[int]:
        """The set at any position up to the present one, even if it was skipped."""
        if position >= self.lap.stop + self._skipped:
            return self._sets[position - self._skipped]
        if position >= self.lap.stop:
            place_in_the_lap = (position - self.lap.start) % len(self.lap)
            return self._sets[self.lap.start + place_in_the_lap]
        return self._sets[position]

    def walk_back(
        self, item: int, position: int, step_back: Callable[[int, frozenset[int], int], tuple[int, Symbol]]
    ) -> tuple[int, list[tuple[list[Symbol], int]]]:
        """Follows `item` back from `position` to position 0.

        `step_back(i, the set at i, the item at i + 1)` gives an item of that set and the symbol of the step between.
        The result is the item at position 0, and all the symbols from there on, as blocks with their repeats.

        If the walk has the same item at the starts of two laps, the stretch between them is a loop. It is then repeated
        as often as it fits, so the skipped laps are not walked through.
        """
        # The symbols met so far, the latest position first.
        backwards: list[Symbol] = []
        from_the_loop_on: list[tuple[list[Symbol], int]] = []
        lap_starts = self._lap_starts()
        met_at: dict[int, int] = {}
        while position:
            if not from_the_loop_on and position in lap_starts:
                if item in met_at:
                    length = met_at[item] - position
                    loop, after_the_loop = backwards[-length:], backwards[:-length]
                    further_repeats = (position - self.lap.start) // length
                    from_the_loop_on = [(loop[::-1], 1 + further_repeats), (after_the_loop[::-1], 1)]
                    backwards = []
                    position -= further_repeats * length
                    continue
                met_at[item] = position
            position -= 1
            item, symbol = step_back(position, self.at(position), item)
            backwards.append(symbol)
        return item, [(backwards[::-1], 1), *from_the_loop_on]

    def _lap_starts(self) -> range:
        """The start of the first lap, and the end of it and of each skipped one. All these have the same set."""
        if not self.lap:
            return range(0)
        return range(self.lap.start, self.lap.stop + self._skipped + 1, len(self.lap))

    def _look_for_lap(self) -> None:
        if self.position not in self._regular or self.position % self._period != 0:
            return
        first = self._first_at.setdefault(self.last, self.position)
        if first == self.position:
            return
        self.lap = range(first, self.position)
        whole_laps_left = (self._regular.stop - self.position) // len(self.lap)
        self._skipped = whole_laps_left * len(self.lap)
        self.position += self._skipped

"""Permute a cell's state where a pattern surrounds it. If the rule never changes the pattern, it can be undone."""

import numpy as np

from carev_sat.kernels.jit import Array
from carev_sat.methods.generate.construction import Construction, Window

# These only set the mixture of tables. Each choice gives some that are reversible.
_CHANCE_OF_CLASSES = 0.7
_CHANCE_OF_MANY_CLASSES = 0.3
_CHANCE_OF_EVEN_CLASSES = 0.6
_CHANCE_OF_TURNING = 0.5
_PATTERN_COUNTS = (1, 1, 1, 2, 3)
_CHANCES_TO_IGNORE_A_CELL = (0, 0, 0.2, 0.4)
_CHANCES_OF_AN_ODD_STATE = (0.15, 1)


class Search(Construction):
    def layer(self, window: Window) -> Array:
        own = window.own if window.permutive is None else window.permutive
        if window.states > 2 and self.rng.random() < _CHANCE_OF_CLASSES:
            return self._within_classes(window, own)
        return self._by_landscapes(window, own)

    def _within_classes(self, window: Window, own: int) -> Array:
        """Each state stays in its class, so the neighbours' classes can steer it at any size and boundary."""
        states, cells = window.states, window.cells()
        most = states - 1 if self.rng.random() < _CHANCE_OF_MANY_CLASSES else max(2, states // 2)
        count = self.rng.randint(2, most)
        if self.rng.random() < _CHANCE_OF_EVEN_CLASSES:
            classes = np.sort(np.arange(states) % count)
        else:
            classes = np.sort(self.draws.integers(0, count, states))
        # For each entry, the classes of the other cells, as one number.
        classes_seen = classes[cells]
        classes_seen[own] = 0
        around = np.ravel_multi_index(tuple(classes_seen), (count,) * window.width)
        # Sorting the states by their class plus a key below 1 permutes each class within itself.
        keys = self.draws.random((count**window.width, states))
        if self.rng.random() < _CHANCE_OF_TURNING:
            # Turning each class by the sum of the neighbours' classes makes the most of each change.
            sums = np.indices((count,) * window.width).sum(axis=0).reshape(-1, 1)
            sizes = np.bincount(classes)[classes]
            keys = (np.arange(states) + sums) % sizes / sizes
        return np.asarray(np.argsort(classes + keys, axis=1)[around, cells[own]])

    def _by_landscapes(self, window: Window, own: int) -> Array:
        """Some of these patterns are never changed, and some are changed only in ways that can be undone."""
        cells, rng = window.cells(), self.rng
        matches = np.zeros(cells.shape[1], np.bool_)
        chance_to_ignore = rng.choice(_CHANCES_TO_IGNORE_A_CELL)
        for _ in range(rng.choice(_PATTERN_COUNTS)):
            seen = [cell for cell in range(window.width) if cell != own and rng.random() >= chance_to_ignore]
            matches |= np.equal(cells[seen].T, self._pattern(window.states, len(seen))).all(axis=1)
        moved = self.draws.permutation(window.states) if window.states > 2 else np.array([1, 0])
        return np.asarray(np.where(matches, moved[cells[own]], cells[own]))

    def _pattern(self, states: int, length: int) -> list[int]:
        """Random states, which half of the time are nearly all the same."""
        rng = self.rng
        usual = rng.randrange(states)
        rare = rng.randrange(states)
        chance_of_odd = rng.choice(_CHANCES_OF_AN_ODD_STATE)
        pattern = []
        for _ in range(length):
            if rng.random() < chance_of_odd:
                pattern.append(rng.choice([rare, rng.randrange(states)]))
            else:
                pattern.append(usual)
        return pattern

"""Permute a cell's state where a pattern surrounds it. If the rule never changes the pattern, it can be undone."""

import numpy as np

from carev_sat.kernels.jit import Array
from carev_sat.methods.generate.construction import Construction, Window


class Search(Construction):
    def layer(self, window: Window) -> Array:
        own = window.own if window.permutive is None else window.permutive
        by_classes = window.states > 2 and self.rng.random() < 0.7
        return (self._within_classes if by_classes else self._by_landscapes)(window, own)

    def _within_classes(self, window: Window, own: int) -> Array:
        """Each state stays in its class, so the neighbours' classes can steer it at any size and boundary."""
        states, cells = window.states, window.cells()
        count = self.rng.randint(2, states - 1 if self.rng.random() < 0.3 else max(2, states // 2))
        classes = np.sort(
            np.arange(states) % count if self.rng.random() < 0.6 else self.draws.integers(0, count, states)
        )
        around = np.ravel_multi_index(
            tuple(classes[cells] * (np.arange(window.width) != own)[:, None]), (count,) * window.width
        )
        keys = self.draws.random((count**window.width, states))
        if self.rng.random() < 0.5:
            # Turning each class by the sum of the neighbours' classes makes the most of each change.
            sums = np.indices((count,) * window.width).sum(axis=0).reshape(-1, 1)
            sizes = np.bincount(classes)[classes]
            keys = (np.arange(states) + sums) % sizes / sizes
        return np.asarray(np.argsort(classes + keys, axis=1)[around, cells[own]])

    def _by_landscapes(self, window: Window, own: int) -> Array:
        """Some of these patterns are never changed, and some are changed only in ways that can be undone."""
        states, cells, rng = window.states, window.cells(), self.rng
        matches, loose = np.zeros(cells.shape[1], np.bool_), rng.choice([0, 0, 0.2, 0.4])
        for _ in range(rng.choice([1, 1, 1, 2, 3])):
            seen = [cell for cell in range(window.width) if cell != own and rng.random() >= loose]
            usual, rare, odd = rng.randrange(states), rng.randrange(states), rng.choice([0.15, 1])
            pattern = [rng.choice([rare, rng.randrange(states)]) if rng.random() < odd else usual for _ in seen]
            matches |= np.equal(cells[seen].T, pattern).all(axis=1)
        moved = self.draws.permutation(states) if states > 2 else np.array([1, 0])
        return np.asarray(np.where(matches, moved[cells[own]], cells[own]))

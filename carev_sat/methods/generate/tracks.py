"""Split a state into tracks, and move them apart. On a ring that is reversible at every size."""

import numpy as np

from carev_sat.kernels.jit import Array
from carev_sat.methods.generate.construction import Construction, Window

_CHANCE_OF_STEERING = 0.5
_CHANCE_OF_A_LINEAR_TERM = 0.5


class Search(Construction):
    def layer(self, window: Window) -> Array:
        """A state is a number in mixed radix. Each digit is a track, which is copied from one cell of the window."""
        cells, rng = window.cells(), self.rng
        sizes = self._track_sizes(window.states)
        # The ends come first, so that the rule is as wide as its window.
        shuffled_cells = rng.sample(range(window.width), window.width)
        sources = [0, window.width - 1, *shuffled_cells, *shuffled_cells][: len(sizes)]
        rng.shuffle(sources)
        table = np.zeros(cells.shape[1], np.int64)
        place = 1
        for size, source in zip(sizes, sources, strict=True):
            track = cells[source] // place % size
            if rng.random() < _CHANCE_OF_STEERING and not self.request.number_conserving:
                # A track may take any function of those before it, or of its own neighbours if its size allows.
                track = track + self._steering(cells % place, place, size)
                track = track + self._own_steering(cells // place % size, size)
            table += track % size * place
            place *= size
        return table

    def _track_sizes(self, states: int) -> list[int]:
        """The factors of one random way to write `states` as a product."""
        sizes = []
        rest = states
        while rest > 1:
            divisors = [k for k in range(2, rest) if rest % k == 0]
            sizes.append(self.rng.choice(divisors or [rest]))
            rest //= sizes[-1]
        return sizes

    def _steering(self, earlier: Array, values: int, size: int) -> Array:
        """A random function of the earlier tracks of all cells, which together have so many `values` in a cell."""
        index = np.ravel_multi_index(tuple(earlier), (values,) * len(earlier))
        return np.asarray(self.draws.integers(0, size, values ** len(earlier))[index])

    def _own_steering(self, track: Array, size: int) -> Array | int:
        """A random linear function of the track itself, or 0. That is reversible only at some sizes."""
        is_wanted = not self.request.all_sizes and self.rng.random() < _CHANCE_OF_A_LINEAR_TERM
        # They are drawn even where they go unused, since what a seed gives depends on that.
        weights = self.draws.integers(0, size, len(track))
        if not is_wanted:
            return 0
        return np.asarray(weights @ track)

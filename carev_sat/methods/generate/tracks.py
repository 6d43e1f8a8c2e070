"""Split a state into tracks, and move them apart. On a ring that is reversible at every size."""

import numpy as np

from carev_sat.kernels.jit import Array
from carev_sat.methods.generate.construction import Construction, Window


class Search(Construction):
    def layer(self, window: Window) -> Array:
        cells, rng, sizes, rest = window.cells(), self.rng, [], window.states
        while rest > 1:
            sizes.append(rng.choice([k for k in range(2, rest) if rest % k == 0] or [rest]))
            rest //= sizes[-1]
        # The ends come first, so that the rule is as wide as its window.
        sources = [0, window.width - 1, *rng.sample(range(window.width), window.width) * 2][: len(sizes)]
        rng.shuffle(sources)
        place, table = 1, np.zeros(cells.shape[1], np.int64)
        for size, source in zip(sizes, sources, strict=True):
            track = cells[source] // place % size
            if rng.random() < 0.5 and not self.request.number_conserving:
                # A track may take any function of those before it, or of its own neighbours if its size allows.
                track = (
                    track + self._steering(cells % place, place, size) + self._own_steering(cells // place % size, size)
                )
            table += track % size * place
            place *= size
        return table

    def _steering(self, earlier: Array, values: int, size: int) -> Array:
        index = np.ravel_multi_index(tuple(earlier), (values,) * len(earlier))
        return np.asarray(self.draws.integers(0, size, values ** len(earlier))[index])

    def _own_steering(self, track: Array, size: int) -> Array:
        linear = not self.request.all_sizes and self.rng.random() < 0.5
        return np.asarray(self.draws.integers(0, size, len(track)) @ track * linear)

"""On a ring no longer than the neighbourhood, any permutation of the necklaces, each turned at will, is a rule."""

from collections import defaultdict
from itertools import product

import numpy as np

from carev_sat.methods.generate import effort
from carev_sat.methods.generate.method import Context, Method
from carev_sat.methods.generate.request import size_label

_ENTRIES_AN_ATTEMPT = 2**16


class Search(Method):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        wiring = self.request.largest_lattice
        self._draws = np.random.default_rng(self.rng.getrandbits(64))
        self.promised = {size_label(wiring.n)}
        by_period = defaultdict(list)
        for row in map(bytes, product(range(wiring.states), repeat=wiring.n)):
            turns = {row[cut:] + row[:cut] for cut in range(wiring.n)}
            if row == min(turns):
                period = len(turns)
                by_period[period].append((list(row[:period]), wiring.entries_read(row)[:period]))
        # For each period: one period of each necklace's cells, and the entries that those read.
        self._necklaces = [np.array(each).swapaxes(0, 1) for each in by_period.values()]

    def attempt(self, known: set[bytes]) -> list[bytes]:
        draws = self._draws
        count = _ENTRIES_AN_ATTEMPT // self.request.entries
        # The entries that no row of the ring reads keep these outputs.
        tables = draws.integers(0, self.request.shape.states, (count, self.request.entries), np.uint8)
        for fix in self.request.fixes:
            tables[:, list(fix.entries)] = fix.state
        for cells, entries in self._necklaces:
            necklaces, period = cells.shape
            images = draws.random((count, necklaces, 1)).argsort(axis=1)
            turns = draws.integers(0, period, images.shape)
            tables[:, entries] = cells[images, (np.arange(period) + turns) % period]
        self.effort += effort.AN_ATTEMPT_ON_NECKLACES
        return self.sifted(tables, most=self.enough)

"""The census's search, in a random order. It finds rules with no known structure, and in a small space all of them."""

from itertools import permutations

import numpy as np

from carev_sat.kernels.jit import Array
from carev_sat.methods.generate.method import Context, Method
from carev_sat.methods.generate.request import size_label
from carev_sat.methods.searches.propagating.layout import UNSET
from carev_sat.methods.searches.propagating.setup import Explored, search_for
from carev_sat.runtime import costs
from carev_sat.runtime.threads import interruptibly

# The work of an attempt starts short, and doubles every so many attempts until it is long.
_SHORT_WORK = 2**15
_LONG_WORK = 2**20
_ATTEMPTS_FOR_A_DOUBLING = 16
_WORK_FOR_A_CALL = 5000
_TABLES_AN_ATTEMPT = 5000
_MOST_PENDING = 10**5


class Search(Method):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        request = self.request
        self._search = search_for(request.largest_lattice, request.strategy, symmetric=False)
        self.promised = {request.strategy_label, *request.fix_labels}
        if self._search.exact:
            self.promised.add(size_label(None))
        # The search names outputs in the order of their use, so the fixed ones come first.
        fixed = list(dict.fromkeys(fix.state for fix in request.fixes))
        start = bytearray([UNSET]) * request.entries
        for fix in request.fixes:
            for entry in fix.entries:
                start[entry] = fixed.index(fix.state)
        others = [state for state in range(request.shape.states) if state not in fixed]
        # Each way to turn those names back into states.
        self._namings = np.array([[*fixed, *rest] for rest in permutations(others)], np.uint8)
        self._pending = [bytes(start)]
        self._attempts = 0

    @property
    def finished(self) -> bool:
        return not self._pending

    def attempt(self, known: set[bytes]) -> list[bytes]:
        self._attempts += 1
        sieve = self.context.sieve
        # These two tests hold for all namings of the outputs or for none, so they come first.
        tables = sieve.mixing_enough(self._next_tables(), self.promised)
        tables = sieve.reversible_as_asked(tables, self.promised)
        tables = self._namings[:, tables].reshape(-1, self.request.entries)
        order = np.random.default_rng(self.rng.getrandbits(64)).permutation(len(tables))
        if not self.context.exhaustive:
            tables = tables[order]
        return self.sifted(tables, reversible=True)

    def _next_tables(self) -> Array:
        """What the search finds with the work of one attempt."""
        in_order = self.context.exhaustive or len(self._pending) > _MOST_PENDING
        budget = _LONG_WORK
        if not in_order:
            # Short dives spread over the whole space first.
            doublings = self._attempts // _ATTEMPTS_FOR_A_DOUBLING
            budget = min(_SHORT_WORK << doublings, _LONG_WORK)
        most = max(1, _TABLES_AN_ATTEMPT // len(self._namings))
        found: list[Array] = []
        work = 0
        while self._pending and work < budget and sum(map(len, found)) < most:
            explored = self._explored(self.take_one(self._pending, in_order), budget - work, most)
            self._pending += explored.rest[::-1]
            found.append(explored.tables)
            work += explored.work + _WORK_FOR_A_CALL
        self.effort += work * costs.A_UNIT_OF_PROPAGATION
        return np.concatenate(found)

    def _explored(self, prefix: bytes, budget: int, most: int) -> Explored:
        return interruptibly(lambda own: self._search.explore(prefix, budget, own.stop_flag, most), self.deadline)

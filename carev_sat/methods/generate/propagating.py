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

_SHORT_WORK, _LONG_WORK = 2**15, 2**20
_WORK_FOR_A_CALL = 5000
_TABLES_AN_ATTEMPT, _MOST_PENDING = 5000, 10**5


class Search(Method):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        request = self.request
        self._search = search_for(
            request.wiring(0 if request.all_sizes else request.sizes[-1]), request.strategy, False
        )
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
        self._namings = np.array([[*fixed, *rest] for rest in permutations(others)], np.uint8)
        self._pending, self._attempts = [bytes(start)], 0

    @property
    def finished(self) -> bool:
        return not self._pending

    def attempt(self, known: set[bytes]) -> list[bytes]:
        self._attempts += 1
        in_order = self.context.exhaustive or len(self._pending) > _MOST_PENDING
        # Short dives spread over the whole space first.
        budget = min(_SHORT_WORK << self._attempts // 16, _LONG_WORK) if not in_order else _LONG_WORK
        most, found, work = max(1, _TABLES_AN_ATTEMPT // len(self._namings)), list[Array](), 0
        while self._pending and work < budget and sum(map(len, found)) < most:
            prefix = self._pending.pop(-1 if in_order else self.rng.randrange(len(self._pending)))
            explored = self._explored(prefix, budget - work, most)
            self._pending += explored.rest[::-1]
            found.append(explored.tables)
            work += explored.work + _WORK_FOR_A_CALL
        self.effort += work * costs.A_UNIT_OF_PROPAGATION
        sieve = self.context.sieve
        tables = sieve.mixing_enough(np.concatenate(found), self.promised)
        tables = sieve.reversible_as_asked(tables, self.promised)
        tables = self._namings[:, tables].reshape(-1, self.request.entries)
        order = np.random.default_rng(self.rng.getrandbits(64)).permutation(len(tables))
        return self.sifted(tables if self.context.exhaustive else tables[order], reversible=True)

    def _explored(self, prefix: bytes, budget: int, most: int) -> Explored:
        return interruptibly(lambda own: self._search.explore(prefix, budget, own.stop_flag, most), self.deadline)

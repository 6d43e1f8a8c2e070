"""The paper's method: random rules of the strategy. With few states, nothing is quicker."""

import numpy as np

from carev_sat.methods.census.job import Job
from carev_sat.methods.census.pieces import samples
from carev_sat.methods.generate import effort
from carev_sat.methods.generate.method import Context, Method

_ENTRIES_AN_ATTEMPT = 2**18
# Where no verdict is asked for, nearly every table will do, so it draws only a few more than are needed.
_MOST_UNVERIFIED = 1000
_SPARE_TABLES = 16
# So many tables are decided first, to see whether reversible ones are rare.
_TRIAL = 16


class Search(Method):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.promised = {self.request.strategy_label}

    def attempt(self, known: set[bytes]) -> list[bytes]:
        space = self._space()
        tables = samples(Job(self.request.shape, space, seed=self.rng.getrandbits(64)), 0, self._count())
        if space == "any":
            for fix in self.request.fixes:
                tables[:, np.array(fix.entries)] = fix.state
        self.effort += effort.A_PASS * tables.size
        # Where few are reversible, that is the quickest test. It is the slowest on those that pass.
        sieve = self.context.sieve
        if len(sieve.reversible_as_asked(tables[:_TRIAL])) > _TRIAL // 4:
            return self.sifted(tables, most=self.enough)
        return self.sifted(sieve.reversible_as_asked(tables), reversible=True, most=self.enough)

    def _space(self) -> str:
        """The tables to draw from in this attempt: those of a strategy, the balanced ones, or any."""
        request = self.request
        if request.strategy != "any":
            return request.strategy
        must_balance = request.all_sizes or max(request.sizes, default=0) >= request.shape.width
        widest = "balanced" if must_balance else "any"
        return self.rng.choice(["I", "II", widest])

    def _count(self) -> int:
        if self.request.wants_reversible:
            return _ENTRIES_AN_ATTEMPT // self.request.entries
        return min(self.enough or _MOST_UNVERIFIED, _MOST_UNVERIFIED) + _SPARE_TABLES

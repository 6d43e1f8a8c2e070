"""The paper's method: random rules of the strategy. With few states, nothing is quicker."""

import numpy as np

from carev_sat.methods.census.job import Job
from carev_sat.methods.census.pieces import samples
from carev_sat.methods.generate import effort
from carev_sat.methods.generate.method import Context, Method

_ENTRIES_AN_ATTEMPT, _TRIAL = 2**18, 16


class Search(Method):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.promised = {self.request.strategy_label}

    def attempt(self, known: set[bytes]) -> list[bytes]:
        request = self.request
        must_balance = request.all_sizes or max(request.sizes, default=0) >= request.shape.width
        space = (
            request.strategy
            if request.strategy != "any"
            else self.rng.choice(["I", "II", "balanced" if must_balance else "any"])
        )
        count = (
            _ENTRIES_AN_ATTEMPT // request.entries if request.wants_reversible else min(self.enough or 1000, 1000) + 16
        )
        tables = samples(Job(request.shape, space, seed=self.rng.getrandbits(64)), 0, count)
        for fix in request.fixes if space == "any" else ():
            tables[:, np.array(fix.entries)] = fix.state
        self.effort += effort.A_PASS * tables.size
        # Where few are reversible, that is the quickest test. It is the slowest on those that pass.
        sieve = self.context.sieve
        if len(sieve.reversible_as_asked(tables[:_TRIAL])) > _TRIAL // 4:
            return self.sifted(tables, most=self.enough)
        return self.sifted(sieve.reversible_as_asked(tables), reversible=True, most=self.enough)

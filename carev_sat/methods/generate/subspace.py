"""Going through a small space: the tables that conserve the number, or have a low degree, or all of a few."""

from collections.abc import Iterator
from functools import partial
from math import comb

import numpy as np

from carev_sat.kernels.jit import Array
from carev_sat.methods.generate import effort
from carev_sat.methods.generate.method import Context, Method
from carev_sat.methods.generate.request import NUMBER_CONSERVING
from carev_sat.methods.searches.conserving.setup import search_for
from carev_sat.methods.searches.propagating.setup import Explored
from carev_sat.runtime import costs
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.threads import interruptibly

_ENTRIES_AN_ATTEMPT = 2**18
# The work of one attempt of the search over flows, when some rules are wanted and when all are.
_SHORT_WORK = 2**15
_LONG_WORK = 2**22


class Search(Method):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._draws = np.random.default_rng(self.rng.getrandbits(64))
        self._at_once = _ENTRIES_AN_ATTEMPT // self.request.entries
        if self.request.number_conserving:
            self._batches = self._conserving()
            self.promised = {NUMBER_CONSERVING}
        elif self.request.has_few_tables:
            self._batches = self._sums(*self._free())
            if self.request.strategy != "III":
                self.promised = set(self.request.fix_labels)
        else:
            self._batches = self._sums(*self._of_low_degree())
            self.promised = {self.request.degree_label}
        self._finished = False

    @property
    def finished(self) -> bool:
        return self._finished

    def attempt(self, known: set[bytes]) -> list[bytes]:
        tables = next(self._batches, None)
        self._finished = tables is None
        if tables is None:
            return []
        self.effort += effort.AN_ATTEMPT + effort.A_LONGER_PASS * tables.size
        return self.sifted(self.context.sieve.reversible_as_asked(tables), reversible=True)

    def _free(self) -> tuple[Array, Array]:
        """The origin and the basis of the tables with the fixed outputs, or of those that ignore the last cell."""
        request = self.request
        origin = np.zeros(request.entries, np.uint8)
        units = np.eye(request.entries, dtype=np.int64)
        if request.strategy == "III":
            return origin, units.reshape(-1, request.shape.states, request.entries).sum(axis=1)
        fixed = request.fixed_outputs
        origin[list(fixed)] = list(fixed.values())
        return origin, np.delete(units, list(fixed), axis=0)

    def _of_low_degree(self) -> tuple[Array, Array]:
        """The origin and the basis of the tables of low degree: products of a binomial coefficient for each cell."""
        states = self.request.shape.states
        words = self.context.sieve.words
        orders = words[words.sum(axis=1) <= self.request.max_degree]
        binomials = np.array([[comb(x, k) % states for k in range(states)] for x in range(states)])
        basis = binomials[words[None], orders[:, None]].prod(axis=2) % states
        return np.zeros(len(words), np.uint8), basis

    def _sums(self, origin: Array, basis: Array) -> Iterator[Array]:
        """Batches of `origin` plus each combination of `basis`, in a mixed order."""
        states = self.request.shape.states
        basis = basis[self._draws.permutation(len(basis))]
        # The first few vectors span one batch, and each combination of the others moves that batch.
        batch = origin[None]
        while len(basis) and len(batch) * states <= self._at_once:
            batch = np.concatenate([(batch + state * basis[0]) % states for state in range(states)]).astype(np.uint8)
            basis = basis[1:]
        total = states ** len(basis)
        start = self.rng.randrange(total)
        # A stride that is 1 mod d is coprime to the total, so it visits each combination once.
        stride = states * self.rng.randrange(total) + 1
        for step in range(total):
            number = (start + step * stride) % total
            digits = []
            for _ in basis:
                number, digit = divmod(number, states)
                digits.append(digit)
            move = (np.array(digits, np.int64) @ basis % states).astype(np.uint8)
            yield (batch + move) % np.uint8(states)

    def _conserving(self) -> Iterator[Array]:
        """By the census's search over flows. Unless all rules are wanted, its branches are taken in a random order."""
        request = self.request
        reversible_at = request.largest_lattice.n if request.wants_reversible else None
        search = search_for(request.shape, reversible_at)
        budget = _LONG_WORK if self.context.exhaustive else _SHORT_WORK
        pending = [search.empty]

        def explored(prefix: bytes, deadline: Deadline) -> Explored:
            return search.explore(prefix, budget, deadline.stop_flag, self._at_once)

        while pending:
            prefix = self.take_one(pending, in_order=self.context.exhaustive)
            found = interruptibly(partial(explored, prefix), self.deadline)
            pending += found.rest
            self.effort += found.work * costs.A_UNIT_OF_PROPAGATION
            yield self._draws.permutation(found.tables)

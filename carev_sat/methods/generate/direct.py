"""CP-SAT is asked for the whole table, with its certificate."""

from carev_sat.methods.generate.certified import LONGEST_WITNESS, CertifiedSearch, windows_of
from carev_sat.methods.generate.method import Context
from carev_sat.methods.generate.request import irreversible_label
from encoders.cpsat.certificates import require_collision, require_separated_ends
from encoders.cpsat.table import TableModel

_BUDGET = 1.0
# The table is asked for this share of the sensitivity that `ambition` gives.
_SHARE_OF_AMBITION = 0.5
_PERIODS = range(1, 13)


class Search(CertifiedSearch):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        if not self.request.shape.boundary.is_ring:
            # For these sizes the model only has a collision on a shorter lattice.
            self.promised -= {irreversible_label(n) for n in self.request.irreversible_at if n > LONGEST_WITNESS}

    def find(self) -> bytes | None:
        request, shape = self.request, self.request.shape
        strategy = request.strategy
        if strategy == "any":
            strategy = self.rng.choice(["I", "II", "any"])
        if strategy == "III":
            table = self.new_table(shape.width, "any")
            table.require_third_strategy([table.true])
            share = 0.0
        else:
            table = self.new_table(shape.width, strategy)
            share = self.ambition() * _SHARE_OF_AMBITION
        if shape.boundary.is_ring:
            proofs = self.ring_proofs(1)
            if proofs is None:
                return None
            self.require_ring_proof(table, shape.width + self.rng.randint(1, 3), proofs[0])
        else:
            self._require_open_proof(table)
        self.require_request(table, share)
        return self.solved(table, _BUDGET)

    def _require_open_proof(self, table: TableModel) -> None:
        """The certificate covers lattices from `first` cells on, by their *phase*: the further cells mod a period."""
        request = self.request
        first = request.shape.width + 1
        if request.all_sizes:
            period = 1
            phases = {0}
        else:
            period = self._period_that_parts_the_sizes()
            phases = {(n - first) % period for n in request.sizes if n >= first}
        require_separated_ends(table, *request.wiring(first).end_entries(), period, phases)
        for n in range(1, first):
            if request.all_sizes or n in request.sizes:
                self._forbid_each_collision(table, n)
        for n in request.irreversible_at:
            size = n
            if n > LONGEST_WITNESS:
                # A short lattice in the same phase stands in for a long one. `verify` has the last word.
                size = first + period + (n - first) % period
            require_collision(table, size, windows_of(request.wiring(size)))

    def _period_that_parts_the_sizes(self) -> int:
        """One of the first few under which no reversible size shares its phase with an irreversible one, or else 1."""
        request = self.request
        gaps = [bad - n for bad in request.irreversible_at for n in request.sizes]
        periods = [period for period in _PERIODS if all(gap % period for gap in gaps)]
        return self.rng.choice(periods[:3] or [1])

    def _forbid_each_collision(self, table: TableModel, n: int) -> None:
        """For a lattice too short for the certificate. Each row goes by the entries that its cells read."""
        rows = list(zip(*self.request.wiring(n).all_entries(), strict=True))
        for index, row in enumerate(rows):
            for other in rows[:index]:
                table.forbid_agreement(zip(row, other, strict=True))

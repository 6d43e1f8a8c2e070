"""CP-SAT is asked for the whole table, with its certificate."""

from carev_sat.methods.generate.certified import LONGEST_WITNESS, CertifiedSearch, windows_of
from carev_sat.methods.generate.method import Context
from carev_sat.methods.generate.request import irreversible_label
from encoders.cpsat.certificates import require_collision, require_separated_ends
from encoders.cpsat.table import TableModel


class Search(CertifiedSearch):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        if not self.request.shape.boundary.is_ring:
            # For these sizes the model only has a collision on a shorter lattice.
            self.promised -= {irreversible_label(n) for n in self.request.irreversible_at if n > LONGEST_WITNESS}

    def find(self) -> bytes | None:
        request, shape = self.request, self.request.shape
        strategy = self.rng.choice(["I", "II", "any"]) if request.strategy == "any" else request.strategy
        table = self.new_table(shape.width, "any" if strategy == "III" else strategy)
        if strategy == "III":
            table.require_third_strategy([table.true])
        if not shape.boundary.is_ring:
            self._require_open_proof(table)
        elif proofs := self.ring_proofs(1):
            self.require_ring_proof(table, shape.width + self.rng.randint(1, 3), *proofs[0])
        else:
            return None
        self.require_request(table, 0 if strategy == "III" else self.ambition() * 0.5)
        return self.solved(table, 1.0)

    def _require_open_proof(self, table: TableModel) -> None:
        request, first = self.request, self.request.shape.width + 1
        inner_cells = [n - first for n in request.sizes if n >= first]
        periods = [
            p for p in range(1, 13) if all((bad - n) % p for bad in request.irreversible_at for n in request.sizes)
        ]
        period = 1 if request.all_sizes else self.rng.choice(periods[:3] or [1])
        ends = {0} if request.all_sizes else {count % period for count in inner_cells}
        require_separated_ends(table, *request.wiring(first).end_entries(), period, ends)
        # The certificate starts above the width, so smaller lattices rule out each collision in turn.
        for n in range(1, first):
            if request.all_sizes or n in request.sizes:
                rows = list(zip(*request.wiring(n).all_entries(), strict=True))
                for index, row in enumerate(rows):
                    for other in rows[:index]:
                        table.forbid_agreement(zip(row, other, strict=True))
        for n in request.irreversible_at:
            # A short lattice in the same phase stands in for a long one. `verify` has the last word.
            size = n if n <= LONGEST_WITNESS else first + period + (n - first) % period
            require_collision(table, size, windows_of(request.wiring(size)))

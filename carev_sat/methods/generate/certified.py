"""What the CP-SAT models share that find rules with a short proof. Their failure proves nothing."""

from abc import abstractmethod
from dataclasses import replace
from typing import NamedTuple

from carev_sat.methods.generate import effort
from carev_sat.methods.generate.equations import equations_of, late_labels
from carev_sat.methods.generate.method import Context, Method
from carev_sat.methods.generate.request import NONLINEAR, changes_for
from carev_sat.model.wiring import Wiring
from encoders.cpsat.certificates import require_collision, require_ranks
from encoders.cpsat.solving import solve
from encoders.cpsat.table import TableModel

_PERIODS = range(2, 13)
# A period that the request does not need makes a larger model, which pays only with few states.
_MAX_STATES_FOR_A_SPARE_PERIOD = 5
# The most cells on which a model spells out a collision.
LONGEST_WITNESS = 12
# Each failure lowers the ambition by a factor, until it is given up; and so many of them double the solver's budget.
_FIRST_AMBITION = 0.5
_AMBITION_KEPT = 0.75
_FAILURES_TO_GIVE_UP = 8
_FAILURES_TO_DOUBLE = 4


class RingProof(NamedTuple):
    """What a model proves of a table: it can fail only on multiples of `period`, and it does fail on `rings`.

    A period of 1 stands for failing nowhere.
    """

    period: int
    rings: set[int]


class CertifiedSearch(Method):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._failures = 0
        self.promised = set(self.request.labels) - {NONLINEAR, *late_labels(self.request)}

    def attempt(self, known: set[bytes]) -> list[bytes]:
        table = self.find()
        passing = []
        if table is not None and table not in known:
            passing = self.sifted([table])
        if passing:
            self._failures = max(0, self._failures - 1)
        else:
            self._failures += 1
        self.effort += effort.AN_ATTEMPT
        return passing

    @abstractmethod
    def find(self) -> bytes | None:
        """A table from one random model, or None if the solver finds none within its budget."""

    def ambition(self) -> float:
        """The sensitivity to ask for beyond the request, since the easiest rules are nearly shifts."""
        if self._failures >= _FAILURES_TO_GIVE_UP:
            return 0.0
        return round(_FIRST_AMBITION * _AMBITION_KEPT**self._failures, 3)

    def new_table(self, width: int, strategy: str) -> TableModel:
        table = TableModel(self.request.shape.states, width, self.deadline.check)
        if strategy == "I":
            table.require_first_strategy()
        elif strategy == "II":
            table.require_second_strategy()
        else:
            table.require_balance()
        return table

    def require_mixing(self, table: TableModel, share: float, least: int = 0) -> None:
        """For each cell, this share of its changes must show, and no fewer than `least`."""
        changes = max(least, changes_for(share, table.states, table.width))
        if changes:
            for cell in range(table.width):
                table.require_changes(cell, changes)

    def require_request(self, table: TableModel, share: float) -> None:
        """All that the request asks of the table itself, with a sensitivity of at least `share`."""
        for fix in self.request.fixes:
            table.require_outputs(fix.entries, fix.state)
        for _, equation in equations_of(self.request):
            table.require_sum(*equation)
        least = 1 if self.request.uses_all_cells else 0
        self.require_mixing(table, max(share, self.request.min_sensitivity), least)

    def ring_proofs(self, tables: int) -> list[RingProof] | None:
        """A proof for each of so many tables, which give their composition the verdicts asked for, or None."""
        request = self.request
        # A period is usable if it divides no size at which the rule must be reversible.
        usable = [p for p in _PERIODS if not request.all_sizes and all(n % p for n in request.sizes)]
        rings: dict[int, set[int]] = {}
        for n in request.irreversible_at:
            periods = [p for p in rings if n % p == 0] or [p for p in usable if n % p == 0][:3]
            if not periods:
                return None
            period = self.rng.choice(periods)
            multiples = [k for k in range(period, LONGEST_WITNESS + 1, period) if n % k == 0]
            rings.setdefault(period, set()).add(self.rng.choice(multiples[:2]))
        proofs = [RingProof(period, sizes) for period, sizes in rings.items()]
        spare_periods = usable[:2] if request.shape.states <= _MAX_STATES_FOR_A_SPARE_PERIOD else []
        while len(proofs) < tables:
            proofs.append(RingProof(self.rng.choice([1, *spare_periods]), set()))
        self.rng.shuffle(proofs)
        if len(proofs) > tables:
            return None
        return proofs

    def require_ring_proof(self, table: TableModel, ranks: int, proof: RingProof) -> None:
        require_ranks(table, ranks, proof.period)
        for size in sorted(proof.rings):
            ring = replace(self.request.wiring(size), width=table.width, left=0)
            require_collision(table, size, windows_of(ring))

    def solved(self, table: TableModel, budget: float) -> bytes | None:
        outcome = solve(table, self.rng.getrandbits(30), budget * (1 + self._failures / _FAILURES_TO_DOUBLE))
        self.effort += outcome.effort + len(table.model.proto.constraints) * effort.A_NEW_CONSTRAINT
        return outcome.tables[0] if outcome.tables else None


def windows_of(wiring: Wiring) -> list[tuple[list[int], list[int]]]:
    """For each cell, the cells that it reads, and its entry for each word in them."""
    if wiring.boundary.is_ring:
        entries = list(range(wiring.states**wiring.width))
        return [([(cell + j) % wiring.n for j in range(wiring.width)], entries) for cell in range(wiring.n)]
    starts = map(wiring.window_start, range(wiring.n))
    return [
        (list(range(start, start + wiring.window)), wiring.window_entries(cell)) for cell, start in enumerate(starts)
    ]

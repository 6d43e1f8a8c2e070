"""What the CP-SAT models share that find rules with a short proof. Their failure proves nothing."""

from abc import abstractmethod
from dataclasses import replace

from carev_sat.methods.generate import effort
from carev_sat.methods.generate.equations import equations_of, late_labels
from carev_sat.methods.generate.method import Context, Method
from carev_sat.methods.generate.request import NONLINEAR, changes_for
from carev_sat.model.wiring import Wiring
from encoders.cpsat.certificates import require_collision, require_ranks
from encoders.cpsat.solving import solve
from encoders.cpsat.table import TableModel

_PERIODS = range(2, 13)
LONGEST_WITNESS = 12
_FIRST_AMBITION = 0.5


class CertifiedSearch(Method):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._failures = 0
        self.promised = set(self.request.labels) - {NONLINEAR, *late_labels(self.request)}

    def attempt(self, known: set[bytes]) -> list[bytes]:
        table = self.find()
        passing = [] if table is None or table in known else self.sifted([table])
        self._failures = max(0, self._failures - 1) if passing else self._failures + 1
        self.effort += effort.AN_ATTEMPT
        return passing

    @abstractmethod
    def find(self) -> bytes | None: ...

    def ambition(self) -> float:
        """The sensitivity to ask for beyond the request, since the easiest rules are nearly shifts."""
        return round(_FIRST_AMBITION * 0.75**self._failures, 3) if self._failures < 8 else 0.0

    def new_table(self, width: int, strategy: str) -> TableModel:
        table = TableModel(self.request.shape.states, width, self.deadline.check)
        if strategy == "any":
            table.require_balance()
        else:
            table.require_all_different(table.lines(0 if strategy == "I" else width - 1))
        return table

    def require_mixing(self, table: TableModel, share: float, least: int = 0) -> None:
        if changes := max(least, changes_for(share, table.states, table.width)):
            for cell in range(table.width):
                table.require_changes(cell, changes)

    def require_request(self, table: TableModel, share: float) -> None:
        for fix in self.request.fixes:
            table.require_outputs(fix.entries, fix.state)
        for _, equation in equations_of(self.request):
            table.require_sum(*equation)
        self.require_mixing(table, max(share, self.request.min_sensitivity), int(self.request.uses_all_cells))

    def ring_proofs(self, tables: int) -> list[tuple[int, set[int]]] | None:
        """For each of so many tables: the period of its certificate, and the rings where it must collide."""
        request = self.request
        usable = [p for p in _PERIODS if not request.all_sizes and all(n % p for n in request.sizes)]
        rings: dict[int, set[int]] = {}
        for n in request.irreversible_at:
            periods = [p for p in rings if n % p == 0] or [p for p in usable if n % p == 0][:3]
            if not periods:
                return None
            period = self.rng.choice(periods)
            multiples = [k for k in range(period, LONGEST_WITNESS + 1, period) if n % k == 0]
            rings.setdefault(period, set()).add(self.rng.choice(multiples[:2]))
        proofs = list(rings.items())
        while len(proofs) < tables:
            optional = usable[:2] if request.shape.states <= 5 else []
            proofs.append((self.rng.choice([1, *optional]), set()))
        self.rng.shuffle(proofs)
        return proofs if len(proofs) == tables else None

    def require_ring_proof(self, table: TableModel, ranks: int, period: int, rings: set[int]) -> None:
        require_ranks(table, ranks, period)
        for size in sorted(rings):
            require_collision(table, size, windows_of(replace(self.request.wiring(size), width=table.width, left=0)))

    def solved(self, table: TableModel, budget: float) -> bytes | None:
        outcome = solve(table, self.rng.getrandbits(30), budget * (1 + self._failures / 4))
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

"""The fast models. They find rules that carry a short proof, and their failure proves nothing.

`DirectSearch` asks for the whole table with its certificate. `ComposedSearch` builds a rule from rules
of width 2, whose pair graphs are tiny: a composition of bijections is one, and permutivity carries over.
"""

import random
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import replace

from carev_sat.model.lattice import Lattice
from carev_sat.runtime.deadline import Deadline
from carev_sat.search.design.request import Request, changes_for
from encoders.cpsat.certificates import require_collision, require_ranks, require_separated_ends
from encoders.cpsat.solving import solve
from encoders.cpsat.table import Table

MAX_DIRECT_ENTRIES = 343
_PERIODS = range(2, 13)
_LONGEST_WITNESS = 12
_FIRST_AMBITION = 0.5


class FastSearch(ABC):
    def __init__(self, request: Request, rng: random.Random, deadline: Deadline) -> None:
        self.request, self.rng, self.deadline = request, rng, deadline
        self.effort = 0.0
        self._failures = 0

    def attempt(self, known: set[bytes]) -> Iterator[bytes]:
        table = self.find()
        self._failures = self._failures + 1 if table is None or table in known else max(0, self._failures - 1)
        self.effort += 0.001
        return iter([] if table is None else [table])

    @abstractmethod
    def find(self) -> bytes | None: ...

    def ambition(self) -> float:
        """The sensitivity to ask for beyond the request, since the easiest rules are nearly shifts."""
        return round(_FIRST_AMBITION * 0.75**self._failures, 3) if self._failures < 8 else 0.0

    def new_table(self, width: int, strategy: str) -> Table:
        table = Table(self.request.shape.states, width, self.deadline.check)
        if strategy == "any":
            table.require_balance()
        else:
            table.require_all_different(table.lines(0 if strategy == "I" else width - 1))
        return table

    def require_mixing(self, table: Table, share: float, least: int = 0) -> None:
        if changes := max(least, changes_for(share, table.states, table.width)):
            for cell in range(table.width):
                table.require_changes(cell, changes)

    def require_request(self, table: Table, share: float) -> None:
        for fix in self.request.fixes:
            table.require_outputs(fix.entries, fix.state)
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
            multiples = [k for k in range(period, _LONGEST_WITNESS + 1, period) if n % k == 0]
            rings.setdefault(period, set()).add(self.rng.choice(multiples[:2]))
        proofs = list(rings.items())
        while len(proofs) < tables:
            optional = usable[:2] if request.shape.states <= 5 else []
            proofs.append((self.rng.choice([1, *optional]), set()))
        self.rng.shuffle(proofs)
        return proofs if len(proofs) == tables else None

    def require_ring_proof(self, table: Table, ranks: int, period: int, rings: set[int]) -> None:
        require_ranks(table, ranks, period)
        for size in sorted(rings):
            require_collision(table, size, _windows(replace(self.request.lattice(size), width=table.width, left=0)))

    def solved(self, table: Table, effort: float) -> bytes | None:
        outcome = solve(table, self.rng.getrandbits(30), effort * (1 + self._failures / 4))
        self.effort += outcome.effort + len(table.model.proto.constraints) * 1e-5
        return outcome.tables[0] if outcome.tables else None


class ComposedSearch(FastSearch):
    """Solves for one factor at a time. The last factor's variables, rearranged, are the rule's entries."""

    @staticmethod
    def suits(request: Request) -> bool:
        shape = request.shape
        if shape.boundary.is_ring:
            return True
        permutive = {"any": True, "I": shape.left == 0, "II": shape.right == 0, "III": False}
        return shape.boundary.kind in ("null", "fixed") and permutive[request.strategy] and not request.irreversible_at

    def find(self) -> bytes | None:
        request, third = self.request, self.request.strategy == "III"
        count = 1 if third else request.shape.width - 1
        proofs = self.ring_proofs(count)
        inner = None
        for index, proof in enumerate(proofs or []):
            factor = self._ring_factor(*proof) if request.shape.boundary.is_ring else self._open_factor(index)
            whole = factor.ignoring_a_last_cell() if third else factor.after(inner) if inner else factor
            last = index == count - 1
            self.require_mixing(
                factor, max(self.ambition(), 0 if last else request.min_sensitivity * self.rng.random())
            )
            if last:
                self.require_request(whole, 0 if third else self.ambition() * 0.7)
            inner = self.solved(whole, 0.5)
            if inner is None:
                break
        return inner

    def _ring_factor(self, period: int, rings: set[int]) -> Table:
        sides = ["I", "II"]
        factor = self.new_table(2, self.request.strategy if self.request.strategy in sides else self.rng.choice(sides))
        self.require_ring_proof(factor, self.rng.choice([3, 3, 4]), period, rings)
        return factor

    def _open_factor(self, index: int) -> Table:
        """A permutation in its own cell, which can be undone cell by cell from a constant boundary.

        Factors that look left come first, and leave the right boundary constant for the rest.
        """
        shape = self.request.shape
        factor = self.new_table(2, "II" if index < shape.left else "I")
        if index < shape.left and shape.right:
            constant = shape.boundary.constant(1)
            factor.require_outputs(range(constant, shape.states**2, shape.states), constant)
        return factor


class DirectSearch(FastSearch):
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

    def _require_open_proof(self, table: Table) -> None:
        request, first = self.request, self.request.shape.width + 1
        inner_cells = [n - first for n in request.sizes if n >= first]
        periods = [
            p for p in range(1, 13) if all((bad - n) % p for bad in request.irreversible_at for n in request.sizes)
        ]
        period = 1 if request.all_sizes else self.rng.choice(periods[:3] or [1])
        ends = {0} if request.all_sizes else {count % period for count in inner_cells}
        require_separated_ends(table, *request.lattice(first).end_entries(), period, ends)
        # The certificate starts above the width, so smaller lattices rule out each collision in turn.
        for n in range(1, first):
            if request.all_sizes or n in request.sizes:
                rows = list(zip(*request.lattice(n).all_entries(), strict=True))
                for index, row in enumerate(rows):
                    for other in rows[:index]:
                        table.forbid_agreement(zip(row, other, strict=True))
        for n in request.irreversible_at:
            # A short lattice in the same phase stands in for a long one. `verify` has the last word.
            size = n if n <= _LONGEST_WITNESS else first + period + (n - first) % period
            require_collision(table, size, _windows(request.lattice(size)))


def _windows(lattice: Lattice) -> list[tuple[list[int], list[int]]]:
    """For each cell, the cells that it reads, and its entry for each word in them."""
    if lattice.boundary.is_ring:
        entries = list(range(lattice.states**lattice.width))
        return [([(cell + j) % lattice.n for j in range(lattice.width)], entries) for cell in range(lattice.n)]
    starts = map(lattice.window_start, range(lattice.n))
    return [
        (list(range(start, start + lattice.window)), lattice.window_entries(cell)) for cell, start in enumerate(starts)
    ]

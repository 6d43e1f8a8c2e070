"""Rules on a lattice: the question that every engine answers, and the plain simulator."""

from dataclasses import dataclass, replace
from itertools import cycle

from carev_sat.model.lattice import Lattice
from carev_sat.model.rule import Cells, Rule, RuleLike, read_subject, rules_of
from carev_sat.notation.sizes import parse_size
from carev_sat.runtime.errors import InputError


@dataclass(frozen=True)
class Automaton:
    """Cell i follows `tables[i % len(tables)]`. `subject` is the rule as the caller gave it."""

    subject: Rule | Cells
    tables: tuple[bytes, ...]
    lattice: Lattice

    @classmethod
    def of(cls, rule: RuleLike | Cells, n: int | str | None, boundary: str) -> "Automaton":
        subject = read_subject(rule)
        rules = rules_of(subject)
        if n is None and isinstance(subject, Rule):
            raise InputError("give the number of cells, as in -n 25")
        size = len(rules) if n is None else parse_size(n)
        tables = tuple(rule.table for rule in rules[:size])
        lattice = Lattice.of(rules[0], size, boundary)
        return cls(subject, tables[:1] if len(set(tables)) == 1 else tables, lattice)

    @property
    def is_uniform_ring(self) -> bool:
        """Whether a rotated collision is again a collision."""
        return self.lattice.boundary.is_ring and len(self.tables) == 1

    def table_at(self, cell: int) -> bytes:
        return self.tables[cell % len(self.tables)]

    def resized(self, n: int) -> "Automaton":
        return replace(self, lattice=replace(self.lattice, n=n))

    def step(self, cells: bytes) -> bytes:
        return bytes(map(bytes.__getitem__, cycle(self.tables), self.lattice.entries_read(cells)))

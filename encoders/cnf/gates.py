"""Clauses that compute a circuit, gate by gate. Variable 1 is true."""

from collections.abc import Sequence

TRUE = 1


class Gates:
    """`pending` gathers the clauses. The variables up to `count` are in use."""

    def __init__(self, inputs: int) -> None:
        self.count = TRUE + inputs
        self.pending: list[Sequence[int]] = [(TRUE,)]

    def new(self) -> int:
        self.count += 1
        return self.count

    def taken(self) -> list[Sequence[int]]:
        clauses, self.pending = self.pending, []
        return clauses

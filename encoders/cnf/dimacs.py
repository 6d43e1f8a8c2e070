"""What every encoding offers, and its text as standard DIMACS."""

from collections.abc import Iterator, Sequence
from typing import Protocol


class Collisions(Protocol):
    """A formula whose solutions are two different rows with one image."""

    @property
    def variable_count(self) -> int:
        """Known once the clauses have been listed or counted."""

    def clauses(self) -> Iterator[Sequence[int]]: ...

    def clause_count(self) -> int: ...

    def decode(self, model: list[int]) -> tuple[bytes, bytes]: ...

    def legend(self) -> list[str]:
        """What the variables stand for."""


def dimacs_lines(encoding: Collisions, title: list[str]) -> Iterator[str]:
    comments = [
        *title,
        "SATISFIABLE means irreversible: x and y are two different rows with one image.",
        "UNSATISFIABLE means reversible.",
        *encoding.legend(),
    ]
    for comment in comments:
        yield f"c {comment.encode('ascii', 'backslashreplace').decode()}\n"
    clause_count = encoding.clause_count()
    yield f"p cnf {encoding.variable_count} {clause_count}\n"
    for clause in encoding.clauses():
        yield " ".join(map(str, clause)) + " 0\n"

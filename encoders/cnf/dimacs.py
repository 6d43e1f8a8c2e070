"""What every encoding offers, and its text as standard DIMACS."""

from collections.abc import Iterator, Sequence
from typing import Protocol


class Collisions(Protocol):
    """A formula whose solutions are two different rows with one image."""

    @property
    def variable_count(self) -> int:
        """Known once the clauses have been listed or counted."""

    def clauses(self) -> Iterator[Sequence[int]]:
        """Each clause as its literals: a variable's number, negated for "not". They are made anew at each call."""

    def clause_count(self) -> int:
        """How many clauses there are."""

    def decode(self, model: list[int]) -> tuple[bytes, bytes]:
        """The two rows in a solver's model, which has a literal for each variable in turn."""

    def legend(self) -> list[str]:
        """What the variables stand for."""


def dimacs_lines(encoding: Collisions, title: list[str]) -> Iterator[str]:
    """The lines of a DIMACS file, with their newlines. Its comments say what an answer and each variable mean."""
    comments = [
        *title,
        "SATISFIABLE means irreversible: x and y are two different rows with one image.",
        "UNSATISFIABLE means reversible.",
        *encoding.legend(),
    ]
    for comment in comments:
        in_ascii = comment.encode("ascii", "backslashreplace").decode()
        yield f"c {in_ascii}\n"
    # The clauses are counted first, since a circuit learns its number of variables only by making them.
    clause_count = encoding.clause_count()
    yield f"p cnf {encoding.variable_count} {clause_count}\n"
    for clause in encoding.clauses():
        yield " ".join(map(str, clause)) + " 0\n"

"""A formula as standard DIMACS."""

from collections.abc import Iterator

from encoders.cnf.rows import Encoding


def dimacs_lines(encoding: Encoding, title: list[str]) -> Iterator[str]:
    comments = [
        *title,
        "SATISFIABLE means irreversible: x and y are two different rows with one image.",
        "UNSATISFIABLE means reversible.",
        f"Cell i is at position p = i + {encoding.question.left}; the other positions show the boundary.",
        "Variables:",
        *(f"  {block}" for block in encoding.variables.blocks),
    ]
    for comment in comments:
        yield f"c {comment}\n"
    yield f"p cnf {encoding.variables.count} {sum(len(family[0]) for family in encoding.families())}\n"
    for clause in encoding.clauses():
        yield " ".join(map(str, clause)) + " 0\n"

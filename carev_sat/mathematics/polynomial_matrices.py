"""Square matrices of python-flint's polynomials over a finite field, for which it has no matrices of its own."""

from collections.abc import Callable, Iterator
from operator import floordiv
from typing import Any

from carev_sat.runtime.deadline import Deadline

Polynomial = Any
Matrix = list[list[Polynomial]]


def determinant(matrix: Matrix, deadline: Deadline) -> Polynomial:
    """It is right up to its sign. This is Bareiss's method, whose divisions are exact and whose last pivot it is."""
    *_, last_row = deadline.watched(_pivot_rows(matrix, floordiv))
    return last_row[0]


def null_vector(matrix: Matrix, irreducible: Polynomial) -> list[Polynomial] | None:
    """A vector that the matrix takes to zero mod the irreducible polynomial, or None if only zero is such.

    It is 1 at the first column that depends on those before it, and 0 at all later ones.
    """
    residues = [[entry % irreducible for entry in row] for row in matrix]
    # In a field, entries cannot grow, so nothing needs dividing.
    *regular_rows, last_row = _pivot_rows(residues, lambda entry, _: entry % irreducible)
    if not last_row[0].is_zero():
        return None
    zero = last_row[0]
    vector = [zero + 1] + [zero] * (len(last_row) - 1)
    for pivot, *weights in reversed(regular_rows):
        known = sum((weight * value for weight, value in zip(weights, vector, strict=True)), zero)
        vector.insert(0, -known * pivot.inverse_mod(irreducible) % irreducible)
    return vector


def _pivot_rows(matrix: Matrix, shrink: Callable[[Polynomial, Polynomial], Polynomial]) -> Iterator[list[Polynomial]]:
    """The rows of a triangular form, each from its diagonal on, up to the first that is zero there.

    Rows are cross-multiplied, so there are no fractions. `shrink` gets each new entry and the pivot of the step before.
    """
    rows = matrix
    previous = matrix[0][0].context().one()
    while rows:
        chosen, *others = sorted(rows, key=lambda row: row[0].is_zero())
        yield chosen
        pivot, *rest = chosen
        if pivot.is_zero():
            return
        rows = [
            [shrink(pivot * ours - first * theirs, previous) for ours, theirs in zip(row, rest, strict=True)]
            for first, *row in others
        ]
        previous = pivot

"""Telling whether a table or a formula is affine mod d."""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from carev_sat.circuits.circuit import Circuit

# Every question about a formula asks whether it is affine, so this must take no more than a few milliseconds.
_MAX_PRODUCTS = 2000


class Affine(NamedTuple):
    """`constant` + Σ `weights[k]`·x_k. No weight is zero."""

    constant: int
    weights: dict[int, int]


@lru_cache(maxsize=64)
def affine_of_table(table: bytes, states: int, width: int, left: int) -> Affine | None:
    """The affine rule that has this table, if any. Its weights are keyed by offset from the cell, and not by place.

    The weights follow from the entries with a single 1. The table that they give is then built up cell by cell,
    from the right, and each part must match the start of the real one.
    """
    constant = table[0]
    weights = {}
    expected = table[:1]
    for from_the_right in range(width):
        offset = width - 1 - from_the_right - left
        weight = (table[states**from_the_right] - constant) % states
        if weight:
            weights[offset] = weight
        # For each state of this cell, what it makes of each output so far, as a table for `bytes.translate`.
        additions = (bytes((value + weight * state) % states for value in range(states)) for state in range(states))
        expected = b"".join(expected.translate(addition.ljust(256)) for addition in additions)
        if not table.startswith(expected):
            return None
    return Affine(constant, weights)


def affine_of_circuit(circuit: Circuit, states: int) -> Affine | None:
    """The affine rule of its one output, if any. It is also None where only a long expansion would show one."""
    from carev_sat.circuits.polynomials import degree_of, expanded

    polynomial = expanded(circuit, states, _MAX_PRODUCTS)
    if polynomial is None or degree_of(polynomial) > 1:
        return None
    # Each monomial but the constant one is ((cell, 1),).
    weights = {monomial[0][0]: weight for monomial, weight in polynomial.items() if monomial}
    return Affine(polynomial.get((), 0), weights)

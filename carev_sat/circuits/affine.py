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
    weights, expected = {}, table[:1]
    for place in range(width):
        weight = weights[width - 1 - place - left] = (table[states**place] - table[0]) % states
        additions = (bytes((value + weight * state) % states for value in range(states)) for state in range(states))
        expected = b"".join(expected.translate(addition.ljust(256)) for addition in additions)
        if not table.startswith(expected):
            return None
    return Affine(table[0], {offset: weight for offset, weight in weights.items() if weight})


def affine_of_circuit(circuit: Circuit, states: int) -> Affine | None:
    """None also where only a long expansion would show that the products cancel."""
    from carev_sat.circuits.polynomials import degree_of, expanded

    polynomial = expanded(circuit, states, _MAX_PRODUCTS)
    if polynomial is None or degree_of(polynomial) > 1:
        return None
    weights = {monomial[0][0]: weight for monomial, weight in polynomial.items() if monomial}
    return Affine(polynomial.get((), 0), weights)

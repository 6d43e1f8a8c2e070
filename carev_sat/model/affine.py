"""Telling whether a table or a formula is affine mod d."""

from functools import lru_cache
from typing import NamedTuple

from carev_sat.circuits.nodes import Node

_MAX_PRODUCTS = 2000


class Affine(NamedTuple):
    """`constant` + Σ `weights[k]`·x_k. No weight is zero."""

    constant: int
    weights: dict[int, int]


@lru_cache(maxsize=64)
def affine_of_table(table: bytes, states: int, width: int, left: int) -> Affine | None:
    """Its cells are offsets."""
    weights, expected = {}, table[:1]
    for place in range(width):
        weight = weights[width - 1 - place - left] = (table[states**place] - table[0]) % states
        additions = (bytes((value + weight * state) % states for value in range(states)) for state in range(states))
        expected = b"".join(expected.translate(addition.ljust(256)) for addition in additions)
        if not table.startswith(expected):
            return None
    return Affine(table[0], {offset: weight for offset, weight in weights.items() if weight})


def affine_of_node(node: Node, states: int) -> Affine | None:
    """None also where only a long expansion would show that the products cancel."""
    from carev_sat.circuits.polynomials import degree_of, expanded

    polynomial = expanded(node, states, _MAX_PRODUCTS)
    if polynomial is None or degree_of(polynomial) > 1:
        return None
    constant = polynomial.pop((), 0)
    return Affine(constant, {monomial[0][0]: weight for monomial, weight in polynomial.items()})

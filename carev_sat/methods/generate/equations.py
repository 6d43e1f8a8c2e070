"""Constraints that are linear in the table's entries: conserving the number, and a bound on the degree."""

from collections import Counter
from collections.abc import Iterator
from itertools import product
from math import comb, prod
from typing import NamedTuple

from carev_sat.mathematics.digits import index_of
from carev_sat.methods.generate.request import NUMBER_CONSERVING, Request

# In a larger table the equations of a degree are too many and too long for a model.
_MAX_DEGREE_ENTRIES = 512


class Equation(NamedTuple):
    """Σ weights[r]·f[r] = total, mod `modulus` unless that is 0."""

    weights: dict[int, int]
    total: int
    modulus: int


def equations_of(request: Request) -> Iterator[tuple[str, Equation]]:
    """Each with the label of its constraint."""
    states, width = request.shape.states, request.shape.width
    if request.number_conserving:
        yield from ((NUMBER_CONSERVING, each) for each in conservation(states, width))
    if request.max_degree is not None and request.entries <= _MAX_DEGREE_ENTRIES:
        for orders in product(range(states), repeat=width):
            # The degree is at most K iff every higher finite difference at zero vanishes.
            if sum(orders) > request.max_degree:
                words = product(*(range(order + 1) for order in orders))
                weights = {index_of(w, states): (-1) ** sum(w) * prod(map(comb, orders, w)) % states for w in words}
                yield request.degree_label, Equation(weights, 0, states)


def late_labels(request: Request) -> list[str]:
    """The constraints that no model holds."""
    labels = list(request.figure_labels.values())
    if request.max_degree is not None and request.entries > _MAX_DEGREE_ENTRIES:
        return [request.degree_label, *labels]
    return labels


def conservation(states: int, width: int) -> Iterator[Equation]:
    """Boccara and Fukś: f(x1..xm) = x1 + Σ f(0^k, x2..x(m-k+1)) - f(0^k, x1..x(m-k)), for k from 1 to m - 1.

    With f(0..0) = 0, the entries that start with 0 fix all others.
    """
    yield Equation({0: 1}, 0, 0)
    for entry, word in enumerate(product(range(states), repeat=width)):
        weights = Counter({entry: 1})
        for length in range(1, width):
            weights[index_of(word[1 : 1 + length], states)] -= 1
            weights[index_of(word[:length], states)] += 1
        if word[0]:
            yield Equation({entry: weight for entry, weight in weights.items() if weight}, word[0], 0)

"""Constraints that are linear in the table's entries: conserving the number, and a bound on the degree."""

from collections import Counter
from collections.abc import Iterator
from itertools import product
from math import comb, prod
from typing import NamedTuple

from carev_sat.mathematics.digits import index_of
from carev_sat.methods.generate.request import NUMBER_CONSERVING, Request
from carev_sat.runtime.messages import Message

# In a larger table the equations of a degree are too many and too long for a model.
_MAX_DEGREE_ENTRIES = 512


class Equation(NamedTuple):
    """Σ weights[r]·f[r] = total, mod `modulus` unless that is 0."""

    weights: dict[int, int]
    total: int
    modulus: int


def equations_of(request: Request) -> Iterator[tuple[Message, Equation]]:
    """The equations that a model should hold, each with the label of its constraint."""
    states, width = request.shape.states, request.shape.width
    if request.number_conserving:
        for equation in conservation(states, width):
            yield NUMBER_CONSERVING, equation
    if request.max_degree is not None and request.entries <= _MAX_DEGREE_ENTRIES:
        label = request.degree_label
        # The degree is at most K iff every higher finite difference at zero vanishes.
        for orders in product(range(states), repeat=width):
            if sum(orders) > request.max_degree:
                yield label, _vanishing_difference(orders, states)


def _vanishing_difference(orders: tuple[int, ...], states: int) -> Equation:
    """The finite difference at zero, of these orders in the cells, is 0. Its sign does not matter."""
    weights = {}
    for word in product(*(range(order + 1) for order in orders)):
        weight = (-1) ** sum(word) * prod(map(comb, orders, word))
        weights[index_of(word, states)] = weight % states
    return Equation(weights, total=0, modulus=states)


def late_labels(request: Request) -> list[Message]:
    """The constraints that no model holds, which are tested once there is a candidate."""
    labels = list(request.figure_labels.values())
    if request.max_degree is not None and request.entries > _MAX_DEGREE_ENTRIES:
        return [request.degree_label, *labels]
    return labels


def conservation(states: int, width: int) -> Iterator[Equation]:
    """Boccara and Fukś: f(x1..xm) = x1 + Σ f(0^k, x2..x(m-k+1)) - f(0^k, x1..x(m-k)), for k from 1 to m - 1.

    With f(0..0) = 0, the entries that start with 0 fix all others.
    """
    yield Equation({0: 1}, total=0, modulus=0)
    for entry, word in enumerate(product(range(states), repeat=width)):
        weights = Counter({entry: 1})
        for length in range(1, width):
            weights[index_of(word[1 : 1 + length], states)] -= 1
            weights[index_of(word[:length], states)] += 1
        if word[0]:
            nonzero = {other: weight for other, weight in weights.items() if weight}
            yield Equation(nonzero, total=word[0], modulus=0)

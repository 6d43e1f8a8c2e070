"""The algebraic degree of a binary map and of its inverse: the highest of any output cell."""

from collections.abc import Collection, Iterable
from functools import cache
from typing import Any

from carev_sat.circuits.nodes import Node, places
from carev_sat.circuits.polynomials import degree_of, expanded
from carev_sat.counting.question import NO_PERMUTATION, Figures, Method, Question
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError

_MAX_PRODUCTS = 10**5


def degree_of_values(values: Any, deadline: Deadline) -> int:
    """Of the map with these values, as bits of integers. Möbius's transform gives the coefficients of all bits."""
    import numpy as np

    coefficients = np.array(values)
    for place in range(len(coefficients).bit_length() - 1):
        deadline.check()
        halves = coefficients.reshape(-1, 2, 1 << place)
        halves[:, 1] ^= halves[:, 0]
    return int(np.bitwise_count(coefficients.nonzero()[0]).max(initial=0))


def _by_listing(question: Question, keys: Collection[str]) -> Figures:
    import numpy as np

    figures: Figures = {"degree": degree_of_values(question.images, question.deadline)} if "degree" in keys else {}
    if "inverse_degree" in keys:
        inverse = np.full(question.rows, -1, np.int32)
        inverse[question.images] = np.arange(question.rows, dtype=np.int32)
        figures["inverse_degree"] = (
            degree_of_values(inverse, question.deadline) if inverse.min() >= 0 else NO_PERMUTATION
        )
    return figures


def _local_cost(question: Question) -> float | None:
    automaton, wiring = question.automaton, question.automaton.wiring
    if wiring.states > 2 or (automaton.expression is None and wiring.n < wiring.width):
        return None
    return 0.1


def _by_cells(question: Question, keys: Collection[str]) -> Figures:
    automaton, wiring, degree = question.automaton, question.automaton.wiring, 0
    of_table = cache(lambda table: degree_of_values(bytearray(table), question.deadline))
    for cell in _different_cells(question):
        question.deadline.check()
        if automaton.expression:
            degree = max(degree, _of_formula(automaton.node_at(cell)))
            continue
        table = automaton.table_at(cell)
        if not wiring.boundary.is_ring and not wiring.left <= cell < wiring.n - wiring.right:
            table = bytes(table[entry] for entry in wiring.window_entries(cell))
        degree = max(degree, of_table(table))
    return {"degree": degree}


def _different_cells(question: Question) -> Iterable[int]:
    automaton, n = question.automaton, question.automaton.wiring.n
    if automaton.is_uniform_ring:
        return [0]
    reach = automaton.wiring.width + automaton.period if automaton.is_local else n
    return {*range(min(reach, n)), *range(max(n - reach, 0), n)}


def _of_formula(node: Node) -> int:
    if (degree := _without_expanding(node)) is None:
        raise UndecidedError("the formula's normal form has too many terms")
    return max(degree, 0)


def _without_expanding(node: Node) -> int | None:
    """Degrees add over factors with no cell in common, and nothing cancels a term above all others. Zero has -1."""
    degrees = [degree for degree in map(_without_expanding, node.parts) if degree is not None]
    if node.kind in ("sum", "product") and len(degrees) == len(node.parts):
        if node.kind == "sum" and degrees.count(max(degrees)) == 1:
            return max(degrees)
        if node.kind == "product" and sum(len(places(part)) for part in node.parts) == len(places(node)):
            return -1 if -1 in degrees else sum(degrees)
    polynomial = expanded(node, 2, _MAX_PRODUCTS)
    return None if polynomial is None else degree_of(polynomial) if polynomial else -1


def _listing_cost(question: Question) -> float | None:
    return None if question.automaton.wiring.states > 2 else 0.2 + question.listing_seconds() + 5e-8 * question.rows


METHODS = (
    Method(("degree",), _local_cost, _by_cells),
    Method(("degree", "inverse_degree"), _listing_cost, _by_listing),
)

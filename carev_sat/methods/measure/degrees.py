"""The algebraic degree of a binary map and of its inverse: the highest of any output cell."""

from collections.abc import Callable, Collection, Iterable
from typing import Any, NamedTuple

from carev_sat.circuits.circuit import Circuit
from carev_sat.circuits.nodes import Cell, Node, Product, Sum, parts_of
from carev_sat.circuits.polynomials import degree_of, expanded
from carev_sat.methods.measure.question import NO_PERMUTATION, Figures, Method, Question
from carev_sat.runtime import costs
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError

_MAX_PRODUCTS, _MAX_COMPOSED_WIRES = 10**5, 10**6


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
    automaton = question.automaton
    # On a lattice shorter than the width, two places of a table may be one cell.
    if automaton.states > 2 or (automaton.is_tabulated and automaton.n < automaton.wiring.width):
        return None
    if (
        (automaton.steps or automaton.lattice.line)
        and not automaton.local_circuit
        and automaton.circuit_size > _MAX_COMPOSED_WIRES
    ):
        raise UndecidedError("its cells make too large a formula")
    return costs.LOADING_NUMPY


def _by_cells(question: Question, keys: Collection[str]) -> Figures:
    automaton, deadline, cells = question.automaton, question.deadline, _different_cells(question)
    if not automaton.is_tabulated:
        return {"degree": max(map(_of_formula, deadline.watched(automaton.nodes_at(cells, deadline))))}
    wiring, tables = automaton.wiring, set()
    for cell in deadline.watched(cells):
        table = automaton.table_at(cell)
        sees_an_end = not wiring.boundary.is_ring and not wiring.left <= cell < wiring.n - wiring.right
        tables.add(bytes(table[entry] for entry in wiring.window_entries(cell)) if sees_an_end else table)
    return {"degree": max(degree_of_values(bytearray(table), deadline) for table in tables)}


def _different_cells(question: Question) -> Iterable[int]:
    """Cells far from both ends only repeat those near them."""
    automaton, n = question.automaton, question.automaton.n
    if automaton.is_uniform_ring:
        return [0]
    reach = automaton.wiring.width + automaton.period if automaton.is_local else n
    return {*range(min(reach, n)), *range(max(n - reach, 0), n)}


class _Part(NamedTuple):
    """`degree` is -1 for zero, and None if it could not be found."""

    degree: int | None
    cells: frozenset[int]


def _of_formula(node: Node) -> int:
    if (degree := Circuit([node]).value(_part_of).degree) is None:
        raise UndecidedError("the formula's normal form has too many terms")
    return max(degree, 0)


def _part_of(node: Node, value: Callable[[Node], _Part]) -> _Part:
    """Degrees add over factors with no cell in common, and nothing cancels a term above all others. Else expand."""
    if isinstance(node, Cell):
        return _Part(1, frozenset([node.place]))
    parts = list(map(value, parts_of(node)))
    cells = frozenset[int]().union(*(part.cells for part in parts))
    degrees = [part.degree for part in parts if part.degree is not None]
    if len(degrees) == len(parts):
        if isinstance(node, Sum) and degrees.count(max(degrees)) == 1:
            return _Part(max(degrees), cells)
        if isinstance(node, Product) and sum(len(part.cells) for part in parts) == len(cells):
            return _Part(-1 if -1 in degrees else sum(degrees), cells)
    # A part that was too long to expand makes the whole so too.
    polynomial = expanded(Circuit([node]), 2, _MAX_PRODUCTS) if len(degrees) == len(parts) else None
    return _Part(None if polynomial is None else degree_of(polynomial) if polynomial else -1, cells)


def _listing_cost(question: Question) -> float | None:
    if question.automaton.states > 2:
        return None
    # Twice the loading, so that the method by cells goes first where both apply.
    return 2 * costs.LOADING_NUMPY + question.listing_seconds() + costs.A_ROW_OF_THE_NORMAL_FORM * question.rows


METHODS = (
    Method(("degree",), _local_cost, _by_cells),
    Method(("degree", "inverse_degree"), _listing_cost, _by_listing),
)

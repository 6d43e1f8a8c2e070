"""The algebraic degree of a binary map and of its inverse: the highest of any output cell."""

from collections.abc import Callable, Collection, Iterable
from typing import Any, NamedTuple

from carev_sat.circuits.circuit import Circuit
from carev_sat.circuits.nodes import Cell, Node, Product, Sum, parts_of
from carev_sat.circuits.polynomials import degree_of, expanded
from carev_sat.methods.measure.question import NO_PERMUTATION, Figures, Method, Question
from carev_sat.model.automaton import Automaton
from carev_sat.runtime import costs
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError

_MAX_PRODUCTS = 10**5
_MAX_COMPOSED_WIRES = 10**6
_DEGREE_OF_ZERO = -1


def degree_of_values(values: Any, deadline: Deadline) -> int:
    """Returns the degree of the map that takes x to `values[x]`, where the bits of a number are the cells.

    Möbius's transform gives the coefficients of all outputs at once. The bits of an index are a monomial's cells.
    """
    import numpy as np

    coefficients = np.array(values)
    cells = len(coefficients).bit_length() - 1
    for place in range(cells):
        deadline.check()
        # The middle axis is the bit at this place of the index.
        halves = coefficients.reshape(-1, 2, 1 << place)
        halves[:, 1] ^= halves[:, 0]
    (monomials,) = coefficients.nonzero()
    return int(np.bitwise_count(monomials).max(initial=0))


def _by_listing(question: Question, keys: Collection[str]) -> Figures:
    from carev_sat.engines.arrays import predecessors_in

    figures: Figures = {}
    if "degree" in keys:
        figures["degree"] = degree_of_values(question.images, question.deadline)
    if "inverse_degree" in keys:
        inverse = predecessors_in(question.images)
        if inverse.min() < 0:
            figures["inverse_degree"] = NO_PERMUTATION
        else:
            figures["inverse_degree"] = degree_of_values(inverse, question.deadline)
    return figures


def _local_cost(question: Question) -> float | None:
    automaton = question.automaton
    if automaton.states > 2:
        return None
    # On a lattice shorter than the width, two places of a table may be one cell.
    if automaton.is_tabulated and automaton.n < automaton.wiring.width:
        return None
    needs_the_whole_circuit = (automaton.steps or automaton.lattice.line) and not automaton.local_circuit
    if needs_the_whole_circuit and automaton.circuit_size > _MAX_COMPOSED_WIRES:
        raise UndecidedError("its cells make too large a formula")
    return costs.LOADING_NUMPY


def _by_cells(question: Question, keys: Collection[str]) -> Figures:
    automaton, deadline = question.automaton, question.deadline
    cells = _different_cells(automaton)
    if automaton.is_tabulated:
        tables = {_effective_table(automaton, cell) for cell in deadline.watched(cells)}
        return {"degree": max(degree_of_values(bytearray(table), deadline) for table in tables)}
    nodes = deadline.watched(automaton.nodes_at(cells, deadline))
    return {"degree": max(map(_degree_of_formula, nodes))}


def _different_cells(automaton: Automaton) -> Iterable[int]:
    """Returns cells that have all the different formulas. Those far from both ends only repeat those near them."""
    n = automaton.n
    if automaton.is_uniform_ring:
        return [0]
    reach = n
    if automaton.is_local:
        reach = min(n, automaton.wiring.width + automaton.period)
    return {*range(reach), *range(n - reach, n)}


def _effective_table(automaton: Automaton, cell: int) -> bytes:
    """Returns the cell's table, with what the boundary shows filled in if the cell reads past an end."""
    wiring = automaton.wiring
    table = automaton.table_at(cell)
    if wiring.boundary.is_ring or wiring.left <= cell < wiring.n - wiring.right:
        return table
    return bytes(table[entry] for entry in wiring.window_entries(cell))


class _Part(NamedTuple):
    """A node's degree, which is None if it could not be found, and the cells that the node reads."""

    degree: int | None
    cells: frozenset[int]


def _degree_of_formula(node: Node) -> int:
    degree = Circuit([node]).value(_part_of).degree
    if degree is None:
        raise UndecidedError("the formula's normal form has too many terms")
    return max(degree, 0)


def _part_of(node: Node, value: Callable[[Node], _Part]) -> _Part:
    """Finds the degree from those of the node's parts where that is sound, and otherwise multiplies the node out."""
    if isinstance(node, Cell):
        return _Part(1, frozenset([node.place]))
    parts = list(map(value, parts_of(node)))
    cells = frozenset[int]().union(*(part.cells for part in parts))
    degrees = [part.degree for part in parts if part.degree is not None]
    # A part that was too long to expand makes the whole so too.
    if len(degrees) < len(parts):
        return _Part(None, cells)
    # Nothing can cancel a term whose degree is above all the others.
    if isinstance(node, Sum) and degrees.count(max(degrees)) == 1:
        return _Part(max(degrees), cells)
    # Degrees add over factors that have no cell in common.
    if isinstance(node, Product) and sum(len(part.cells) for part in parts) == len(cells):
        if _DEGREE_OF_ZERO in degrees:
            return _Part(_DEGREE_OF_ZERO, cells)
        return _Part(sum(degrees), cells)
    polynomial = expanded(Circuit([node]), 2, _MAX_PRODUCTS)
    if polynomial is None:
        return _Part(None, cells)
    if not polynomial:
        return _Part(_DEGREE_OF_ZERO, cells)
    return _Part(degree_of(polynomial), cells)


def _listing_cost(question: Question) -> float | None:
    if question.automaton.states > 2:
        return None
    # Twice the loading, so that the method by cells goes first where both apply.
    return 2 * costs.LOADING_NUMPY + question.listing_seconds() + costs.A_ROW_OF_THE_NORMAL_FORM * question.rows


METHODS = (
    Method(("degree",), _local_cost, _by_cells),
    Method(("degree", "inverse_degree"), _listing_cost, _by_listing),
)

"""Polynomials mod d in many variables, which are cells. Circuits and tables are turned into them, and back."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cache, lru_cache, reduce
from itertools import product
from math import comb
from typing import assert_never

from carev_sat.circuits.circuit import Circuit
from carev_sat.circuits.nodes import ZERO, Cell, Constant, Lookup, Node, Power, Product, Sum
from carev_sat.circuits.tables import Table
from carev_sat.mathematics.powers import power_by_squaring
from carev_sat.mathematics.primes import is_small_prime

# A monomial lists (cell, exponent) in order, so () is the constant one. A polynomial has no zero coefficient.
# For example, 3 + x₀·x₂² is {(): 3, ((0, 1), (2, 2)): 1}.
Monomial = tuple[tuple[int, int], ...]
Polynomial = dict[Monomial, int]


class _CannotExpand(Exception):
    pass


def expanded(circuit: Circuit, states: int, most_products: int) -> Polynomial | None:
    """Its one output multiplied out.

    It is None if that takes more than `most_products` products of terms with cells, or if it has a table and d is
    not a prime.
    """
    try:
        return circuit.value(_Expansion(states, most_products).of_node)
    except _CannotExpand:
        return None


class _Expansion:
    """Arithmetic on polynomials, with a budget for its products."""

    def __init__(self, states: int, most_products: int) -> None:
        self._states = states
        self._products_left = most_products

    def of_node(self, node: Node, value: Callable[[Node], Polynomial]) -> Polynomial:
        match node:
            case Cell():
                return {((node.place, 1),): 1}
            case Constant():
                return _reduced({(): node.value}, self._states)
            case Sum():
                return self._sum(map(value, node.parts))
            case Product():
                return reduce(self._product, map(value, node.parts))
            case Power():
                return self._power(value(node.base), node.exponent)
            case Lookup():
                return self._lookup(node.table, list(map(value, node.parts)))
            case _:
                assert_never(node)

    def _sum(self, parts: Iterable[Polynomial]) -> Polynomial:
        total: Polynomial = {}
        for part in parts:
            for monomial, coefficient in part.items():
                total[monomial] = total.get(monomial, 0) + coefficient
        return _reduced(total, self._states)

    def _product(self, a: Polynomial, b: Polynomial) -> Polynomial:
        states = self._states
        # Constant terms are free, so that scaling a long affine sum does not use up the budget.
        counted_of_a = len(a) - 1 if () in a else len(a)
        counted_of_b = len(b) - 1 if () in b else len(b)
        self._products_left -= counted_of_a * counted_of_b
        if self._products_left < 0:
            raise _CannotExpand
        total: Counter[Monomial] = Counter()
        for (ours, x), (theirs, y) in product(a.items(), b.items()):
            total[_monomial_product(ours, theirs, states)] += x * y
        return _reduced(total, states)

    def _power(self, base: Polynomial, exponent: int) -> Polynomial:
        if exponent == 0:
            return {(): 1}
        if exponent == 1:
            return base
        return power_by_squaring(self._product, base, exponent)

    def _lookup(self, table: Sequence[int], parts: list[Polynomial]) -> Polynomial:
        """The table's own polynomial, with the parts in place of its cells."""
        if not is_small_prime(self._states):
            raise _CannotExpand
        terms = []
        for monomial, coefficient in normal_form(Table(bytes(table), self._states, len(parts), 0)).items():
            term: Polynomial = {(): coefficient}
            for place, exponent in monomial:
                term = self._product(term, self._power(parts[place], exponent))
            terms.append(term)
        return self._sum(terms)


@lru_cache(maxsize=16)
def normal_form(table: Table) -> Polynomial:
    """The one polynomial with exponents below d that gives the table, for a prime d. Its cells are offsets."""
    states = table.states
    # 1 - (x - a)^(d-1) is 1 at a and 0 elsewhere. `basis[e][a]` is its coefficient of x^e.
    top = states - 1
    basis = [[-comb(top, e) * (-a) ** (top - e) % states for a in range(states)] for e in range(states)]
    basis[0] = [(1 + constant) % states for constant in basis[0]]
    coefficients = _transformed(list(table.outputs), basis, table.width, states)
    return _polynomial(coefficients, states, table)


def multilinear_coefficients(table: Table) -> list[int]:
    """Those of the polynomial of degree 1 in each cell that agrees with the table on the states 0 and 1.

    The bits of a coefficient's index say which cells its monomial has, with the first cell on top.
    """
    place_values = [table.states**place for place in reversed(range(table.width))]
    entries = map(sum, product(*((0, place_value) for place_value in place_values)))
    corners = [table.outputs[entry] for entry in entries]
    # In one cell, f(x) = f(0) + (f(1) - f(0))·x.
    return _transformed(corners, [[1, 0], [-1, 1]], table.width, table.states)


def multilinear_form(table: Table) -> Polynomial:
    return _polynomial(multilinear_coefficients(table), 2, table)


def degree_of(polynomial: Polynomial) -> int:
    return max((sum(exponent for _, exponent in monomial) for monomial in polynomial), default=0)


def circuit_of(polynomial: Polynomial) -> Circuit:
    """A sum of products, in which equal powers of a cell are one node."""

    @cache
    def factor(cell: int, exponent: int) -> Node:
        return Cell(cell) if exponent == 1 else Power(Cell(cell), exponent)

    terms = [
        Product((Constant(coefficient), *(factor(*each) for each in monomial)))
        for monomial, coefficient in polynomial.items()
    ]
    return Circuit([Sum((ZERO, *terms))])


def _transformed(values: list[int], matrix: list[list[int]], width: int, modulus: int) -> list[int]:
    """The matrix applied along each of `width` axes. Each round takes the last axis and makes it the first."""
    side = len(matrix)
    for _ in range(width):
        lines = list(zip(*(values[digit::side] for digit in range(side)), strict=True))
        values = []
        for row in matrix:
            # With few states, most lines are repeats.
            times_row = cache(lambda line, row=row: sum(map(int.__mul__, row, line)) % modulus)
            values += map(times_row, lines)
    return values


def _polynomial(coefficients: list[int], base: int, table: Table) -> Polynomial:
    """The digits of a coefficient's index, in this base, are the exponents of the table's cells."""
    first_offset = -table.own_cell
    all_exponents = product(range(base), repeat=table.width)
    return {
        tuple((cell, exponent) for cell, exponent in enumerate(exponents, first_offset) if exponent): coefficient
        for exponents, coefficient in zip(all_exponents, coefficients, strict=True)
        if coefficient
    }


def _monomial_product(ours: Monomial, theirs: Monomial, states: int) -> Monomial:
    exponents = dict(ours)
    for cell, exponent in theirs:
        exponents[cell] = exponents.get(cell, 0) + exponent
        # By Fermat's little theorem, x^p = x mod a prime p.
        if exponents[cell] >= states and is_small_prime(states):
            exponents[cell] -= states - 1
    return tuple(sorted(exponents.items()))


def _reduced(polynomial: Polynomial, states: int) -> Polynomial:
    return {monomial: value % states for monomial, value in polynomial.items() if value % states}

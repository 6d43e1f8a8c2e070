"""Circuits and tables as sums of monomials."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cache, lru_cache, reduce
from itertools import product
from math import comb
from typing import assert_never

from carev_sat.circuits.circuit import Circuit
from carev_sat.circuits.nodes import ZERO, Cell, Constant, Lookup, Node, Power, Product, Sum
from carev_sat.circuits.tables import Table
from carev_sat.mathematics.primes import is_small_prime

# A monomial lists (cell, exponent) in order, and a polynomial has no zero coefficient.
Monomial = tuple[tuple[int, int], ...]
Polynomial = dict[Monomial, int]


class _TooManyTerms(Exception):
    pass


def expanded(circuit: Circuit, states: int, most_products: int) -> Polynomial | None:
    """Its one output multiplied out, unless that takes more than `most_products` products of terms with cells."""
    budget = most_products

    def times(a: Polynomial, b: Polynomial) -> Polynomial:
        nonlocal budget
        budget -= (len(a) - (() in a)) * (len(b) - (() in b))
        if budget < 0:
            raise _TooManyTerms
        total: Counter[Monomial] = Counter()
        for (ours, x), (theirs, y) in product(a.items(), b.items()):
            total[_joined(ours, theirs, states)] += x * y
        return _reduced(total, states)

    def plus(parts: Iterable[Polynomial]) -> Polynomial:
        total: Polynomial = {}
        for part in parts:
            for monomial, coefficient in part.items():
                total[monomial] = total.get(monomial, 0) + coefficient
        return _reduced(total, states)

    def raised(base: Polynomial, exponent: int) -> Polynomial:
        result = base
        for bit in f"{exponent:b}"[1:]:
            result = times(result, result)
            result = times(result, base) if bit == "1" else result
        return result if exponent else {(): 1}

    def looked_up(table: Sequence[int], parts: list[Polynomial]) -> Polynomial:
        if not is_small_prime(states):
            raise _TooManyTerms
        form = normal_form(Table(bytes(table), states, len(parts), 0))
        return plus(
            reduce(times, (raised(parts[place], exponent) for place, exponent in monomial), {(): coefficient})
            for monomial, coefficient in form.items()
        )

    def walker(node: Node, value: Callable[[Node], Polynomial]) -> Polynomial:
        match node:
            case Cell():
                return {((node.place, 1),): 1}
            case Constant():
                return _reduced({(): node.value}, states)
            case Sum():
                return plus(map(value, node.parts))
            case Product():
                return reduce(times, map(value, node.parts))
            case Power():
                return raised(value(node.base), node.exponent)
            case Lookup():
                return looked_up(node.table, list(map(value, node.parts)))
            case _:
                assert_never(node)

    try:
        return circuit.value(walker)
    except _TooManyTerms:
        return None


@lru_cache(maxsize=16)
def normal_form(table: Table) -> Polynomial:
    """The one polynomial with exponents below d that gives the table, for a prime d. Its cells are offsets."""
    states = table.states
    # 1 - (x - a)^(d-1) is 1 at a and 0 elsewhere, so `basis[e][a]` is its coefficient of x^e.
    basis = [[(e == 0) - comb(states - 1, e) * (-a) ** (states - 1 - e) for a in range(states)] for e in range(states)]
    coefficients = _transformed(list(table.outputs), [[c % states for c in row] for row in basis], table.width, states)
    return _polynomial(coefficients, states, table)


def multilinear_coefficients(table: Table) -> list[int]:
    """Of the polynomial of degree 1 in each cell that agrees with the table on the states 0 and 1."""
    entries = map(sum, product(*((0, table.states**place) for place in reversed(range(table.width)))))
    corners = [table.outputs[entry] for entry in entries]
    return _transformed(corners, [[1, 0], [-1, 1]], table.width, table.states)


def multilinear_form(table: Table) -> Polynomial:
    return _polynomial(multilinear_coefficients(table), 2, table)


def degree_of(polynomial: Polynomial) -> int:
    return max((sum(exponent for _, exponent in monomial) for monomial in polynomial), default=0)


def circuit_of(polynomial: Polynomial) -> Circuit:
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
    for _ in range(width):
        lines = list(zip(*(values[digit :: len(matrix)] for digit in range(len(matrix))), strict=True))
        values = []
        for row in matrix:
            result = cache(lambda line, row=row: sum(map(int.__mul__, row, line)) % modulus)
            values += map(result, lines)
    return values


def _polynomial(coefficients: list[int], base: int, table: Table) -> Polynomial:
    exponents = zip(product(range(base), repeat=table.width), coefficients, strict=True)
    return {
        tuple((cell, power) for cell, power in enumerate(powers, -table.own_cell) if power): coefficient
        for powers, coefficient in exponents
        if coefficient
    }


def _joined(ours: Monomial, theirs: Monomial, states: int) -> Monomial:
    powers = dict(ours)
    for cell, exponent in theirs:
        powers[cell] = powers.get(cell, 0) + exponent
        # By Fermat's little theorem, x^p = x mod a prime p.
        if powers[cell] >= states and is_small_prime(states):
            powers[cell] -= states - 1
    return tuple(sorted(powers.items()))


def _reduced(polynomial: Polynomial, states: int) -> Polynomial:
    return {monomial: value % states for monomial, value in polynomial.items() if value % states}

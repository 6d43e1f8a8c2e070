"""Formulas and tables as sums of monomials."""

from collections import Counter
from functools import cache
from itertools import product
from math import comb

from carev_sat.circuits.nodes import Node
from carev_sat.notation.digits import index_of
from carev_sat.notation.values import Table

# A monomial lists (cell, exponent) in order, and a polynomial has no zero coefficient.
Monomial = tuple[tuple[int, int], ...]
Polynomial = dict[Monomial, int]

_SMALL_PRIMES = frozenset(p for p in range(2, 257) if all(p % k for k in range(2, min(p, 17))))


class _TooManyTerms(Exception):
    pass


def is_small_prime(states: int) -> bool:
    return states in _SMALL_PRIMES


def expanded(node: Node, states: int, most_products: int) -> Polynomial | None:
    """The node multiplied out, unless that takes more than `most_products` products of terms that are not constant."""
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

    def value(node: Node) -> Polynomial:
        kind, number, parts = node
        if kind in ("cell", "const"):
            return {((number, 1),): 1} if kind == "cell" else _reduced({(): number}, states)
        if kind == "sum":
            total: Polynomial = {}
            for part in parts:
                for monomial, coefficient in value(part).items():
                    total[monomial] = total.get(monomial, 0) + coefficient
            return _reduced(total, states)
        result = first = value(parts[0])
        if kind == "product":
            for part in parts[1:]:
                result = times(result, value(part))
            return result
        for bit in f"{number:b}"[1:]:
            result = times(result, result)
            result = times(result, first) if bit == "1" else result
        return result if number else {(): 1}

    try:
        return value(node)
    except _TooManyTerms:
        return None


def normal_form(table: Table) -> Polynomial:
    """The one polynomial with exponents below d that gives the table, for a prime d. Its cells are offsets."""
    states = table.states
    # 1 - (x - a)^(d-1) is 1 at a and 0 elsewhere, so `basis[e][a]` is its coefficient of x^e.
    basis = [[(e == 0) - comb(states - 1, e) * (-a) ** (states - 1 - e) for a in range(states)] for e in range(states)]
    coefficients = _transformed(list(table.outputs), [[c % states for c in row] for row in basis], table.width, states)
    return _polynomial(coefficients, states, table)


def multilinear_coefficients(table: Table) -> list[int]:
    """Of the polynomial of degree 1 in each cell that agrees with the table on the states 0 and 1."""
    corners = [table.outputs[index_of(word, table.states)] for word in product(range(2), repeat=table.width)]
    return _transformed(corners, [[1, 0], [-1, 1]], table.width, table.states)


def multilinear_form(table: Table) -> Polynomial:
    return _polynomial(multilinear_coefficients(table), 2, table)


def degree_of(polynomial: Polynomial) -> int:
    return max((sum(exponent for _, exponent in monomial) for monomial in polynomial), default=0)


def node_of(polynomial: Polynomial) -> Node:
    @cache
    def factor(cell: int, exponent: int) -> Node:
        return Node("cell", cell) if exponent == 1 else Node("power", exponent, (Node("cell", cell),))

    terms = [
        Node("product", 0, (Node("const", coefficient), *(factor(*each) for each in monomial)))
        for monomial, coefficient in polynomial.items()
    ]
    return Node("sum", 0, (Node("const", 0), *terms))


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
        if powers[cell] >= states and is_small_prime(states):
            powers[cell] -= states - 1
    return tuple(sorted(powers.items()))


def _reduced(polynomial: Polynomial, states: int) -> Polynomial:
    return {monomial: value % states for monomial, value in polynomial.items() if value % states}

"""Clauses that compute a formula, gate by gate.

A formula is a tuple (kind, number, parts): a "const" or a "cell" with its number, a "sum" or a "product" of its
parts, or the "power" of its one part. Variable 1 is true.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from itertools import combinations, product
from operator import add, mul, xor
from typing import Any

Formula = tuple[str, int, tuple[Any, ...]]
# The XOR of some variables.
Parity = frozenset[int]
# A literal for each state, of which exactly one holds.
OneHot = tuple[int, ...]

TRUE = 1
_ZERO, _ONE = Parity(), Parity([TRUE])
_LONGEST_XOR = 4


class Gates:
    """`pending` gathers the clauses. The variables up to `count` are in use."""

    def __init__(self, inputs: int) -> None:
        self.count = TRUE + inputs
        self.pending: list[Sequence[int]] = [(TRUE,)]

    def new(self) -> int:
        self.count += 1
        return self.count

    def taken(self) -> list[Sequence[int]]:
        clauses, self.pending = self.pending, []
        return clauses


class BinaryGates(Gates):
    """Sums cost nothing until a product or an equation needs them. Equal gates are made once."""

    def __init__(self, inputs: int) -> None:
        super().__init__(inputs)
        self._sums: dict[Parity, int] = {}
        self._products: dict[frozenset[int], int] = {}

    def value(self, formula: Formula, cell: Callable[[int], tuple[Parity, Parity]]) -> tuple[Parity, Parity]:
        """Its value on the row x, and what it adds to that on the row y. `cell` gives the same for a cell."""
        kind, number, parts = formula
        if kind == "cell":
            return cell(number)
        if kind == "const" or (kind == "power" and not number):
            return _ONE if kind == "power" or number % 2 else _ZERO, _ZERO
        values = [self.value(part, cell) for part in parts]
        if kind != "product":
            return reduce(xor, (value for value, _ in values)), reduce(xor, (change for _, change in values))
        values = [each for each in values if each != (_ONE, _ZERO)]
        if len(values) <= 1:
            return values[0] if values else (_ONE, _ZERO)
        on_x = [self.literal(value) for value, _ in values]
        on_y = [self.literal(_parity(each) ^ change) for each, (_, change) in zip(on_x, values, strict=True)]
        ours, theirs = self._conjunction(on_x), self._conjunction(on_y)
        change = _parity(ours) ^ _parity(theirs)
        if change:
            # Implied, but it lets unit propagation trace a difference back to a factor.
            change = _parity(changed := self.literal(change))
            self._add([-changed, *(self.literal(each) for _, each in values)])
        return _parity(ours), change

    def literal(self, parity: Parity) -> int:
        sign, variables = -1 if TRUE in parity else 1, parity - _ONE
        if len(variables) <= 1:
            return sign * next(iter(variables), -TRUE)
        if variables not in self._sums:
            self._sums[variables] = self.new()
            self.require_zero(variables | {self._sums[variables]})
        return sign * self._sums[variables]

    def require_zero(self, parity: Parity) -> None:
        variables, odd = sorted(parity - _ONE), TRUE in parity
        while len(variables) > _LONGEST_XOR:
            rest, part = variables[: 1 - _LONGEST_XOR], variables[1 - _LONGEST_XOR :]
            variables = [*rest, self.literal(Parity(part))]
        for signs in product((1, -1), repeat=len(variables)):
            # This clause rules out the one assignment in which its negated variables are true.
            if signs.count(-1) % 2 != odd:
                self.pending.append(tuple(map(mul, signs, variables)) or (-TRUE,))

    def _conjunction(self, literals: Iterable[int]) -> int:
        factors = frozenset(literals) - {TRUE}
        if -TRUE in factors or any(-each in factors for each in factors):
            return -TRUE
        if len(factors) <= 1:
            return next(iter(factors), TRUE)
        if factors not in self._products:
            self._products[factors] = gate = self.new()
            self.pending += [(-gate, factor) for factor in sorted(factors)]
            self.pending.append((gate, *(-factor for factor in sorted(factors))))
        return self._products[factors]

    def _add(self, clause: list[int]) -> None:
        if not any(-literal in clause for literal in clause):
            self.pending.append(sorted(set(clause)))


class OneHotGates(Gates):
    def __init__(self, inputs: int, states: int) -> None:
        super().__init__(inputs)
        self._states = states

    def value(self, formula: Formula, cell: Callable[[int], OneHot]) -> OneHot:
        kind, number, parts = formula
        if kind == "cell":
            return cell(number)
        if kind == "const":
            return self.constant(number)
        values = [self.value(part, cell) for part in parts]
        if kind == "power":
            return self._gate(lambda a, _: pow(a, number, self._states), values[0], self.constant(0))
        return reduce(lambda a, b: self._gate(add if kind == "sum" else mul, a, b), values)

    def constant(self, number: int) -> OneHot:
        return tuple(TRUE if state == number % self._states else -TRUE for state in range(self._states))

    def require_one(self, value: OneHot) -> None:
        self.pending += [value, *((-a, -b) for a, b in combinations(value, 2))]

    def require_equal(self, ours: OneHot, theirs: OneHot) -> None:
        self.pending += [pair for a, b in zip(ours, theirs, strict=True) if a != b for pair in ((-a, b), (a, -b))]

    def _gate(self, operation: Callable[[int, int], int], ours: OneHot, theirs: OneHot) -> OneHot:
        result = tuple(self.new() for _ in ours)
        self.require_one(result)
        for (x, a), (y, b) in product(enumerate(ours), enumerate(theirs)):
            if -TRUE not in (a, b):
                self.pending.append((*{-a, -b}, result[operation(x, y) % self._states]))
        return result


def _parity(literal: int) -> Parity:
    return Parity([literal]) if literal > 0 else Parity([-literal]) ^ _ONE

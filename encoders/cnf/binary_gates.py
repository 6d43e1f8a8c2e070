"""Clauses that compute a circuit on two states."""

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from itertools import product
from operator import mul, xor
from typing import assert_never

from encoders.cnf.gates import TRUE, Gates
from encoders.cnf.netlist import Gate

# The XOR of some variables.
Parity = frozenset[int]
# A value on the row x, and what must be added to it for the row y.
BothRows = tuple[Parity, Parity]

_ZERO, _ONE = Parity(), Parity([TRUE])
# A XOR of k variables takes 2^(k-1) clauses, so a longer one is cut into a chain.
_LONGEST_XOR = 4


class BinaryGates(Gates):
    """Sums cost nothing until a product or an equation needs them. Equal gates are made once."""

    def __init__(self, inputs: int) -> None:
        super().__init__(inputs)
        self._sums: dict[Parity, int] = {}
        self._products: dict[frozenset[int], int] = {}

    def value(self, cell: Callable[[int], BothRows], gate: Gate, values: list[BothRows]) -> BothRows:
        """`cell` gives the same for a cell, and `values` has it for the gate's parts."""
        match gate.kind:
            case "cell":
                return cell(gate.number)
            case "constant":
                return _ONE if gate.number % 2 else _ZERO, _ZERO
            case "power":
                return values[0] if gate.number else (_ONE, _ZERO)
            case "sum":
                return reduce(xor, (value for value, _ in values)), reduce(xor, (change for _, change in values))
            case "product":
                return self._product(values)
            case "lookup":
                on_x = self._lookup(gate.table, [self.literal(value) for value, _ in values])
                if not any(change for _, change in values):
                    return _parity(on_x), _ZERO
                on_y = self._lookup(gate.table, [self.literal(value ^ change) for value, change in values])
                return _parity(on_x), _parity(on_x) ^ _parity(on_y)
            case _:
                assert_never(gate.kind)

    def _lookup(self, table: Sequence[int], inputs: list[int]) -> int:
        output = self.new()
        for bits, state in zip(product((1, -1), repeat=len(inputs)), table, strict=True):
            self._add([*map(mul, bits, inputs), output if state else -output])
        return output

    def _product(self, values: list[BothRows]) -> BothRows:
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


def _parity(literal: int) -> Parity:
    return Parity([literal]) if literal > 0 else Parity([-literal]) ^ _ONE

"""Clauses that compute a circuit on any number of states."""

from collections.abc import Callable
from functools import reduce
from itertools import combinations, product
from operator import add, mul
from typing import assert_never

from encoders.cnf.gates import TRUE, Gates
from encoders.cnf.netlist import Gate

# A literal for each state, of which exactly one holds.
OneHot = tuple[int, ...]


class OneHotGates(Gates):
    def __init__(self, inputs: int, states: int) -> None:
        super().__init__(inputs)
        self._states = states

    def value(self, cell: Callable[[int], OneHot], gate: Gate, values: list[OneHot]) -> OneHot:
        match gate.kind:
            case "cell":
                return cell(gate.number)
            case "constant":
                return self.constant(gate.number)
            case "power":
                return self._gate(lambda a, _: pow(a, gate.number, self._states), values[0], self.constant(0))
            case "sum" | "product":
                return reduce(lambda a, b: self._gate(add if gate.kind == "sum" else mul, a, b), values)
            case "lookup":
                result = tuple(self.new() for _ in range(self._states))
                self.require_one(result)
                for inputs, state in zip(product(*values), gate.table, strict=True):
                    if -TRUE not in inputs:
                        self.pending.append((*{-each for each in inputs}, result[state]))
                return result
            case _:
                assert_never(gate.kind)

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

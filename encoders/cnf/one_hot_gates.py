"""Clauses that compute a circuit on any number of states, for one row.

A gate's value is *one-hot*: it has a literal for each state, and in a solution just that of the gate's own state holds.
Every operation is spelled out as a table, with a clause for each combination of its operands' states.
"""

from collections.abc import Callable
from itertools import combinations, product
from operator import add, mul
from typing import assert_never

from encoders.cnf.gates import TRUE, Gates
from encoders.cnf.netlist import Gate

OneHot = tuple[int, ...]


class OneHotGates(Gates):
    def __init__(self, inputs: int, states: int) -> None:
        super().__init__(inputs)
        self._states = states

    def value(self, cell: Callable[[int], OneHot], gate: Gate, values: list[OneHot]) -> OneHot:
        """A gate's value. `cell` gives that of a cell, and `values` has those of the gate's parts."""
        match gate.kind:
            case "cell":
                return cell(gate.number)
            case "constant":
                return self.constant(gate.number)
            case "power":
                # As an operation on two values, it ignores the second.
                return self._folded(lambda base, _: pow(base, gate.number, self._states), [values[0], self.constant(0)])
            case "sum":
                return self._folded(add, values)
            case "product":
                return self._folded(mul, values)
            case "lookup":
                return self._lookup(gate, values)
            case _:
                assert_never(gate.kind)

    def constant(self, number: int) -> OneHot:
        literals = [-TRUE] * self._states
        literals[number % self._states] = TRUE
        return tuple(literals)

    def require_one(self, value: OneHot) -> None:
        """Makes the clauses which say that exactly one of the literals holds."""
        self.pending.append(value)
        self.pending += [(-a, -b) for a, b in combinations(value, 2)]

    def require_equal(self, ours: OneHot, theirs: OneHot) -> None:
        """Makes the clauses which say that two values have the same state."""
        for a, b in zip(ours, theirs, strict=True):
            if a != b:
                self.pending += [(-a, b), (a, -b)]

    def _new_value(self) -> OneHot:
        value = tuple(self.new() for _ in range(self._states))
        self.require_one(value)
        return value

    def _lookup(self, gate: Gate, values: list[OneHot]) -> OneHot:
        result = self._new_value()
        for inputs, state in zip(product(*values), gate.table, strict=True):
            # A combination that a constant rules out needs no clause.
            if -TRUE not in inputs:
                unless = {-each for each in inputs}
                self.pending.append((*unless, result[state]))
        return result

    def _folded(self, operation: Callable[[int, int], int], values: list[OneHot]) -> OneHot:
        """Applies an operation from the left, two values at a time, since a table of all would grow exponentially."""
        so_far, *others = values
        for other in others:
            result = self._new_value()
            for (our_state, ours), (their_state, theirs) in product(enumerate(so_far), enumerate(other)):
                if -TRUE not in (ours, theirs):
                    state = operation(our_state, their_state) % self._states
                    unless = {-ours, -theirs}
                    self.pending.append((*unless, result[state]))
            so_far = result
        return so_far

"""Clauses that compute a circuit on two states, for two rows x and y at once.

In a solution, each new variable equals a XOR, an AND or a table's entry of earlier ones. A gate's value is kept as a
*parity*, the XOR of a set of variables, so a sum needs no clause. Each gate has two parities: its value on x, and its
*change*, which is 1 iff its value on y differs. The change of a sum is the sum of the changes. So whatever is linear
in the circuit speaks of the changes alone, and the solver need not find that the rows themselves cancel.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from itertools import product
from operator import mul, xor
from typing import assert_never

from encoders.cnf.gates import TRUE, Gates
from encoders.cnf.netlist import Gate

# The XOR of some variables. The sum of two parities is their symmetric difference, `^`.
Parity = frozenset[int]
# A value on the row x, and its change.
BothRows = tuple[Parity, Parity]

ZERO = Parity()
ONE = Parity([TRUE])
_ZERO_ON_BOTH: BothRows = (ZERO, ZERO)
_ONE_ON_BOTH: BothRows = (ONE, ZERO)
# A XOR of k variables takes 2^(k-1) clauses, so a longer one is cut into a chain.
_LONGEST_XOR = 4
# A link of that chain is the XOR of this many variables, and has one of its own for the result.
_LINK = _LONGEST_XOR - 1


class BinaryGates(Gates):
    """A sum gets a variable only when a product or a lookup needs one. Equal sums and products are made once."""

    def __init__(self, inputs: int) -> None:
        super().__init__(inputs)
        self._sums: dict[Parity, int] = {}
        self._products: dict[frozenset[int], int] = {}

    def value(self, cell: Callable[[int], BothRows], gate: Gate, values: list[BothRows]) -> BothRows:
        """A gate's value and change. `cell` gives those of a cell, and `values` has those of the gate's parts."""
        match gate.kind:
            case "cell":
                return cell(gate.number)
            case "constant":
                return _ONE_ON_BOTH if gate.number % 2 else _ZERO_ON_BOTH
            case "power":
                # A bit equals each of its powers but the zeroth.
                if gate.number == 0:
                    return _ONE_ON_BOTH
                return values[0]
            case "sum":
                on_x, changes = zip(*values, strict=True)
                return reduce(xor, on_x), reduce(xor, changes)
            case "product":
                return self._product(values)
            case "lookup":
                return self._lookup(gate.table, values)
            case _:
                assert_never(gate.kind)

    def literal(self, parity: Parity) -> int:
        """A literal that is true iff the parity is 1."""
        variables = parity - ONE
        if not variables:
            literal = -TRUE
        elif len(variables) == 1:
            (literal,) = variables
        elif variables in self._sums:
            literal = self._sums[variables]
        else:
            literal = self._sums[variables] = self.new()
            self.require_zero(variables | {literal})
        if TRUE in parity:
            return -literal
        return literal

    def require_zero(self, parity: Parity) -> None:
        """Makes the clauses which say that the parity is 0."""
        variables = sorted(parity - ONE)
        while len(variables) > _LONGEST_XOR:
            link = self.literal(Parity(variables[-_LINK:]))
            variables = [*variables[:-_LINK], link]
        # The variables must cancel the constant, if there is one.
        wanted = 1 if TRUE in parity else 0
        for signs in product((1, -1), repeat=len(variables)):
            # A clause rules out the one assignment in which just its negated variables are true.
            if signs.count(-1) % 2 != wanted:
                clause = tuple(map(mul, signs, variables))
                # With no variables this is a contradiction, which is written as "TRUE is false".
                self.pending.append(clause or (-TRUE,))

    def _lookup(self, table: Sequence[int], values: list[BothRows]) -> BothRows:
        on_x = _parity(self._entry(table, [self.literal(value) for value, _ in values]))
        if not any(change for _, change in values):
            return on_x, ZERO
        on_y = _parity(self._entry(table, [self.literal(value ^ change) for value, change in values]))
        return on_x, on_x ^ on_y

    def _entry(self, table: Sequence[int], inputs: list[int]) -> int:
        """A variable that equals the table's entry at these bits."""
        output = self.new()
        # Each clause says that some input differs from the entry's index, or else the output is the entry.
        for signs, state in zip(product((1, -1), repeat=len(inputs)), table, strict=True):
            self._add([*map(mul, signs, inputs), output if state else -output])
        return output

    def _product(self, values: list[BothRows]) -> BothRows:
        factors = [each for each in values if each != _ONE_ON_BOTH]
        if not factors:
            return _ONE_ON_BOTH
        if len(factors) == 1:
            return factors[0]
        changes = [change for _, change in factors]
        factors_on_x = [self.literal(value) for value, _ in factors]
        factors_on_y = [
            self.literal(_parity(each) ^ change) for each, change in zip(factors_on_x, changes, strict=True)
        ]
        on_x = _parity(self._conjunction(factors_on_x))
        on_y = _parity(self._conjunction(factors_on_y))
        if on_x == on_y:
            return on_x, ZERO
        changed = self.literal(on_x ^ on_y)
        # If the product changes, so does a factor. That is implied, but it lets unit propagation trace a change back.
        self._add([-changed, *map(self.literal, changes)])
        return on_x, _parity(changed)

    def _conjunction(self, literals: Iterable[int]) -> int:
        """A literal that is true iff all of these are."""
        factors = frozenset(literals) - {TRUE}
        if -TRUE in factors or any(-each in factors for each in factors):
            return -TRUE
        if not factors:
            return TRUE
        if len(factors) == 1:
            (only,) = factors
            return only
        if factors not in self._products:
            gate = self._products[factors] = self.new()
            self.pending += [(-gate, factor) for factor in sorted(factors)]
            self.pending.append((gate, *(-factor for factor in sorted(factors))))
        return self._products[factors]

    def _add(self, clause: list[int]) -> None:
        """Keeps a clause, without its repeated literals, unless it always holds."""
        if not any(-literal in clause for literal in clause):
            self.pending.append(sorted(set(clause)))


def _parity(literal: int) -> Parity:
    """The parity that is 1 iff the literal is true. To negate a variable is to add 1 to it."""
    if literal > 0:
        return Parity([literal])
    return Parity([-literal]) ^ ONE

"""Two questions about a map that is given by a circuit.

A solution of `CircuitEncoding` is two different rows x and y with one image. A solution of `Preimage` is one row x
with a given image. Variable 1 is true, the rows come next, and the rest are the values of gates.

With two states, x(i) says that cell i of x is 1. In place of y, differ(i) says that the rows differ at cell i, which
suits `BinaryGates`. With more states, x(i, k) says that cell i of x has state k, and y(i, k) says the same of y.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from operator import xor

from encoders.cnf.binary_gates import ONE, ZERO, BinaryGates, BothRows, Parity
from encoders.cnf.gates import TRUE
from encoders.cnf.netlist import Netlist
from encoders.cnf.one_hot_gates import OneHot, OneHotGates

# The blocks of variables that follow TRUE. With two states, the second holds the differences in place of y.
_X = 0
_Y = _DIFFER = 1


class _Rows:
    """The numbering of the rows' variables, and the reading of a solver's model."""

    def __init__(self, netlist: Netlist, states: int) -> None:
        self.netlist = netlist
        self.states = states
        self.n = len(netlist.outputs)
        self.is_binary = states == 2
        self.per_cell = 1 if self.is_binary else states
        # It is known only once the clauses have been listed.
        self.variable_count = 0

    def variables(self, block: int, cell: int) -> OneHot:
        """The variables of one cell: one for each state, or with two states a single one."""
        first = TRUE + 1 + (block * self.n + cell) * self.per_cell
        return tuple(range(first, first + self.per_cell))

    def row_in(self, model: list[int], block: int) -> bytes:
        """The row that a block spells. A model lists the variables from 1 on, with the false ones negated."""
        row = bytearray()
        for cell in range(self.n):
            holds = [model[variable - 1] > 0 for variable in self.variables(block, cell)]
            if self.is_binary:
                row.append(1 if holds[0] else 0)
            else:
                row.append(holds.index(True))
        return bytes(row)


class CircuitEncoding(_Rows):
    """A solution is two different rows that the circuit maps to one image."""

    def __init__(self, netlist: Netlist, states: int, rotatable: bool) -> None:
        """If `rotatable`, any collision can be turned so that the rows differ at cell 0, and only those are sought."""
        super().__init__(netlist, states)
        # The rows must differ in at least one of these cells.
        self._telling_cells = range(1) if rotatable else range(self.n)

    def clauses(self) -> Iterator[Sequence[int]]:
        if self.is_binary:
            return self._binary()
        return self._one_hot()

    def clause_count(self) -> int:
        return sum(1 for _ in self.clauses())

    def decode(self, model: list[int]) -> tuple[bytes, bytes]:
        x = self.row_in(model, _X)
        if self.is_binary:
            return x, bytes(map(xor, x, self.row_in(model, _DIFFER)))
        return x, self.row_in(model, _Y)

    def legend(self) -> list[str]:
        first = self.variables(_X, 0)[0]
        second = self.variables(_Y, 0)[0]
        if self.is_binary:
            rows = [f"x(i) = {first} + i: cell i of row x is 1", f"differ(i) = {second} + i: the rows differ at cell i"]
        else:
            rows = [
                f"x(i,k) = {first} + {self.states}*i + k: cell i of row x has state k",
                f"y(i,k) = {second} + {self.states}*i + k: cell i of row y has state k",
            ]
        return [f"Variables, for i < {self.n}:", "  1 is true", *(f"  {row}" for row in rows), "  the rest are gates"]

    def _binary(self) -> Iterator[Sequence[int]]:
        """Some cell changes, and no output does."""
        gates = BinaryGates(inputs=2 * self.n)
        yield [self.variables(_DIFFER, cell)[0] for cell in self._telling_cells]

        def value_of_a_cell(cell: int) -> BothRows:
            return Parity(self.variables(_X, cell)), Parity(self.variables(_DIFFER, cell))

        for _, change in self.netlist.values(partial(gates.value, value_of_a_cell)):
            gates.require_zero(change)
            yield from gates.taken()
        self.variable_count = gates.count

    def _one_hot(self) -> Iterator[Sequence[int]]:
        """The rows differ at some cell, and two copies of the circuit agree at every output."""
        gates = OneHotGates(inputs=2 * self.n * self.states, states=self.states)
        differs = [gates.new() for _ in self._telling_cells]
        yield differs
        for cell, differ in enumerate(differs):
            for in_x, in_y in zip(self.variables(_X, cell), self.variables(_Y, cell), strict=True):
                yield (-differ, -in_x, -in_y)
        outputs_on_x = self.netlist.values(partial(gates.value, partial(self.variables, _X)))
        outputs_on_y = self.netlist.values(partial(gates.value, partial(self.variables, _Y)))
        for cell in range(self.n):
            gates.require_one(self.variables(_X, cell))
            gates.require_one(self.variables(_Y, cell))
            gates.require_equal(next(outputs_on_x), next(outputs_on_y))
            yield from gates.taken()
        self.variable_count = gates.count


class Preimage(_Rows):
    """A solution is a row that the circuit maps to `image`."""

    def __init__(self, netlist: Netlist, states: int, image: bytes) -> None:
        super().__init__(netlist, states)
        self._image = image

    def clauses(self) -> Iterator[Sequence[int]]:
        if self.is_binary:
            return self._binary()
        return self._one_hot()

    def decode(self, model: list[int]) -> bytes:
        return self.row_in(model, _X)

    def other_than(self, model: list[int]) -> list[int]:
        """The clause that rules out this model's row, so that the solver can be asked for another."""
        # The model's first literal is that of TRUE.
        of_the_row = model[1 : 1 + self.n * self.per_cell]
        return [-literal for literal in of_the_row]

    def _binary(self) -> Iterator[Sequence[int]]:
        gates = BinaryGates(inputs=self.n)

        def value_of_a_cell(cell: int) -> BothRows:
            # There is no second row, so nothing changes.
            return Parity(self.variables(_X, cell)), ZERO

        outputs = self.netlist.values(partial(gates.value, value_of_a_cell))
        for (output, _), state in zip(outputs, self._image, strict=True):
            wanted = ONE if state else ZERO
            gates.require_zero(output ^ wanted)
            yield from gates.taken()
        self.variable_count = gates.count

    def _one_hot(self) -> Iterator[Sequence[int]]:
        gates = OneHotGates(inputs=self.n * self.states, states=self.states)
        outputs = self.netlist.values(partial(gates.value, partial(self.variables, _X)))
        for cell, state in enumerate(self._image):
            gates.require_one(self.variables(_X, cell))
            gates.require_equal(next(outputs), gates.constant(state))
            yield from gates.taken()
        self.variable_count = gates.count

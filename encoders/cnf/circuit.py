"""Questions about a map that is given by a circuit.

With two states, a solution of `CircuitEncoding` is a row x and the cells where y differs from it. Linear terms then
speak of the differences alone. With more, each row has a variable for each state of each cell.
"""

from collections.abc import Iterator, Sequence
from functools import partial

from encoders.cnf.binary_gates import BinaryGates, BothRows, Parity
from encoders.cnf.gates import TRUE
from encoders.cnf.netlist import Netlist
from encoders.cnf.one_hot_gates import OneHot, OneHotGates

_FIRST = TRUE + 1


class _Rows:
    """Row 0 has the first variables after TRUE, and row 1 the next."""

    def __init__(self, netlist: Netlist, states: int) -> None:
        self.netlist, self.states, self.n = netlist, states, len(netlist.outputs)
        self.per_cell = 1 if states == 2 else states
        self.variable_count = 0

    def variables(self, row: int, cell: int) -> OneHot:
        first = _FIRST + (row * self.n + cell) * self.per_cell
        return tuple(range(first, first + self.per_cell))

    def row_in(self, model: list[int], row: int) -> bytes:
        truths = ([model[variable - 1] > 0 for variable in self.variables(row, cell)] for cell in range(self.n))
        return bytes(each[0] if self.states == 2 else each.index(True) for each in truths)


class CircuitEncoding(_Rows):
    def __init__(self, netlist: Netlist, states: int, rotatable: bool) -> None:
        """If `rotatable`, any collision can be turned so that the rows differ at cell 0."""
        super().__init__(netlist, states)
        self._may_differ = range(1 if rotatable else self.n)

    def clauses(self) -> Iterator[Sequence[int]]:
        return self._binary() if self.states == 2 else self._one_hot()

    def clause_count(self) -> int:
        return sum(1 for _ in self.clauses())

    def decode(self, model: list[int]) -> tuple[bytes, bytes]:
        x, y = self.row_in(model, 0), self.row_in(model, 1)
        return x, bytes(map(int.__xor__, x, y)) if self.states == 2 else y

    def legend(self) -> list[str]:
        first, second = self.variables(0, 0)[0], self.variables(1, 0)[0]
        if self.states == 2:
            rows = [f"x(i) = {first} + i: cell i of row x is 1", f"differ(i) = {second} + i: the rows differ at cell i"]
        else:
            starts = (("x", first), ("y", second))
            rows = [f"{row}(i,k) = {at} + {self.states}*i + k: cell i of row {row} has state k" for row, at in starts]
        return [f"Variables, for i < {self.n}:", "  1 is true", *(f"  {row}" for row in rows), "  the rest are gates"]

    def _binary(self) -> Iterator[Sequence[int]]:
        gates = BinaryGates(2 * self.n)
        yield [self.variables(1, cell)[0] for cell in self._may_differ]

        def cell(place: int) -> BothRows:
            return Parity(self.variables(0, place)), Parity(self.variables(1, place))

        for _, change in self.netlist.values(partial(gates.value, cell)):
            gates.require_zero(change)
            yield from gates.taken()
        self.variable_count = gates.count

    def _one_hot(self) -> Iterator[Sequence[int]]:
        gates = OneHotGates(2 * self.n * self.states, self.states)
        differs = [gates.new() for _ in self._may_differ]
        yield differs
        for cell, differ in enumerate(differs):
            yield from (
                (-differ, -a, -b) for a, b in zip(self.variables(0, cell), self.variables(1, cell), strict=True)
            )
        on_x, on_y = (self.netlist.values(partial(gates.value, partial(self.variables, row))) for row in (0, 1))
        for cell in range(self.n):
            for row in (0, 1):
                gates.require_one(self.variables(row, cell))
            gates.require_equal(next(on_x), next(on_y))
            yield from gates.taken()
        self.variable_count = gates.count


class Preimage(_Rows):
    """A solution is a row that the circuit maps to `image`."""

    def __init__(self, netlist: Netlist, states: int, image: bytes) -> None:
        super().__init__(netlist, states)
        self._image = image

    def clauses(self) -> Iterator[Sequence[int]]:
        return self._binary() if self.states == 2 else self._one_hot()

    def _binary(self) -> Iterator[Sequence[int]]:
        gates = BinaryGates(self.n)
        values = self.netlist.values(partial(gates.value, lambda cell: (Parity(self.variables(0, cell)), Parity())))
        for (value, _), state in zip(values, self._image, strict=True):
            gates.require_zero(value ^ Parity([TRUE] * state))
            yield from gates.taken()
        self.variable_count = gates.count

    def _one_hot(self) -> Iterator[Sequence[int]]:
        gates = OneHotGates(self.n * self.states, self.states)
        values = self.netlist.values(partial(gates.value, partial(self.variables, 0)))
        for cell, state in enumerate(self._image):
            gates.require_one(self.variables(0, cell))
            gates.require_equal(next(values), gates.constant(state))
            yield from gates.taken()
        self.variable_count = gates.count

    def decode(self, model: list[int]) -> bytes:
        return self.row_in(model, 0)

    def other_than(self, model: list[int]) -> list[int]:
        return [-literal for literal in model[TRUE : TRUE + self.n * self.per_cell]]

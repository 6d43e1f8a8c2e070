"""The rows that a formula maps to a given row, listed by a SAT solver."""

from collections.abc import Iterator

from carev_sat.engines.sat.formula import netlist_of
from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.cells import Row
from carev_sat.runtime import child
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError
from encoders.cnf.circuit import Preimage

MAX_LISTED = 10_000


class Predecessors:
    def __init__(self, automaton: Automaton, deadline: Deadline) -> None:
        self._netlist = netlist_of(automaton, deadline)
        self._deadline = deadline
        self._states = automaton.states

    def of(self, image: Row, most: int) -> Iterator[Row]:
        request = Preimage(self._netlist, self._states, bytes(image)), most
        yield from child.call("carev_sat.engines.sat.worker:predecessors", request, self._deadline)

    def count(self, image: Row) -> int:
        count = sum(1 for _ in self.of(image, MAX_LISTED + 1))
        if count > MAX_LISTED:
            raise UndecidedError(f"the row has over {MAX_LISTED:,} predecessors, the most that are counted by listing")
        return count

"""The predecessors of a row under an affine map."""

from collections.abc import Iterator

from carev_sat.engines.algebra import ring
from carev_sat.engines.algebra.elimination import System
from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.cells import Row, as_row
from carev_sat.runtime.deadline import Deadline


class Predecessors:
    def __init__(self, automaton: Automaton, deadline: Deadline) -> None:
        self._automaton, self._deadline, self._states = automaton, deadline, automaton.states
        self._inverse = None
        if automaton.is_uniform_ring:
            weights = ring.folded(automaton.affine_rules[0], automaton.n, self._states)
            self._inverse = ring.inverse_weights(weights, self._states, deadline)

    def of(self, image: Row, most: int) -> Iterator[Row]:
        if self._inverse is None:
            return System(self._automaton, [image], self._deadline).solutions()
        # Offsets look to the right, so a step multiplies the polynomial of the reversed row.
        constant = self._automaton.affine_rules[0].constant
        reversed_row = ring.times(
            self._inverse, [state - constant for state in image[::-1]], self._states, self._deadline
        )
        return iter([as_row(reversed_row[::-1], self._states)])

    def count(self, image: Row) -> int:
        return System(self._automaton, [image], self._deadline).count if self._inverse is None else 1

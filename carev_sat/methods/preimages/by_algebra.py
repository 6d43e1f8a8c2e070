"""The predecessors of a row under an affine map.

They are the solutions of a system of linear equations. A reversible rule on a ring needs none, since there a step
multiplies by a polynomial, and that has an inverse.
"""

from collections.abc import Iterator

from carev_sat.engines.algebra import ring
from carev_sat.engines.algebra.elimination import System
from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.cells import Row, as_row
from carev_sat.runtime.deadline import Deadline


class Predecessors:
    def __init__(self, automaton: Automaton, deadline: Deadline) -> None:
        self._automaton = automaton
        self._deadline = deadline
        # The weights of the inverse polynomial, if there is one.
        self._inverse = None
        if automaton.is_uniform_ring:
            weights = ring.folded(automaton.affine_rules[0], automaton.n, automaton.states)
            self._inverse = ring.inverse_weights(weights, automaton.states, deadline)

    def of(self, image: Row, most: int) -> Iterator[Row]:
        if self._inverse is None:
            return System(self._automaton, [image], self._deadline).solutions()
        states = self._automaton.states
        constant = self._automaton.affine_rules[0].constant
        # Offsets look to the right, so a step multiplies the polynomial of the reversed row.
        reversed_image = [state - constant for state in image[::-1]]
        reversed_row = ring.times(self._inverse, reversed_image, states, self._deadline)
        return iter([as_row(reversed_row[::-1], states)])

    def count(self, image: Row) -> int:
        if self._inverse is None:
            return System(self._automaton, [image], self._deadline).count
        return 1

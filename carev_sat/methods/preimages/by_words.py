"""The predecessors of a row under one piece of a program."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial, reduce

from carev_sat.circuits.evaluation import packed, unpacked
from carev_sat.circuits.words.program import Program, join, split
from carev_sat.engines.words import triangular
from carev_sat.engines.words.decide import closed_inverse
from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.cells import Row
from carev_sat.runtime.deadline import Deadline


class Predecessors:
    def __init__(self, piece: Program, states_before: Callable[[list[int]], Iterator[list[int]]]) -> None:
        self._words, self._bits, self._states_before = len(piece.inputs), piece.bits, states_before

    def of(self, image: Row, most: int) -> Iterator[Row]:
        states = self._states_before(split(packed(image), self._words, self._bits))
        return (unpacked(join(state, self._bits), len(image)) for state in states)

    def count(self, image: Row) -> int:
        return sum(1 for _ in self.of(image, 0))


def by_structure(automaton: Automaton, deadline: Deadline) -> Predecessors | None:
    """None where another engine does better: algebra counts the predecessors of an affine map without listing them."""
    piece = automaton.program
    assert piece is not None
    if (steps := closed_inverse(piece, deadline)) is not None:
        return Predecessors(piece, lambda image: iter([reduce(lambda state, step: step(state), steps or (), image)]))
    if triangular.fits(piece) and not automaton.affine_rules:
        return Predecessors(piece, partial(triangular.predecessors, piece, deadline=deadline))
    return None

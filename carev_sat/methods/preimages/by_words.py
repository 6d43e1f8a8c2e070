"""The predecessors of a row under one piece of a program."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from carev_sat.circuits.evaluation import packed, unpacked
from carev_sat.circuits.words.program import Program, join, split
from carev_sat.engines.words import triangular
from carev_sat.engines.words.decide import closed_inverse
from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.cells import Row
from carev_sat.runtime.deadline import Deadline


class Predecessors:
    """Lets a way back on lists of words serve for rows of bits."""

    def __init__(self, piece: Program, words_before: Callable[[list[int]], Iterator[list[int]]]) -> None:
        self._word_count = len(piece.inputs)
        self._bits = piece.bits
        self._words_before = words_before

    def of(self, image: Row, most: int) -> Iterator[Row]:
        words = split(packed(image), self._word_count, self._bits)
        return (unpacked(join(earlier, self._bits), len(image)) for earlier in self._words_before(words))

    def count(self, image: Row) -> int:
        # `of` lists them all, whatever `most` is.
        return sum(1 for _ in self.of(image, most=0))


def by_structure(piece: Program, automaton: Automaton, deadline: Deadline) -> Predecessors | None:
    """The way back through the automaton's program, if that has a closed inverse or is triangular. Otherwise None.

    An affine map with no closed inverse is left to algebra, which counts predecessors without listing them.
    """
    inverse_steps = closed_inverse(piece, deadline)
    if inverse_steps is not None:

        def undone(words: list[int]) -> Iterator[list[int]]:
            for step in inverse_steps:
                words = step(words)
            return iter([words])

        return Predecessors(piece, undone)
    if triangular.fits(piece) and not automaton.affine_rules:
        return Predecessors(piece, partial(triangular.predecessors, piece, deadline=deadline))
    return None

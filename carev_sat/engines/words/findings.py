"""What the methods for a piece share. Each has `decide`, and those with a closed form have `inverse`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from carev_sat.circuits.words.building import Builder
from carev_sat.circuits.words.program import Program, Word
from carev_sat.results.evidence import Argument

Item = TypeVar("Item")


class TwoStates(NamedTuple):
    """A collision: two different states with one image, each as a list of its words."""

    a: list[int]
    b: list[int]


# Why the piece is reversible, or a collision. It is None if the method does not fit the piece, or cannot tell.
Finding = Argument | TwoStates | None


def with_changed(piece: Program, state: Sequence[Item], changed: Sequence[Item]) -> list[Item]:
    """Return the state, with these in place of the words that the piece changes."""
    new = list(state)
    for place, word in zip(piece.changed, changed, strict=True):
        new[place] = word
    return new


def collision_with_zero(piece: Program, kernel: Sequence[int]) -> TwoStates:
    """Return the state of zeros, and the same with `kernel` in the words that the piece changes."""
    zeros = [0] * len(piece.inputs)
    return TwoStates(zeros, with_changed(piece, zeros, kernel))


def offsets(piece: Program, builder: Builder, state: Sequence[Word]) -> list[Word]:
    """Return what the piece makes of zeros, as a function of its keys."""
    zeros = [builder.constant(0, piece.bits)] * len(piece.changed)
    outputs = builder.applied(piece, with_changed(piece, state, zeros))
    return [outputs[place] for place in piece.changed]


def changed_to(piece: Program, state: Sequence[Word], words: Sequence[Word]) -> Program:
    """Return the program on `state` that changes the same places as the piece does, but to these words."""
    return Program(state, with_changed(piece, state, words))

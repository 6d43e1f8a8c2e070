"""A piece that only puts the words in another order, or that overwrites one without reading it."""

from __future__ import annotations

from carev_sat.circuits.words.program import Program
from carev_sat.engines.words.findings import Finding, TwoStates
from carev_sat.results.evidence import Argument
from carev_sat.runtime.deadline import Deadline


def decide(piece: Program, deadline: Deadline) -> Finding:
    if set(piece.outputs) == set(piece.inputs):
        return Argument.REORDERED
    read = {part for word in piece.operations for part in word.parts}.union(piece.outputs)
    unread = [int(word not in read) for word in piece.inputs]
    return TwoStates([0] * len(unread), unread) if any(unread) else None


def inverse(piece: Program, deadline: Deadline) -> list[Program] | None:
    """For a reversible piece."""
    return [Program(piece.inputs, (piece.inputs[piece.outputs.index(word)] for word in piece.inputs))]

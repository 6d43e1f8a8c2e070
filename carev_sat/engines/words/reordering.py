"""A piece that only puts the words in another order, or that overwrites one without reading it."""

from __future__ import annotations

from carev_sat.circuits.words.program import Program
from carev_sat.engines.words.findings import Finding, TwoStates
from carev_sat.results.evidence import Argument
from carev_sat.runtime.deadline import Deadline


def decide(piece: Program, deadline: Deadline) -> Finding:
    if set(piece.outputs) == set(piece.inputs):
        return Argument.REORDERED
    read = piece.words_read
    if read.issuperset(piece.inputs):
        return None
    zeros = [0] * len(piece.inputs)
    ones_where_unread = [0 if word in read else 1 for word in piece.inputs]
    return TwoStates(zeros, ones_where_unread)


def inverse(piece: Program, deadline: Deadline) -> list[Program] | None:
    """Return the one piece that puts each word back. The caller must know that this one is reversible."""
    places_now = [piece.outputs.index(word) for word in piece.inputs]
    return [Program(piece.inputs, [piece.inputs[place] for place in places_now])]

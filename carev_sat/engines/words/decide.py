"""The verdict on one piece of a program, by the first method that fits it."""

from __future__ import annotations

from carev_sat.circuits.evaluation import unpacked
from carev_sat.circuits.words.program import Program, join
from carev_sat.engines.interface import Answer, NotApplicable, Options
from carev_sat.engines.words import birthday, linear, modular, reordering, repeats, triangular
from carev_sat.engines.words.findings import TwoStates
from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.configuration import from_cells
from carev_sat.runtime import costs
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.messages import option

_WITH_A_CLOSED_FORM = (reordering, linear, modular)
# In the order in which they are tried.
_METHODS = (*_WITH_A_CLOSED_FORM, triangular, repeats, birthday)


def cost(automaton: Automaton, options: Options) -> float:
    if automaton.program is None:
        raise NotApplicable("the engine words is for code on words", mend="leave " + option("--engine") + " out")
    return costs.A_SMALL_COUNT


def decide(automaton: Automaton, deadline: Deadline, options: Options) -> Answer:
    piece = automaton.program
    assert piece
    for method in _METHODS:
        found = method.decide(piece, deadline)
        if isinstance(found, TwoStates):
            a, b = (from_cells(unpacked(join(state, piece.bits), automaton.n)) for state in found)
            return Answer(False, (a, b))
        if found:
            return Answer(True, evidence=found)
    return Answer(None, reason="its structure does not settle it")


def closed_inverse(piece: Program, deadline: Deadline) -> list[Program] | None:
    """Return pieces that undo it in turn, or None if it is irreversible or has no closed form."""
    for method in _WITH_A_CLOSED_FORM:
        found = method.decide(piece, deadline)
        if isinstance(found, TwoStates):
            return None
        if found:
            steps: list[Program] | None = method.inverse(piece, deadline)
            return steps
    return None

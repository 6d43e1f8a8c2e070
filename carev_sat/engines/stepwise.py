"""Deciding a map step by step.

Theorem. Maps of a finite set to itself compose to a bijection iff each is one. So more rounds change no verdict,
and a collision of the first step that fails, pulled back through the steps before it, is one of the whole.
"""

from __future__ import annotations

from collections.abc import Callable

from carev_sat.engines.interface import Answer, Options
from carev_sat.engines.registry import ask, ask_best
from carev_sat.model.automaton import Automaton
from carev_sat.results.evidence import EachStep
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError

NAME = "steps"
_FEW_VERTICES = 32
# Decides one step, and names the engine that did.
Ask = Callable[[Automaton], tuple[str, Answer]]


def best_answer(automaton: Automaton, deadline: Deadline) -> tuple[str, Answer]:
    """For any map. That of a map of steps has the failing step's own collision, which is not pulled back yet."""
    if not automaton.steps:
        return ask_best(automaton, deadline)
    return NAME, decide(automaton, lambda step: ask_best(step, deadline, without=_slow_engine(step)))


def answer_of(engine: str, automaton: Automaton, deadline: Deadline, options: Options) -> Answer:
    """For any map, by one engine. A map of steps puts each to it."""
    if not automaton.steps:
        return ask(engine, automaton, deadline, options)
    return decide(automaton, lambda step: (engine, ask(engine, step, deadline, options)))


def _slow_engine(step: Automaton) -> str | None:
    """A wide affine rule has a huge tree, and algebra is sure to decide it."""
    is_wide = step.is_tabulated and not step.has_tables(_FEW_VERTICES)
    if is_wide and step.affine_rules:
        return "tree"
    return None


def decide(automaton: Automaton, ask_step: Ask) -> Answer:
    """Irreversible as soon as one step is, and reversible if all are. A step that recurs is asked once."""
    answers: dict[Automaton, tuple[str, Answer]] = {}
    undecided = None
    for place, step in enumerate(automaton.steps):
        try:
            if step not in answers:
                answers[step] = ask_step(step)
        except InputError as refusal:
            raise InputError(refusal.complaint, mend=refusal.mend, place=name_of(automaton, place)) from None
        _, answer = answers[step]
        if answer.reversible is False:
            # The collision may not pull back through an undecided step, but the verdict stands.
            return answer._replace(failing_step=place)
        if answer.reversible is None and undecided is None:
            undecided = f"{name_of(automaton, place)} is undecided: {answer.reason}"
    if undecided:
        return Answer(None, reason=undecided)
    evidence = []
    for part, step in zip(automaton.parts.steps, automaton.steps, strict=True):
        engine, answer = answers[step]
        evidence.append((part.name, engine, answer.evidence))
    return Answer(True, evidence=EachStep(tuple(evidence)))


def name_of(automaton: Automaton, place: int) -> str:
    return automaton.parts.steps[place].name

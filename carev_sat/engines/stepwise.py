"""Deciding a map step by step.

Theorem. Maps of a finite set to itself compose to a bijection iff each is one. So more rounds change no verdict,
and a collision of the first step that fails, pulled back through the steps before it, is one of the whole.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

from carev_sat.engines.interface import Answer
from carev_sat.engines.registry import ask_best
from carev_sat.model.automaton import Automaton
from carev_sat.model.checks.replay import Collision
from carev_sat.model.rows.configuration import Configuration, from_cells, runs_of
from carev_sat.model.rows.tiling import Tiling
from carev_sat.results.evidence import EachStep
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError, UndecidedError
from carev_sat.runtime.limits import MAX_SPELLED_CELLS

NAME = "steps"
_FEW_VERTICES = 32
# Decides one step, and names the engine that did.
Ask = Callable[[Automaton], tuple[str, Answer]]


def best_answer(automaton: Automaton, deadline: Deadline) -> tuple[str, Answer]:
    """For any map. That of a map of steps has the failing step's own collision, which is not pulled back yet."""
    if not automaton.steps:
        return ask_best(automaton, deadline)
    return NAME, decide(automaton, lambda step: ask_best(step, deadline, without=_slow_engine(step)))


def _slow_engine(step: Automaton) -> str | None:
    """A wide affine rule has a huge tree, and algebra is sure to decide it."""
    is_wide = step.is_tabulated and not step.has_tables(_FEW_VERTICES)
    return "tree" if is_wide and step.affine_rules else None


def decide(automaton: Automaton, ask: Ask) -> Answer:
    answers: dict[Automaton, tuple[str, Answer]] = {}
    undecided = None
    for place, step in enumerate(automaton.steps):
        try:
            answers[step] = answers.get(step) or ask(step)
        except InputError as refusal:
            raise InputError(f"{name_of(automaton, place)}: {refusal}") from None
        answer = answers[step][1]
        if answer.reversible is False:
            # The collision may not pull back through an undecided step, but the verdict stands.
            return answer._replace(failing_step=place)
        if answer.reversible is None:
            undecided = undecided or f"{name_of(automaton, place)} is undecided: {answer.reason}"
    if undecided:
        return Answer(None, reason=undecided)
    parts = zip(automaton.map.parts(automaton.lattice), map(answers.__getitem__, automaton.steps), strict=True)
    return Answer(True, evidence=EachStep(tuple((part.name, name, each.evidence) for part, (name, each) in parts)))


def name_of(automaton: Automaton, place: int) -> str:
    return automaton.map.parts(automaton.lattice)[place].name


def pulled_back(earlier: Sequence[Automaton], collision: Collision, deadline: Deadline) -> Collision:
    """The two rows that these steps take to `collision`."""
    from carev_sat.methods.preimages.choosing import single_predecessor

    a, b = collision
    if earlier and isinstance(a, Tiling) and isinstance(b, Tiling):
        if not all(step.map.stencil for step in earlier):
            # Only a stencil treats all cells alike, so any other step must undo the whole row.
            if a.size > MAX_SPELLED_CELLS:
                raise UndecidedError(f"a step before it needs rows written out, of up to {MAX_SPELLED_CELLS:,} cells")
            return pulled_back(earlier, (from_cells(a.cells()), from_cells(b.cells())), deadline)
        # A unique predecessor has the symmetry of its image.
        small = {step: Automaton(step.map, step.lattice._replace(shape=a.tile_shape)) for step in earlier}
        tiles = pulled_back([small[step] for step in earlier], (from_cells(a.tile), from_cells(b.tile)), deadline)
        return replace(a, tile=tiles[0].cells()), replace(b, tile=tiles[1].cells())
    undoing = cache(lambda step: single_predecessor(step, deadline))
    for step in reversed(earlier):
        if not runs_of(b):
            raise UndecidedError("its rows have too long a period to follow back through the steps before it")
        a, b = _found(undoing(step)(a)), _found(undoing(step)(b))
    return a, b


def _found(row: Configuration | None) -> Configuration:
    if row is None:
        raise UndecidedError("a row of its collision has no predecessor under a step before it")
    return row

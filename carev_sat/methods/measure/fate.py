"""One row's fate: the steps before it enters a cycle, and the length of that cycle.

A few rows of the run are marked, and the first to come round again gives the period. So its memory is constant.
"""

from collections.abc import Collection
from contextlib import suppress
from typing import Any, Protocol

from carev_sat.methods.measure.question import Figures, Method, Question
from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.cells import Row
from carev_sat.results.measures import FATE_KEYS
from carev_sat.runtime import costs
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError
from carev_sat.runtime.isolation import isolated

MAX_CELLS_BY_ALGEBRA = 2**14
# Most short runs end before numba would have loaded.
_PLAIN_SECONDS = 0.1
_MOST_MARKS = 16


class Stepper(Protocol):
    """Steps a row, which it holds as a hashable state of its own.

    `advance` and `meet` also return the steps taken. They may stop early, so that the caller can look at the clock.
    """

    def state_of(self, row: Row) -> Any: ...

    def advance(self, state: Any, marks: Collection[Any], most: int) -> tuple[Any, int]:
        """Takes at least one step and at most `most`, and stops on reaching any mark."""

    def meet(self, first: Any, second: Any) -> tuple[Any, Any, int]:
        """Steps two different states side by side, and stops when they are equal."""


class _PlainStepper:
    def __init__(self, automaton: Automaton, deadline: Deadline) -> None:
        self._automaton = automaton
        self._deadline = deadline

    def state_of(self, row: Row) -> Row:
        return row

    def advance(self, state: Row, marks: Collection[Row], most: int) -> tuple[Row, int]:
        return self._automaton.step(state, self._deadline), 1

    def meet(self, first: Row, second: Row) -> tuple[Row, Row, int]:
        return self._automaton.step(first, self._deadline), self._automaton.step(second, self._deadline), 1


def _by_stepping(question: Question, keys: Collection[str]) -> Figures:
    automaton, deadline = question.automaton, question.deadline
    with suppress(UndecidedError):
        briefly = deadline.within(_PLAIN_SECONDS)
        return _followed(_PlainStepper(automaton, briefly), question, briefly)
    deadline.check()
    from carev_sat.methods.measure.packed_steps import packed_stepper
    from carev_sat.runtime.threads import interruptibly

    def in_earnest(own: Deadline) -> Figures:
        stepper = packed_stepper(automaton, own) or _PlainStepper(automaton, own)
        return _followed(stepper, question, own)

    return interruptibly(in_earnest, deadline)


def _followed(stepper: Stepper, question: Question, deadline: Deadline) -> Figures:
    assert question.start is not None
    start = stepper.state_of(question.start)
    repeated, period, marks = _first_repeat(stepper, start, question, deadline)
    if repeated == start:
        return {"period": period, "transient": 0}
    # Two rows that are a period apart meet where the cycle starts.
    behind = start
    ahead = _state_at(period, stepper, marks, deadline)
    transient = 0
    while behind != ahead:
        deadline.check()
        behind, ahead, taken = stepper.meet(behind, ahead)
        transient += taken
    return {"period": period, "transient": transient}


def _first_repeat(
    stepper: Stepper, start: Any, question: Question, deadline: Deadline
) -> tuple[Any, int, dict[Any, int]]:
    """Returns the first marked state to come round again, the period, and the time of each marked state.

    The marks stay about evenly spread over the run so far, and the start is always one of them.
    """
    state = start
    marks = {start: 0}
    spacing = 1
    last_marked = 0
    time = 0
    while time == 0 or state not in marks:
        deadline.check()
        if time >= last_marked + spacing:
            marks[state] = time
            last_marked = time
        if len(marks) > _MOST_MARKS:
            marks = dict(list(marks.items())[::2])
            spacing *= 2
        state, taken = stepper.advance(state, marks, last_marked + spacing - time)
        time += taken
        # The end is unknown, so progress is shown towards the next power of two.
        question.report(time, 1 << time.bit_length())
    return state, time - marks[state], marks


def _state_at(goal: int, stepper: Stepper, marks: dict[Any, int], deadline: Deadline) -> Any:
    """Returns the state after `goal` steps, going on from the last mark that is not later."""
    state = max((mark for mark in marks if marks[mark] <= goal), key=marks.__getitem__)
    time = marks[state]
    while time < goal:
        deadline.check()
        state, taken = stepper.advance(state, (), goal - time)
        time += taken
    return state


def _stepping_cost(question: Question) -> float | None:
    """How long it takes is the very thing asked, so this only puts it after algebra."""
    if question.start is None:
        return None
    return 2 * costs.LOADING_FLINT


def _algebra_cost(question: Question) -> float | None:
    automaton = question.automaton
    if question.start is None or automaton.n > MAX_CELLS_BY_ALGEBRA or not automaton.affine_rules:
        return None
    return costs.LOADING_FLINT


def _by_algebra(question: Question, keys: Collection[str]) -> Figures:
    from carev_sat.engines.algebra.sizing import is_large
    from carev_sat.methods.measure.affine_fate import fate_of

    assert question.start is not None
    automaton = question.automaton
    large = is_large(automaton.n, automaton.states)
    period, transient = isolated(large, fate_of, automaton, question.start, deadline=question.deadline)
    return {"period": period, "transient": transient}


METHODS = (
    Method(FATE_KEYS, _algebra_cost, _by_algebra),
    Method(FATE_KEYS, _stepping_cost, _by_stepping),
)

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
    """Takes at most `most` steps, and says how many. It may stop sooner, so that the caller can look at the clock."""

    def state_of(self, row: Row) -> Any: ...

    def advance(self, state: Any, marks: Collection[Any], most: int) -> tuple[Any, int]:
        """It stops on reaching any mark."""

    def meet(self, first: Any, second: Any) -> tuple[Any, Any, int]:
        """Steps two different states side by side, and stops when they are equal."""


class _PlainStepper:
    def __init__(self, automaton: Automaton, deadline: Deadline) -> None:
        self._automaton, self._deadline = automaton, deadline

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
        return _followed(packed_stepper(automaton, own) or _PlainStepper(automaton, own), question, own)

    return interruptibly(in_earnest, deadline)


def _followed(stepper: Stepper, question: Question, deadline: Deadline) -> Figures:
    assert question.start is not None
    start = state = stepper.state_of(question.start)
    # The time of each marked state. The marks stay about evenly spread over the run so far.
    marks, distance, last_marked, done = {start: 0}, 1, 0, 0
    while not done or state not in marks:
        deadline.check()
        if done >= last_marked + distance:
            marks[state] = last_marked = done
        if len(marks) > _MOST_MARKS:
            marks, distance = dict(list(marks.items())[::2]), 2 * distance
        state, taken = stepper.advance(state, marks, last_marked + distance - done)
        done += taken
        question.report(done, 1 << done.bit_length())
    period, transient = done - marks[state], 0
    ahead, lead = max(((mark, time) for mark, time in marks.items() if time <= period), key=lambda each: each[1])
    while lead < period and state != start:
        deadline.check()
        ahead, taken = stepper.advance(ahead, (), period - lead)
        lead += taken
    # Two rows that are a period apart meet where the cycle starts.
    behind = start
    while state != start and behind != ahead:
        deadline.check()
        behind, ahead, taken = stepper.meet(behind, ahead)
        transient += taken
    return {"period": period, "transient": transient}


def _algebra_cost(question: Question) -> float | None:
    automaton = question.automaton
    is_for_it = question.start is not None and automaton.n <= MAX_CELLS_BY_ALGEBRA and automaton.affine_rules
    return costs.LOADING_FLINT if is_for_it else None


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
    # How long it takes is the very thing asked, so its cost only puts it after algebra.
    Method(FATE_KEYS, lambda question: None if question.start is None else 2 * costs.LOADING_FLINT, _by_stepping),
)

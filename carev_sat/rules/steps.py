"""`Steps`, and reading a map that is written as several."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from carev_sat.model.maps.base import AnyRule, HeldMap, Map
from carev_sat.model.maps.local import LocalMap
from carev_sat.model.maps.steps import StepsMap
from carev_sat.notation import sequence
from carev_sat.notation.notes import first_on_each_topic, warn
from carev_sat.notation.sizes import parse_size
from carev_sat.notation.values import Given
from carev_sat.rules.single import Reading, read_single
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_ROUNDS, MAX_STEPS_IN_A_MAP, one_of, whole_number

UPDATES = ("parallel", "staggered")


class Steps(HeldMap):
    """One map after another, the first of `steps` first, all repeated for `rounds`.

    Args:
        steps: A sequence of rules in any form, or text such as `"150 then 210"`.
        rounds: How often the whole sequence is applied.
        update: With `"staggered"`, each step updates its even cells and then its odd ones.
        form: How the steps that are text are written.
        states: The states of a cell, for steps whose text does not tell.
        width: The width of each step's neighbourhood, likewise.
        left: How far each step's neighbourhood reaches to the left, likewise.

    Raises:
        InputError: A step cannot be read, the steps differ in their states, or there are too many.

    Examples:
        >>> from carev_sat import Steps, run, spectrum
        >>> spectrum(Steps([210, 150])).sentence
        'iff none of 2, 3 divides n'
        >>> run(Steps("45 then 150"), "1011000").rows[1]
        '0101110'
    """

    _map: StepsMap

    def __init__(
        self,
        steps: str | Iterable[Any],
        *,
        rounds: int | str = 1,
        update: str = "parallel",
        form: str | None = None,
        states: int | None = None,
        width: int | None = None,
        left: int | None = None,
    ) -> None:
        if not isinstance(steps, Iterable):
            raise InputError(f"give the steps as text or as a sequence, not {type(steps).__name__}")
        given, readings = Given(states, width, left), []
        for position, step in enumerate([steps] if isinstance(steps, str) else steps, 1):
            _check_count(position)
            readings.append(read_step_or_steps(step, form, given))
        if not readings:
            raise InputError("there are no steps; give at least one")
        whole = in_turn(readings, rounds, update)
        warn(whole.notes)
        super().__init__(StepsMap(Steps, *_as_steps(whole.map)))

    @property
    def steps(self) -> tuple[AnyRule, ...]:
        """The rules of one round. A staggered update counts as two."""
        return tuple(step.rule for step in self._map.steps)

    @property
    def rounds(self) -> int:
        return self._map.rounds

    def __repr__(self) -> str:
        return f"Steps({str(self)!r})"


def steps_map(steps: Sequence[Map], rounds: int) -> Map:
    """A single step that is applied once stays itself."""
    if len(steps) == rounds == 1:
        return steps[0]
    _check_count(len(steps))
    return StepsMap(Steps, steps, whole_number(rounds, "rounds", 1, MAX_ROUNDS))


def read_step_or_steps(rule: Any, form: str | None, given: Given) -> Reading:
    found = sequence.split(rule) if isinstance(rule, str) else None
    if found is None:
        return read_single(rule, form, given)
    readings: list[Reading] = []
    # Equal steps become one map, which is then decided once.
    known: dict[str, Reading] = {}
    for position, step in enumerate(found.steps, 1):
        key = repr(step._replace(text=step.text.strip()))
        try:
            readings.append(
                known.get(key) or known.setdefault(key, _read_step(step, form, given, len(found.steps) > 1))
            )
        except InputError as error:
            if len(found.steps) == 1:
                raise
            raise error.within(f"step {position}") from None
    return in_turn(readings, found.rounds, "parallel")


def read_among_others(text: str, form: str | None, given: Given) -> Reading:
    """The steps may differ in form, so `form` is for those that can be read in it. Others must be unmistakable."""
    try:
        return read_step_or_steps(text, form, given)
    except InputError as error:
        if form is None:
            raise
        try:
            return read_step_or_steps(text, None, given)
        except InputError:
            raise error from None


def _read_step(step: sequence.StepText, form: str | None, given: Given, has_others: bool) -> Reading:
    numbers = dict(step.numbers)
    offset = numbers.pop("offset", None)
    if "states" in numbers:
        given.confirm("the step", states=numbers["states"])
    given = given._replace(**numbers)  # type: ignore[arg-type]
    read = read_among_others if has_others and step.form is None else read_single
    reading = read(step.text, step.form or form, given)
    found = reading.map if offset is None else _moved(reading.map, offset)
    if step.update == sequence.STAGGERED:
        found = steps_map(_staggered(found), 1)
    elif step.update:
        found = _half_update(found, int(step.update == sequence.ODD))
    return Reading(found, reading.form, reading.notes)


def in_turn(readings: Sequence[Reading], rounds: int | str, update: str) -> Reading:
    rounds = whole_number(parse_size(rounds, "rounds"), "rounds", 1, MAX_ROUNDS)
    steps: list[Map] = []
    for reading in readings:
        inner, inner_rounds = _as_steps(reading.map)
        if len(readings) == 1:
            steps, rounds = list(inner), rounds * inner_rounds
        else:
            _check_count(len(steps) + len(inner) * inner_rounds)
            steps += inner * inner_rounds
    if one_of(update, "update", UPDATES) == "staggered":
        steps = [half for step in steps for half in _staggered(step)]
    notes = first_on_each_topic(note for reading in readings for note in reading.notes)
    return Reading(steps_map(steps, rounds), readings[0].form if len(readings) == 1 else "steps", notes)


def _as_steps(found: Map) -> tuple[tuple[Map, ...], int]:
    return (found.steps, found.rounds) if isinstance(found, StepsMap) else ((found,), 1)


def _check_count(steps: int) -> None:
    if steps > MAX_STEPS_IN_A_MAP:
        raise InputError(f"there are more steps than the limit of {MAX_STEPS_IN_A_MAP:,}; repeat them with --rounds")


def _staggered(found: Map) -> list[Map]:
    from carev_sat.model.maps.block import BlockMap

    if not isinstance(found, BlockMap):
        return [_half_update(found, 0), _half_update(found, 1)]
    if found.period % 2 or found.sees_the_boundary:
        raise InputError("a staggered update moves a block by half, so it needs an even number of cells and no offset")
    return [found, _moved(found, found.period // 2)]


def _moved(found: Map, offset: int) -> Map:
    from carev_sat.model.maps.block import BlockMap

    if not isinstance(found, BlockMap):
        raise InputError("only a block has an offset; leave it out")
    return BlockMap(found.block, offset)


def _half_update(found: Map, parity: int) -> Map:
    from carev_sat.model.maps.half_update import HalfUpdate

    if not isinstance(found, LocalMap) or isinstance(found, HalfUpdate):
        raise InputError("a staggered update is for a local rule or a block, and only once; leave --update out")
    return HalfUpdate(found, parity)

"""The one door for text: `read` gives the map that any text stands for, be it one rule or several steps."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from carev_sat.model.maps.base import Map
from carev_sat.model.maps.tables import TablesMap, table_map
from carev_sat.notation import recognising
from carev_sat.notation.notes import first_on_each_topic
from carev_sat.notation.sizes import parse_size
from carev_sat.notation.values import Given, Parsed
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_ROUNDS, MAX_STATES, MAX_VERTICES, one_of, whole_number

if TYPE_CHECKING:
    from carev_sat.notation.sequence import StepText

UPDATES = ("parallel", "staggered")


def read(text: str, form: str | None, given: Given) -> Parsed:
    """The caller must pass the notes on."""
    # Digits alone are never several steps, and the code for those then stays unloaded.
    if text.isdecimal():
        return read_single(text, form, given)
    from carev_sat.notation.sequence import split

    written = split(text)
    if written is None:
        return read_single(text, form, given)
    has_several = len(written.steps) > 1
    steps: list[Parsed] = []
    # Equal steps become one map, which is then decided once.
    known: dict[str, Parsed] = {}
    for position, step in enumerate(written.steps, 1):
        key = repr(step._replace(text=step.text.strip()))
        try:
            if key not in known:
                known[key] = _read_step(step, form, given, has_several)
        except InputError as error:
            if not has_several:
                raise
            raise error.within(f"step {position}") from None
        steps.append(known[key])
    return in_turn(steps, written.rounds, "parallel")


def read_single(text: str, form: str | None, given: Given) -> Parsed:
    """One map, with no steps and no options in its text."""
    parsed = recognising.read(text, form, given)
    return parsed._replace(map=tabulated_if_small(parsed.map))


def read_among_others(text: str, form: str | None, given: Given) -> Parsed:
    """The steps may differ in form, so `form` is for those that can be read in it. Others must be unmistakable."""
    try:
        return read(text, form, given)
    except InputError as error:
        if form is None:
            raise
        try:
            return read(text, None, given)
        except InputError:
            raise error from None


def in_turn(steps: Sequence[Parsed], rounds: int | str, update: str) -> Parsed:
    """One map of them all, with the notes of each."""
    from carev_sat.model.maps import updates

    rounds = whole_number(parse_size(rounds, "rounds"), "rounds", 1, MAX_ROUNDS)
    is_staggered = one_of(update, "update", UPDATES) == "staggered"
    whole = updates.in_turn([step.map for step in steps], rounds, is_staggered)
    notes = first_on_each_topic(note for step in steps for note in step.notes)
    return Parsed(whole, notes, steps[0].form if len(steps) == 1 else "steps")


def tabulated_if_small(found: Map) -> Map:
    """A formula whose table every engine takes becomes that table, and keeps its circuit."""
    if isinstance(found, TablesMap):
        return found
    from carev_sat.model.maps.local_formula import LocalFormulaMap

    if not (isinstance(found, LocalFormulaMap) and found.states <= MAX_STATES and found.has_table):
        return found
    if found.states ** (found.width - 1) > MAX_VERTICES:
        return found
    return table_map(found.table(), found)


def _read_step(step: StepText, form: str | None, given: Given, has_others: bool) -> Parsed:
    from carev_sat.model.maps import updates
    from carev_sat.notation.sequence import ODD, STAGGERED

    numbers = dict(step.numbers)
    offset = numbers.pop("offset", None)
    if "states" in numbers:
        given.confirm("the step", states=numbers["states"])
    given = given._replace(**numbers)  # type: ignore[arg-type]
    if has_others and step.form is None:
        parsed = read_among_others(step.text, form, given)
    else:
        parsed = read_single(step.text, step.form or form, given)
    found = parsed.map
    if offset is not None:
        found = updates.moved(found, offset)
    if step.update == STAGGERED:
        found = updates.staggered(found)
    elif step.update:
        found = updates.half_update(found, parity=1 if step.update == ODD else 0)
    return parsed._replace(map=found)

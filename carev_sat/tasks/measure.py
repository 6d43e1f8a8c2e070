"""Measuring an automaton: what it loses, how it cycles, and how good an S-box it is."""

from collections.abc import Callable, Iterable
from difflib import get_close_matches

from carev_sat.methods.measure.planning import figures_of
from carev_sat.methods.measure.question import Question
from carev_sat.notation.rows import ConfigurationLike
from carev_sat.notation.sizes import Size
from carev_sat.results.measures import FATE_KEYS, KEYS, USUAL_KEYS, Measures
from carev_sat.rules.placing import automaton_of
from carev_sat.rules.reading import AnyRuleLike, read_rule
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.messages import option
from carev_sat.tasks.rows import automaton_and_row

# Comparing takes time, so only so much of an unknown name is compared with the keys.
_LETTERS_COMPARED = 50


def measure(
    rule: AnyRuleLike,
    n: Size | None = None,
    *,
    boundary: str = "periodic",
    only: str | Iterable[str] | None = None,
    timeout: float | None = None,
    progress: Callable[[int, int], None] | None = None,
    form: str | None = None,
    states: int | None = None,
    width: int | None = None,
    left: int | None = None,
    rounds: int | str = 1,
    update: str = "parallel",
    from_row: ConfigurationLike | None = None,
) -> Measures:
    """Count a rule's orphans and cycles, and find its figures as an S-box.

    Args:
        rule: A rule in any form, as text, a number or an object.
        n: The number of cells, or a grid's shape such as `"5x7"`. A map that tells its own size needs none.
        boundary: `"periodic"`, `"null"`, `"fixed:A,B"`, `"reflective"` or `"adiabatic"`.
        only: The keys of the figures wanted, even if they take long. By default, those that are quick.
        timeout: The most seconds to spend.
        progress: Called with `(done, total)` as the work goes on.
        form: How the text is written, such as `"formula"` or `"code"`, where that cannot be seen.
        states: The states of a cell, where the rule's text does not tell.
        width: The cells in a neighbourhood, likewise.
        left: How many of those lie to the left of the cell. By default they are centred.
        rounds: How often the map is applied.
        update: `"parallel"`, or `"staggered"` for the even cells and then the odd ones.
        from_row: A row whose `period` and `transient` are wanted.

    Returns:
        The figures. One that is out of reach, or of time, is None.

    Raises:
        InputError: The input is malformed or past a limit.
        FaultError: Two methods disagree.

    Examples:
        >>> from carev_sat import measure
        >>> measure(210, 6, only="orphans").orphans
        8
    """
    reading = read_rule(rule, form, states, width, left, n, boundary, rounds, update)
    named = checked_keys(only, from_row is not None)
    start = None
    if from_row is None:
        automaton = automaton_of(reading, n, boundary)
    else:
        automaton, row = automaton_and_row(reading, from_row, n, boundary)
        start = row.cells()
    keys = named or USUAL_KEYS
    question = Question(automaton, Deadline(timeout), bool(named), progress, start)
    found, reasons = figures_of(question, keys)
    return Measures(
        reading.rule_on(automaton),
        automaton.lattice.size,
        str(automaton.boundary),
        keys,
        tuple(reasons.items()),
        **found,
        _reading=reading,
        _setting=automaton.setting,
    )


def checked_keys(only: str | Iterable[str] | None, has_a_row: bool = False) -> tuple[str, ...]:
    """The keys that `only` names, in their usual order. A row to follow adds the figures that are about it."""
    if isinstance(only, str):
        only = [only]
    names = [name for text in only or () for name in str(text).split(",")]
    named = {name.strip().lower().replace("-", "_") for name in names}
    unknown = named.difference(KEYS)
    if unknown:
        first = min(unknown)
        raise InputError(f"unknown figure {quoted(first)}", mend=f"the nearest is {_nearest_key(first)}")
    asks_about_a_row = not named.isdisjoint(FATE_KEYS)
    if asks_about_a_row and not has_a_row:
        mend = "give it with " + option("--from") + ", or ask for cycles"
        raise InputError("a period and a transient are those of one row", mend=mend)
    if has_a_row and not asks_about_a_row:
        named.update(FATE_KEYS)
    return tuple(key for key in KEYS if key in named)


def _nearest_key(name: str) -> str:
    """The first key that contains the name, or else the most similar one."""
    for key in KEYS:
        if name and name in key:
            return key
    return get_close_matches(name[:_LETTERS_COMPARED], KEYS, n=1, cutoff=0)[0]

"""Counting and listing the predecessors of a row."""

from itertools import islice

from carev_sat.methods.preimages.choosing import predecessors_for
from carev_sat.model.automaton import Automaton
from carev_sat.model.checks.orphans import is_orphan
from carev_sat.model.rows.cells import Row
from carev_sat.model.rows.configuration import Configuration, row_value
from carev_sat.notation.rows import ConfigurationLike
from carev_sat.notation.sizes import Size
from carev_sat.results.preimages import Preimages
from carev_sat.rules.reading import AnyRuleLike, read_rule
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import FaultError, InputError, UndecidedError
from carev_sat.runtime.limits import MAX_SPELLED_CELLS, MAX_VERTICES, whole_number
from carev_sat.runtime.messages import option
from carev_sat.tasks.rows import automaton_and_row
from carev_sat.tasks.run import MAX_CELLS_KEPT, MAX_STEPS


def preimages(
    rule: AnyRuleLike,
    configuration: ConfigurationLike,
    *,
    limit: int = 10,
    n: Size | None = None,
    boundary: str = "periodic",
    timeout: float | None = None,
    form: str | None = None,
    states: int | None = None,
    width: int | None = None,
    left: int | None = None,
    rounds: int | str = 1,
    update: str = "parallel",
) -> Preimages:
    """Count the rows that map to a row. A row with none is an orphan, or Garden of Eden.

    Args:
        rule: A rule in any form, as text, a number or an object.
        configuration: The row. One in block form, too long to write out, can still be confirmed as an orphan.
        limit: The most predecessors to list.
        n: The number of cells, or a grid's shape such as `"5x7"`. A map that tells its own size needs none.
        boundary: `"periodic"`, `"null"`, `"fixed:A,B"`, `"reflective"` or `"adiabatic"`.
        timeout: The most seconds to spend.
        form: How the text is written, such as `"formula"` or `"code"`, where that cannot be seen.
        states: The states of a cell, where the rule's text does not tell.
        width: The cells in a neighbourhood, likewise.
        left: How many of those lie to the left of the cell. By default they are centred.
        rounds: How often the map is applied.
        update: `"parallel"`, or `"staggered"` for the even cells and then the odd ones.

    Returns:
        The exact count, and some of the rows.

    Raises:
        InputError: The input is malformed or past a limit.
        UndecidedError: Time or memory ran out.

    Examples:
        >>> from carev_sat import preimages
        >>> preimages(150, "000000").count
        4
    """
    limit = whole_number(limit, "the limit", 0, MAX_STEPS)
    deadline = Deadline(timeout)
    reading = read_rule(rule, form, states, width, left, n, boundary, rounds, update)
    automaton, row = automaton_and_row(reading, configuration, n, boundary)
    if row.size <= MAX_SPELLED_CELLS:
        count, listed = _counted_and_listed(automaton, row.cells(), limit, deadline)
    else:
        _refuse_unless_an_orphan(automaton, row)
        count, listed = 0, []
    rows = tuple(row_value(each, automaton.lattice.line) for each in listed)
    return Preimages(
        reading.rule_on(automaton),
        str(automaton.boundary),
        row,
        count,
        rows,
        _reading=reading,
        _setting=automaton.setting,
    )


def _counted_and_listed(automaton: Automaton, cells: Row, limit: int, deadline: Deadline) -> tuple[int, list[Row]]:
    """The number of predecessors, and up to `limit` of them in order, each of which has been replayed."""
    predecessors = predecessors_for(automaton, deadline)
    count = predecessors.count(cells)
    expected = min(count, limit)
    if expected * automaton.n > MAX_CELLS_KEPT:
        raise InputError(
            f"that list would pass the limit of {MAX_CELLS_KEPT:,} cells", mend="lower " + option("--limit")
        )
    if count == 0:
        return 0, []
    listed = sorted(islice(predecessors.of(cells, limit), limit), key=tuple)
    if len(set(listed)) != expected or any(automaton.step(each, deadline) != cells for each in listed):
        raise FaultError("the listed predecessors do not replay, or do not match their count")
    return count, listed


def _refuse_unless_an_orphan(automaton: Automaton, row: Configuration) -> None:
    """For a row too long to write out, the only count that can be found is 0."""
    if automaton.steps or not automaton.has_tables(MAX_VERTICES):
        raise InputError(f"without a small table, a row has a limit of {MAX_SPELLED_CELLS:,} cells")
    if not is_orphan(automaton, row):
        raise UndecidedError(f"the row has a predecessor, but counting stops at {MAX_SPELLED_CELLS:,} cells")

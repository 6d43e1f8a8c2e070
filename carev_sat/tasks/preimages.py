"""Counting and listing the predecessors of a row."""

from itertools import islice

from carev_sat.engines.predecessors import predecessors_for
from carev_sat.model.configuration import ConfigurationLike, row_value
from carev_sat.model.orphans import is_orphan
from carev_sat.model.reading import AnyRuleLike, read_rule
from carev_sat.notation.sizes import Size
from carev_sat.results.preimages import Preimages
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import FaultError, InputError, UndecidedError
from carev_sat.runtime.limits import MAX_SPELLED_CELLS, MAX_VERTICES, whole_number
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
    """Count the rows that map to `configuration`, and list up to `limit` of them.

    A row too long to write out, in block form, can still be confirmed as an orphan.
    """
    limit, deadline = whole_number(limit, "the limit", 0, MAX_STEPS), Deadline(timeout)
    reading = read_rule(rule, form, states, width, left, n, boundary, rounds, update)
    automaton, row = automaton_and_row(reading, configuration, n, boundary)
    count, listed = 0, []
    if row.size > MAX_SPELLED_CELLS:
        if automaton.steps or not automaton.has_tables(MAX_VERTICES):
            raise InputError(f"without a small table, a row has a limit of {MAX_SPELLED_CELLS:,} cells")
        if not is_orphan(automaton, row):
            raise UndecidedError(f"the row has a predecessor, but counting stops at {MAX_SPELLED_CELLS:,} cells")
    else:
        cells, predecessors = row.cells(), predecessors_for(automaton, deadline)
        count = predecessors.count(cells)
        if min(count, limit) * row.size > MAX_CELLS_KEPT:
            raise InputError(f"that list would pass the limit of {MAX_CELLS_KEPT:,} cells; lower --limit")
        listed = sorted(islice(predecessors.of(cells, limit), limit if count else 0), key=tuple)
        if len(set(listed)) != min(count, limit) or any(automaton.step(each, deadline) != cells for each in listed):
            raise FaultError("the listed predecessors do not replay, or do not match their count")
    rows = tuple(row_value(each, automaton.lattice.line) for each in listed)
    return Preimages(
        automaton.rule, str(automaton.boundary), row, count, rows, _reading=reading, _setting=automaton.setting
    )

"""Deciding the rows of a file one by one."""

from collections.abc import Callable, Sequence

from carev_sat.files.rows import RuleLine
from carev_sat.results.verdict import Verdict
from carev_sat.runtime.errors import InputError


def sized(row: RuleLine, sizes: Sequence[int | str]) -> list[RuleLine]:
    """A row without a size of its own is repeated for each of `sizes`."""
    if row.n is not None or row.error:
        return [row]
    if sizes:
        return [row._replace(n=n) for n in sizes]
    if row.reading and (n := row.reading.map.fit.own_size):
        return [row._replace(n=n)]
    return [RuleLine(row.line, None, error="the row has no size; give -n, or add a column named n")]


def verdict_or_error(row: RuleLine, decide: Callable[..., Verdict]) -> Verdict | str:
    try:
        return row.error or decide(row.reading, row.n, boundary=row.boundary)
    except InputError as error:
        return str(error)

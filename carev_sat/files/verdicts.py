"""Giving each row of a file the sizes that it is asked about."""

from collections.abc import Sequence

from carev_sat.files.rows import RuleLine
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.messages import option

_NO_SIZE = InputError("the row has no size", mend="give " + option("-n") + ", or add a column named n").message


def sized(row: RuleLine, sizes: Sequence[int | str]) -> list[RuleLine]:
    """The row at each size to answer for: that in its column `n`, or else `sizes`, or else that of its rule."""
    if row.n is not None or row.reading is None:
        return [row]
    if sizes:
        return [row._replace(n=n) for n in sizes]
    own_size = row.reading.map.fit.own_size
    if own_size:
        return [row._replace(n=own_size)]
    return [RuleLine(row.line, None, error=_NO_SIZE)]

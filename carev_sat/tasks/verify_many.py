"""Deciding many rules at once."""

from collections.abc import Iterable
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from carev_sat.engines import batch
from carev_sat.engines.batch import decide_arrays
from carev_sat.files.arrays import by_shape
from carev_sat.model.wiring import Wiring
from carev_sat.notation.forms.table import shapes_of_length
from carev_sat.notation.sizes import parse_size
from carev_sat.rules.placing import wiring_for
from carev_sat.rules.rule import Rule, RuleLike, shape_of
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.messages import option
from carev_sat.runtime.threads import job_count

_RULES_AT_ONCE = 2**16


def verify_many(
    tables: NDArray[Any] | Iterable[RuleLike],
    n: int | str | None = None,
    *,
    all_sizes: bool = False,
    states: int | None = None,
    width: int | None = None,
    left: int | None = None,
    boundary: str = "periodic",
    jobs: int | None = None,
    timeout: float | None = None,
    form: str | None = None,
) -> NDArray[np.bool_]:
    """Decide many tables at once, with no evidence.

    Args:
        tables: An iterable of rules, or an array with a table in each row, whose column r holds f[r].
        n: The number of cells.
        all_sizes: Asks for every size, in place of `n`.
        states: The states of a cell, where the rule's text does not tell.
        width: The cells in a neighbourhood, likewise.
        left: How many of those lie to the left of the cell. By default they are centred.
        boundary: `"periodic"`, `"null"`, `"fixed:A,B"`, `"reflective"` or `"adiabatic"`.
        jobs: The number of threads. By default, one for each core.
        timeout: The most seconds to spend.
        form: How the text is written, such as `"formula"` or `"code"`, where that cannot be seen.

    Returns:
        For each rule, whether it is reversible.

    Raises:
        InputError: The input is malformed or past a limit.
        UndecidedError: Time ran out, which a Boolean cannot say.

    Examples:
        >>> from carev_sat import verify_many
        >>> verify_many(range(256), all_sizes=True).nonzero()[0].tolist()
        [15, 51, 85, 170, 204, 240]
    """
    size = size_or_all(n, all_sizes)
    threads = job_count(jobs)
    deadline = Deadline(timeout)
    if isinstance(tables, str | bytes) or not isinstance(tables, Iterable):
        raise InputError("verify_many takes an array of tables or an iterable of rules", mend="for one rule use verify")

    def decided(array: NDArray[Any], wiring: Wiring) -> NDArray[np.bool_]:
        return decide_arrays([(array, wiring)], threads, deadline)[0]

    if isinstance(tables, np.ndarray) and tables.ndim != 1:
        states, width = _array_shape(tables, states, width)
        return decided(tables, wiring_for(size, states, width, left, boundary))
    rules = iter(tables)
    parse = partial(Rule.parse, states=states, width=width, left=left, form=form)
    # The empty array is the answer if there are no rules.
    by_chunk = [np.zeros(0, np.bool_)]
    while chunk := list(islice(rules, _RULES_AT_ONCE)):
        verdicts = np.empty(len(chunk), np.bool_)
        for example, positions, array in by_shape(chunk, parse, plain=form is None):
            verdicts[positions] = decided(array, wiring_for(size, *shape_of(example), boundary))
        by_chunk.append(verdicts)
    return np.concatenate(by_chunk)


def size_or_all(n: int | str | None, all_sizes: bool) -> int:
    """The size as the kernels take it, where `batch.ALL_SIZES` stands for all of them."""
    has_a_size = n is not None
    if all_sizes == has_a_size:
        raise InputError("give either a size, as in " + option("-n", 25) + ", or " + option("--all-sizes"))
    if n is None:
        return batch.ALL_SIZES
    return parse_size(n)


def _array_shape(tables: NDArray[Any], states: int | None, width: int | None) -> tuple[int, int]:
    """The states and the width of the rules in the rows of an array."""
    if tables.ndim != 2 or tables.dtype.kind not in "iub":
        raise InputError(f"tables must be integers in two dimensions, not {tables.dtype} in {tables.ndim}")
    columns = tables.shape[1]
    shapes = shapes_of_length(columns, states, width)
    if not shapes:
        raise InputError(f"a table has states^width entries, which the {columns} columns do not match")
    if len(shapes) == 1:
        return shapes[0]
    # 16 columns are 2 states at width 4, or 4 states at width 2. The largest entry may tell which.
    states_seen = max(tables.max(initial=0) + 1, 2)
    for shape in shapes:
        if shape[0] == states_seen:
            return shape
    raise InputError(f"{columns} columns fit more than one shape of rule", mend="give states and width")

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
from carev_sat.notation.forms.table import shapes_of_length
from carev_sat.notation.sizes import parse_size
from carev_sat.rules.placing import wiring_for
from carev_sat.rules.rule import Rule, RuleLike, shape_of
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError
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
    size, threads, deadline = size_or_all(n, all_sizes), job_count(jobs), Deadline(timeout)
    if isinstance(tables, str | bytes) or not isinstance(tables, Iterable):
        raise InputError("verify_many takes an array of tables or an iterable of rules; for one rule use verify")
    if isinstance(tables, np.ndarray) and tables.ndim != 1:
        wiring = wiring_for(size, *_array_shape(tables, states, width), left, boundary)
        return decide_arrays([(tables, wiring)], threads, deadline)[0]
    rules, parse = iter(tables), partial(Rule.parse, states=states, width=width, left=left, form=form)
    verdicts = [np.zeros(0, np.bool_)]
    while chunk := list(islice(rules, _RULES_AT_ONCE)):
        verdicts.append(np.empty(len(chunk), np.bool_))
        for example, positions, array in by_shape(chunk, parse, form is None):
            work = [(array, wiring_for(size, *shape_of(example), boundary))]
            verdicts[-1][positions] = decide_arrays(work, threads, deadline)[0]
    return np.concatenate(verdicts)


def size_or_all(n: int | str | None, all_sizes: bool) -> int:
    if all_sizes == (n is not None):
        raise InputError("give either a size, as in -n 25, or --all-sizes")
    return batch.ALL_SIZES if n is None else parse_size(n)


def _array_shape(tables: NDArray[Any], states: int | None, width: int | None) -> tuple[int, int]:
    if tables.ndim != 2 or tables.dtype.kind not in "iub":
        raise InputError(f"tables must be integers in two dimensions, not {tables.dtype} in {tables.ndim}")
    shapes = shapes_of_length(tables.shape[1], states, width)
    if not shapes:
        raise InputError(f"a table has states^width entries, which the {tables.shape[1]} columns do not match")
    if len(shapes) > 1:
        shapes = [shape for shape in shapes if shape[0] == max(tables.max(initial=0) + 1, 2)]
    if not shapes:
        raise InputError(f"{tables.shape[1]} columns fit more than one shape of rule; give states and width")
    return shapes[0]

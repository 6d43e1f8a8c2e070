"""Deciding the rows of a file in order, without holding the file."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice

from carev_sat.model.deadline import Deadline
from carev_sat.model.errors import InputError, UndecidedError
from carev_sat.model.lattice import lattice_for
from carev_sat.model.rule import Cells, Rule
from carev_sat.model.verdict import Verdict
from carev_sat.tasks.files.rows import Row
from carev_sat.tasks.parallel import job_count

BATCH_ENGINE = "batch"
_ROWS_AT_ONCE = 4096
# What is known of a row: a verdict, a bare one from the batch engine, or nothing if the row has an error.
Decided = tuple[Row, Verdict | bool | None]


def sized(rows: Iterable[Row], sizes: Sequence[int]) -> Iterator[Row]:
    """A row without a size of its own is repeated for each of `sizes`."""
    for row in rows:
        if row.n is not None or row.error:
            yield row
        elif sizes:
            for n in sizes:
                yield Row(row.line, row.rule, n, row.boundary)
        elif isinstance(row.rule, Cells):
            yield row._replace(n=len(row.rule.rules))
        else:
            yield Row(row.line, None, error="the row has no size; give -n, or add a column named n")


def one_by_one(rows: Iterable[Row], decide: Callable[..., Verdict]) -> Iterator[Decided]:
    for row in rows:
        try:
            yield row, None if row.error else decide(row.rule, row.n, boundary=row.boundary)
        except InputError as error:
            yield Row(row.line, None, error=str(error)), None


def in_batches(rows: Iterable[Row], decide: Callable[..., Verdict], timeout: float | None) -> Iterator[Decided]:
    """Through the kernels of `verify_many`. Rows that those do not decide go to `decide`."""
    from carev_sat.tasks.verify_many import as_array, decide_array

    rows = iter(rows)
    while chunk := list(islice(rows, _ROWS_AT_ONCE)):
        groups = defaultdict(list)
        for position, (_, rule, n, boundary, _) in enumerate(chunk):
            if isinstance(rule, Rule):
                groups[n or 0, rule.states, rule.width, rule.left, boundary].append((position, rule.table))
        verdicts: dict[int, bool] = {}
        for key, group in groups.items():
            positions, tables = zip(*group, strict=True)
            try:
                found = decide_array(as_array(list(tables)), lattice_for(*key), job_count(None), Deadline(timeout))
            except (InputError, UndecidedError):
                continue
            verdicts.update(zip(positions, found.tolist(), strict=True))
        for position, row in enumerate(chunk):
            yield (row, verdicts[position]) if position in verdicts else next(one_by_one([row], decide))

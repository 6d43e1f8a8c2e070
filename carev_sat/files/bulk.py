"""Deciding a file in chunks, through the kernels of `verify_many`.

Reading a row in full costs more than deciding it, so of the rows that are alike only the first is read.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress

from carev_sat.files.records import Record
from carev_sat.files.rows import RuleFile, RuleLine, likeness
from carev_sat.model.wiring import Wiring
from carev_sat.notation.sizes import parse_size
from carev_sat.results.verdict import Verdict
from carev_sat.rules.placing import wiring_for
from carev_sat.rules.rule import Rule, shape_of
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError, UndecidedError
from carev_sat.runtime.threads import job_count

_DIGITS_AT_ONCE = 2**20
_LEAST_DIGITS = 27


class Group:
    """Rows that differ only in their tables. `example` is the first."""

    def __init__(self, example: RuleLine, wiring: Wiring) -> None:
        self.example, self.wiring = example, wiring
        self.texts: list[str] = []
        self.verdicts: Iterator[bool | None] = iter(())

    def verdict(self, reversible: bool | None) -> Verdict:
        """What the example would get."""
        reading, boundary = self.example.reading, self.example.boundary
        assert reading
        reason = "out of time or work for this chunk of rows" if reversible is None else None
        return Verdict(reading.rule, self.wiring.n, boundary, reversible, "batch", reason=reason, _reading=reading)


# A row's line, its table as text and its group; or a row that the kernels do not take.
Entry = tuple[int, str, Group] | RuleLine


def decided_chunks(
    file: RuleFile, sized: Callable[[RuleLine], list[RuleLine]], timeout: float | None
) -> Iterator[list[Entry]]:
    """Chunks of entries in file order. Each group's `verdicts` follow its entries, with None for undecided."""
    while (chunk := _Chunk(file, sized)).entries:
        _decide(list(chunk.groups.values()), timeout)
        yield chunk.entries
        del chunk


class _Chunk:
    def __init__(self, file: RuleFile, sized: Callable[[RuleLine], list[RuleLine]]) -> None:
        self.entries: list[Entry] = []
        self.groups: dict[object, Group] = {}
        self._file, self._sized = file, sized
        self._is_table = False
        alike: dict[object, list[Group]] = {}
        digits = 0
        for record in file.records:
            line, values = record
            key = None if isinstance(values, InputError) else likeness(values)
            if key in alike:
                text, groups = values[0], alike[key]  # type: ignore[index]
            else:
                text, groups = self._read(record)
                # A Wolfram number looks like a table, but its text is not one.
                if key and groups and self._is_table:
                    alike[key] = groups
            for group in groups:
                group.texts.append(text)
                self.entries.append((line, text, group))
            digits += max(len(text), _LEAST_DIGITS) * (len(groups) or 1)
            if digits >= _DIGITS_AT_ONCE:
                break

    def _read(self, record: Record) -> tuple[str, list[Group]]:
        rows = self._sized(self._file.row(record))
        reading = rows[0].reading
        self._is_table = reading is not None and reading.form == "table"
        # The kernels take one table, and know nothing of a formula's tie to a ring.
        if (
            reading
            and isinstance(reading.rule, Rule)
            and not (reading.map.fit.rotation and rows[0].boundary != "periodic")
        ):
            with suppress(InputError):
                return str(reading.rule), [self._group(row, reading.rule) for row in rows]
        self.entries += rows
        return "", []

    def _group(self, row: RuleLine, rule: Rule) -> Group:
        assert row.reading
        shape = parse_size(row.n or 0), *shape_of(rule), row.boundary
        key = shape, row.reading.form, row.reading.notes
        if key not in self.groups:
            self.groups[key] = Group(row, wiring_for(*shape))
        return self.groups[key]


def _decide(groups: list[Group], timeout: float | None) -> None:
    from carev_sat.engines.batch import decide_arrays
    from carev_sat.files.arrays import from_texts

    work = [(from_texts(group.texts), group.wiring) for group in groups]
    try:
        found = [each.tolist() for each in decide_arrays(work, job_count(None), Deadline(timeout))]
    except UndecidedError:
        found = [[None] * len(group.texts) for group in groups]
    for group, verdicts in zip(groups, found, strict=True):
        group.verdicts = iter(verdicts)

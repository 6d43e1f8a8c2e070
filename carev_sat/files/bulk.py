"""Deciding a file in chunks, through the kernels of `verify_many`.

Reading a row in full costs more than deciding it, so of the rows that are alike only the first is read.
"""

from collections.abc import Callable, Iterator

from carev_sat.files.lines import Record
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
# A shorter row counts as this many digits, which bounds the number of rows in a chunk.
_LEAST_DIGITS = 27


class Group:
    """Rows that differ only in their tables. `example` is the first."""

    def __init__(self, example: RuleLine, wiring: Wiring) -> None:
        self.example = example
        self.wiring = wiring
        self.texts: list[str] = []
        self.verdicts: Iterator[bool | None] = iter(())

    def verdict(self, reversible: bool | None) -> Verdict:
        """The result that the example would have, with this verdict."""
        reading = self.example.checked_reading()
        boundary = self.example.boundary
        reason = None
        if reversible is None:
            reason = "out of time or work for this chunk of rows"
        return Verdict(reading.rule, self.wiring.n, boundary, reversible, "batch", reason=reason, _reading=reading)


# A row's line, its table as text and its group; or a row that the kernels do not take.
Entry = tuple[int, str, Group] | RuleLine


def decided_chunks(
    file: RuleFile, sized: Callable[[RuleLine], list[RuleLine]], timeout: float | None
) -> Iterator[list[Entry]]:
    """Chunks of entries in file order. Each group's `verdicts` follow its entries, with None for undecided."""
    while True:
        chunk = _Chunk(file, sized)
        if not chunk.entries:
            return
        _decide(list(chunk.groups.values()), timeout)
        yield chunk.entries
        # Free this chunk before the next is read.
        del chunk


class _Chunk:
    """The next rows of a file, up to about `_DIGITS_AT_ONCE` digits. A row joins one group for each of its sizes."""

    def __init__(self, file: RuleFile, sized: Callable[[RuleLine], list[RuleLine]]) -> None:
        self.entries: list[Entry] = []
        self.groups: dict[object, Group] = {}
        self._file = file
        self._sized = sized
        self._groups_by_likeness: dict[object, list[Group]] = {}
        self._fill()

    def _fill(self) -> None:
        known = self._groups_by_likeness
        digits = 0
        for record in self._file.records:
            line, values = record
            if isinstance(values, InputError):
                text, groups = self._read_in_full(record, None)
            elif (key := likeness(values)) in known:
                text = values[0]
                groups = known[key]
            else:
                text, groups = self._read_in_full(record, key)
            for group in groups:
                group.texts.append(text)
                self.entries.append((line, text, group))
            # A row that joins no group still takes room.
            digits += max(len(text), _LEAST_DIGITS) * (len(groups) or 1)
            if digits >= _DIGITS_AT_ONCE:
                break

    def _read_in_full(self, record: Record, key: object) -> tuple[str, list[Group]]:
        """The row's table as text, and its groups. A row that the kernels do not take is entered as it is."""
        rows = self._sized(self._file.row(record))
        groups = self._groups_of(rows)
        if not groups:
            self.entries += rows
            return "", []
        reading = rows[0].checked_reading()
        # A Wolfram number looks like a table, but its text is not one, so its like must be read too.
        if key and reading.form == "table":
            self._groups_by_likeness[key] = groups
        return str(reading.rule), groups

    def _groups_of(self, rows: list[RuleLine]) -> list[Group]:
        """The group of one row at each of its sizes, or none if the kernels do not take it."""
        reading = rows[0].reading
        if reading is None or not isinstance(reading.rule, Rule):
            return []
        # The kernels know nothing of a formula's tie to a ring.
        if reading.map.fit.rotation and rows[0].boundary != "periodic":
            return []
        try:
            return [self._group(row, reading.rule) for row in rows]
        except InputError:
            # It is a grid, or past the kernels' limits. `verify` decides it, or says what is wrong.
            return []

    def _group(self, row: RuleLine, rule: Rule) -> Group:
        reading = row.checked_reading()
        shape = parse_size(row.n or 0), *shape_of(rule), row.boundary
        key = shape, reading.form, reading.notes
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

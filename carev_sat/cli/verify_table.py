"""`carev-sat verify` over a file or several sizes."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from carev_sat.cli import options
from carev_sat.cli.rule_file import rule_file
from carev_sat.cli.rule_input import RuleInput, described
from carev_sat.cli.status import Status, status_of
from carev_sat.cli.tables import ResultTable, size_of
from carev_sat.cli.terminal import note
from carev_sat.files.bulk import Entry, Group, decided_chunks
from carev_sat.files.rows import RuleLine
from carev_sat.files.verdicts import sized
from carev_sat.notation.text.spreadsheets import ZERO_TAIL, marked_if_rounded
from carev_sat.results.verdict import VERDICT_WORDS, Verdict
from carev_sat.rules.reading import Reading
from carev_sat.runtime.display import shortened
from carev_sat.runtime.errors import InputError
from carev_sat.tasks.verify import engine_options

_TEXT_COLUMNS = ("rule", "states", "width", "n", "boundary", "verdict", "engine", "evidence")
_CSV_COLUMNS = ("rule", "cells", "states", "width", "left", "n", "boundary", "reversible", "engine")
_WITNESS_COLUMNS = ("a", "b", "image", "orphan")
_SHOWN_CELLS = 32


class VerdictTable:
    """Decides and writes one row for each rule and size. `decide` is `verify`, with the command's options."""

    def __init__(
        self, decide: partial[Verdict], sizes: list[int | str], from_file: bool, as_csv: bool, as_json: bool
    ) -> None:
        self._decide = decide
        self._sizes = sizes
        self._settings = decide.keywords
        # A bad option is reported once, and not for every row.
        names = ("engine", "cross_check", "encoding", "solver")
        engine_options(**{name: self._settings[name] for name in names}, proving=False)
        options.check_timeout(self._settings["timeout"])
        columns: tuple[str, ...] = _CSV_COLUMNS if as_csv else _TEXT_COLUMNS
        if as_csv and self._settings["witness"]:
            columns += _WITNESS_COLUMNS
        self._table = ResultTable(columns, from_file=from_file, as_csv=as_csv, as_json=as_json)
        self._noted_own_size = False

    def of_rule(self, reading: Reading, boundary: str, many: bool) -> Status:
        """Write one rule's verdict at each size. Unless `many` were asked for, the status is that verdict's."""
        if self._table.as_text and reading.form not in ("table", "number"):
            note(described(reading))
        for n in options.or_no_size(self._sizes):
            verdict = self._decide(reading, n, boundary=boundary)
            self._table.write(self._fields(verdict), verdict.rule)
        if many:
            return self._table.status
        return status_of(verdict.reversible)

    def of_file(self, path: str, given: RuleInput, boundary: str, only_size: int | str | None) -> Status:
        settings = self._settings
        # The kernels for many tables give bare verdicts, by a method of their own.
        in_bulk = not settings["witness"] and settings["engine"] == "auto" and not settings["cross_check"]
        with rule_file(path, given, boundary, with_sizes=True, n=only_size) as file:
            if in_bulk:
                for entries in decided_chunks(file, self._sized, settings["timeout"]):
                    self._write_chunk(entries)
                    # Free this chunk before the next is read.
                    entries.clear()
            else:
                for row in file:
                    for sized_row in self._sized(row):
                        self._decide_and_write(sized_row)
        return self._table.status

    def _sized(self, row: RuleLine) -> list[RuleLine]:
        if self._sizes and row.n is not None and not self._noted_own_size:
            self._noted_own_size = True
            note("rows that give their own n keep it; -n is for the others")
        return sized(row, self._sizes)

    def _decide_and_write(self, row: RuleLine) -> None:
        try:
            verdict = self._decide(row.checked_reading(), row.n, boundary=row.boundary)
        except InputError as error:
            self._table.write_error(row.line, error.message)
            return
        self._table.write({"line": row.line} | self._fields(verdict), verdict.rule)

    def _write_chunk(self, entries: Iterable[Entry]) -> None:
        """The rows of a group with one verdict differ only in their line and their table, so they share a pattern."""
        table = self._table
        patterns: dict[tuple[Group, bool | None], str] = {}
        unwritten: list[str] = []
        for entry in entries:
            if isinstance(entry, RuleLine):
                table.write_text("".join(unwritten))
                unwritten.clear()
                self._decide_and_write(entry)
                continue
            line, text, group = entry
            reversible = next(group.verdicts)
            key = group, reversible
            if key not in patterns:
                patterns[key] = table.pattern({"line": line} | self._fields(group.verdict(reversible)))
            if text.endswith(ZERO_TAIL) and not table.as_json:
                text = marked_if_rounded(text, group.wiring.states)
            if len(text) > table.longest_rule:
                text = shortened(text)
            unwritten.append(patterns[key] % (line, text))
        table.write_text("".join(unwritten))

    def _fields(self, verdict: Verdict) -> dict[str, Any]:
        if verdict.reversible is None:
            self._table.note_undecided()
        if self._table.as_json:
            return verdict.to_json()
        if self._table.as_csv:
            return _csv_fields(verdict)
        return _text_fields(verdict)


def _csv_fields(verdict: Verdict) -> dict[str, Any]:
    fields = verdict.to_json()
    if verdict.reversible is None:
        fields["reversible"] = "undecided"
    if verdict.witness:
        fields |= verdict.witness._rows()
    return fields


def _text_fields(verdict: Verdict) -> dict[str, Any]:
    """Sizes and verdicts are padded, so that their columns seldom widen further down."""
    fields = verdict.to_json()
    deciders = [check.engine for check in verdict.checks if check.reversible is not None]
    return fields | {
        "n": f"{size_of(fields):<4}",
        "verdict": f"{VERDICT_WORDS[verdict.reversible]:<12}",
        "engine": "+".join(deciders) or verdict.engine,
        "evidence": _evidence(verdict),
    }


def _evidence(verdict: Verdict) -> str | None:
    if verdict.witness:
        where = ""
        if verdict.failing_step:
            where = f" in {verdict.failing_step.name}"
        a = verdict._row_text(verdict.witness.a)
        b = verdict._row_text(verdict.witness.b)
        if len(a) > _SHOWN_CELLS:
            return f"collision{where} replayed (see --json or --csv)"
        return f"{a} and {b} collide{where}"
    if verdict.tree and verdict.reversible:
        return f"{verdict.tree.nodes:,} nodes, the last at level {verdict.tree.last_level}"
    return verdict.reason or verdict.evidence

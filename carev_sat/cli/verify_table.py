"""`carev-sat verify` over a file or several sizes."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from carev_sat.cli.rule_file import rule_file
from carev_sat.cli.rule_input import RuleInput, described
from carev_sat.cli.status import Status, status_of
from carev_sat.cli.tables import ResultTable, size_of
from carev_sat.cli.terminal import note
from carev_sat.files.bulk import Entry, Group, decided_chunks
from carev_sat.files.rows import RuleLine
from carev_sat.files.verdicts import sized, verdict_or_error
from carev_sat.notation.text.spreadsheets import ZERO_TAIL, marked_if_rounded
from carev_sat.results.verdict import VERDICT_WORDS, Verdict
from carev_sat.rules.reading import Reading
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.display import shortened
from carev_sat.tasks.verify import engine_options

_TEXT_COLUMNS = ("line", "rule", "states", "width", "n", "boundary", "verdict", "engine", "evidence")
_CSV_COLUMNS = ("line", "rule", "cells", "states", "width", "left", "n", "boundary", "reversible", "engine")
_WITNESS_COLUMNS = ("a", "b", "image", "orphan")
_SHOWN_CELLS = 32


class VerdictTable:
    def __init__(
        self, decide: partial[Verdict], sizes: list[int | str], from_file: bool, as_csv: bool, as_json: bool
    ) -> None:
        self._decide, self._sizes, self._settings = decide, sizes, decide.keywords
        # A bad option is reported once, and not for every row.
        names = ("engine", "cross_check", "encoding", "solver")
        engine_options(**{name: self._settings[name] for name in names}, proving=False)
        Deadline(self._settings["timeout"])
        columns = _CSV_COLUMNS + _WITNESS_COLUMNS * self._settings["witness"] if as_csv else _TEXT_COLUMNS
        self._table = ResultTable(columns[not from_file :], as_csv, as_json)
        self._noted_own_size = False

    def of_rule(self, rule: Reading, boundary: str, many: bool) -> Status:
        if not (self._table.as_csv or self._table.as_json) and rule.form not in ("table", "number"):
            note(described(rule))
        for n in self._sizes if self._sizes else (None,):
            verdict = self._decide(rule, n, boundary=boundary)
            self._table.write(self._fields(verdict), verdict.rule)
        return self._table.status if many else status_of(verdict.reversible)

    def of_file(self, path: str, given: RuleInput, boundary: str, only_size: int | str | None) -> Status:
        settings = self._settings
        with rule_file(path, given, boundary, with_sizes=True, n=only_size) as file:
            if settings["witness"] or settings["engine"] != "auto" or settings["cross_check"]:
                self._write_entries(each for row in file for each in self._sized(row))
            else:
                for entries in decided_chunks(file, self._sized, settings["timeout"]):
                    self._write_entries(entries)
                    entries.clear()
        return self._table.status

    def _sized(self, row: RuleLine) -> list[RuleLine]:
        if self._sizes and row.n is not None and not self._noted_own_size:
            self._noted_own_size = True
            note("rows that give their own n keep it; -n is for the others")
        return sized(row, self._sizes)

    def _write_entries(self, entries: Iterable[Entry]) -> None:
        table, lines = self._table, list[str]()
        patterns: dict[tuple[Group, bool | None], str] = {}
        for entry in entries:
            if isinstance(entry, RuleLine):
                table.write_text("".join(lines))
                lines.clear()
                if isinstance(found := verdict_or_error(entry, self._decide), str):
                    table.write_error(entry.line, found)
                else:
                    table.write({"line": entry.line} | self._fields(found), found.rule)
                continue
            line, text, group = entry
            key = group, next(group.verdicts)
            if key not in patterns:
                patterns[key] = table.pattern({"line": line} | self._fields(group.verdict(key[1])))
            if text.endswith(ZERO_TAIL) and not table.as_json:
                text = marked_if_rounded(text, group.wiring.states)
            lines.append(patterns[key] % (line, text if len(text) <= table.longest_rule else shortened(text)))
        table.write_text("".join(lines))

    def _fields(self, verdict: Verdict) -> dict[str, Any]:
        if verdict.reversible is None:
            self._table.note_undecided()
        fields = verdict.to_json()
        if self._table.as_json:
            return fields
        if self._table.as_csv:
            decided = {"reversible": "undecided"} if verdict.reversible is None else {}
            return fields | decided | (verdict.witness._rows() if verdict.witness else {})
        return fields | {
            "n": f"{size_of(fields):<4}",
            "verdict": f"{VERDICT_WORDS[verdict.reversible]:<12}",
            "engine": "+".join(each.engine for each in verdict.checks if each.reversible is not None) or verdict.engine,
            "evidence": _evidence(verdict),
        }


def _evidence(verdict: Verdict) -> str | None:
    if witness := verdict.witness:
        where = f" in {verdict.failing_step.name}" if verdict.failing_step else ""
        a, b = map(verdict._row_text, (witness.a, witness.b))
        return (
            f"{a} and {b} collide{where}"
            if len(a) <= _SHOWN_CELLS
            else f"collision{where} replayed (see --json or --csv)"
        )
    if verdict.tree and verdict.reversible:
        return f"{verdict.tree.nodes:,} nodes, the last at level {verdict.tree.last_level}"
    return verdict.reason or verdict.evidence

"""`carev-sat verify` over a file or several sizes."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from functools import partial
from typing import Any

from carev_sat.cli.options import RuleInput
from carev_sat.cli.status import Status, status_of
from carev_sat.cli.tables import Table, rows_of_file
from carev_sat.cli.terminal import note, print_json
from carev_sat.model.deadline import Deadline
from carev_sat.model.rule import Rule, rules_of
from carev_sat.model.verdict import VERDICT_WORDS, Verdict
from carev_sat.tasks.files.rows import Row
from carev_sat.tasks.files.verdicts import BATCH_ENGINE, Decided, in_batches, one_by_one, sized
from carev_sat.tasks.verify import checked_options

_TEXT_COLUMNS = ("line", "rule", "states", "width", "n", "boundary", "verdict", "engine", "evidence")
_CSV_COLUMNS = ("line", "rule", "cells", "states", "width", "left", "n", "boundary", "reversible", "engine")
_WITNESS_COLUMNS = ("a", "b", "image", "orphan")
_CSV_WORDS = {True: "true", False: "false", None: "undecided"}
_SHOWN_CELLS = 32


def verify_table(
    given: RuleInput,
    file: str | None,
    sizes: list[int],
    boundary: str,
    decide: partial[Verdict],
    as_csv: bool,
    as_json: bool,
    many: bool,
) -> Status:
    settings = decide.keywords
    # A bad option is reported once, and not for every row.
    checked_options(settings["engine"], settings["cross_check"], settings["encoding"], settings["solver"], False)
    Deadline(settings["timeout"])
    skipped = int(file is None)
    evidence = _WITNESS_COLUMNS if settings["witness"] else ()
    table = Table(((*_CSV_COLUMNS, *evidence) if as_csv else _TEXT_COLUMNS)[skipped:], as_csv, as_json)
    with ExitStack() as stack:
        results: Iterable[Decided]
        if file is None:
            rule = given.read()[0]
            verdicts = (decide(rule, n, boundary=boundary) for n in (sizes if sizes else (None,)))
            results = ((Row(0, rule, verdict.n, verdict.boundary), verdict) for verdict in verdicts)
        else:
            rows = stack.enter_context(rows_of_file(file, given, boundary, with_sizes=True))
            rows = sized(_noting_own_sizes(rows) if sizes else rows, sizes)
            bulk = not settings["witness"] and settings["engine"] == "auto" and not settings["cross_check"]
            results = in_batches(rows, decide, settings["timeout"]) if bulk else one_by_one(rows, decide)
        reversible = None
        for row, result in results:
            if result is None:
                table.write_error(row.line, row.error or "")
                continue
            reversible = result if isinstance(result, bool) else result.reversible
            if reversible is None:
                table.note_undecided()
            if as_csv:
                table.write(_csv_values(row, result, reversible, evidence)[skipped:])
            elif as_json:
                print_json(_verdict(row, result).to_json() | ({"line": row.line} if row.line else {}))
            else:
                table.write(_text_values(row.line, _verdict(row, result))[skipped:])
    return table.status if many else status_of(reversible)


def _noting_own_sizes(rows: Iterator[Row]) -> Iterator[Row]:
    for row in rows:
        yield row
        if row.n is not None:
            note("rows that give their own n keep it; -n is for the others")
            break
    yield from rows


def _verdict(row: Row, result: Verdict | bool) -> Verdict:
    assert row.rule and row.n
    return Verdict(row.rule, row.n, row.boundary, result, BATCH_ENGINE) if isinstance(result, bool) else result


def _csv_values(
    row: Row, result: Verdict | bool, reversible: bool | None, evidence: tuple[str, ...]
) -> tuple[Any, ...]:
    line, subject, n, boundary, _ = row
    assert subject is not None
    rule, names = (subject, (subject, "")) if isinstance(subject, Rule) else (subject.rules[0], ("", subject))
    values = (line, *names, rule.states, rule.width, rule.left, n, boundary, _CSV_WORDS[reversible])
    if isinstance(result, bool):
        return (*values, BATCH_ENGINE)
    return (*values, result.engine, *(getattr(result.witness, name, None) for name in evidence))


def _text_values(line: int, verdict: Verdict) -> tuple[Any, ...]:
    rule, witness, evidence = rules_of(verdict.rule)[0], verdict.witness, verdict.reason or ""
    if witness:
        short = len(str(witness.a)) <= _SHOWN_CELLS
        evidence = f"{witness.a} and {witness.b} collide" if short else "collision replayed (see --json or --csv)"
    elif verdict.tree and verdict.reversible:
        evidence = f"{verdict.tree.nodes:,} nodes, the last at level {verdict.tree.last_level}"
    engines = "+".join(check.engine for check in verdict.checks if check.reversible is not None) or verdict.engine
    word = f"{VERDICT_WORDS[verdict.reversible]:<12}"
    return (line, verdict.rule, rule.states, rule.width, f"{verdict.n:<4}", verdict.boundary, word, engines, evidence)

"""A list with one rule for each cell, leftmost first."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any

from carev_sat.circuits.tables import Table
from carev_sat.model.maps.tables import TablesMap
from carev_sat.notation.forms import number, table
from carev_sat.notation.text.digits import unquoted
from carev_sat.notation.text.structure import listed_words
from carev_sat.notation.values import Given, Note, Parsed
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.limits import MAX_CELL_RULES

_MAX_ELEMENTARY_ENTRIES = 8
# Reads one rule, in a form or in none, as a table.
ReadTable = Callable[[Any, str | None, Given], tuple[TablesMap, tuple[Note, ...]]]


def read(text: str, given: Given, read_table: ReadTable) -> Parsed:
    """Each rule may be in any form, so the caller says how to read one."""
    check_count_of_cells(sum(map(text.count, ",;-")))
    check_count_of_cells(len(text.split(maxsplit=MAX_CELL_RULES)))
    text = re.sub(r"(?i)^\s*cells:", "", text)
    chained = re.sub(r"(?<=[0-9])[-–](?=[RrWw]?[0-9])", ",", text) if "*" not in text else text
    words = listed_words(re.sub(r"(?i)\brule\s+", "W", chained), "list of cells")
    rules = [f"W{word[1:]}" if word[:1] in "Rr" and number.is_bare_number(word[1:]) else word for word in words]
    lines = [line for line in unquoted(text).splitlines() if line.strip()]
    notes = []
    if rules and not "".join(rules).strip("01") and (len(rules) == 1 or max(map(len, rules)) == 1):
        other = "if each stands for rule 90 or 150, give them as RULE with --as mask"
        notes.append(Note("mask", f"the 0s and 1s were read as rules; {other}"))
    elif len(lines) > 1 and all("," in line.strip().rstrip(",") and line.strip()[-1] != "," for line in lines):
        other = "for a list on each line give --file FILE --as cells"
        notes.append(Note("lines", f"the lines were read as one list of cells; {other}"))
    found, more_notes = list_of(rules, given._replace(n=None), read_table)
    return Parsed(found, (*notes, *more_notes))


def list_of(rules: Iterable[Any], given: Given, read_table: ReadTable) -> tuple[TablesMap, tuple[Note, ...]]:
    """The map of these rules, each read once however often it is listed."""
    notes: list[Note] = []

    @cache
    def read_once(rule: Any) -> TablesMap:
        found, its_notes = read_table(rule, None, given)
        notes.extend(its_notes)
        return found

    maps: list[TablesMap] = []
    for position, rule in enumerate(rules, 1):
        check_count_of_cells(position)
        try:
            maps.append(read_once(rule))
        except InputError as error:
            raise error.within(f"cell rule {position}, {quoted(rule)}") from None
        except TypeError as error:
            raise InputError(str(error), place=f"cell rule {position}, {quoted(rule)}") from None
        if (maps[-1].states, maps[-1].reach) != (maps[0].states, maps[0].reach):
            raise InputError(f"cell rule {position} differs from the first in its states, width or left")
    if not maps:
        raise InputError("the list of cell rules is empty")
    states, reach = maps[0].states, maps[0].reach
    if reach.left not in range(reach.width):
        raise InputError(f"with one rule per cell, left must be from 0 to {reach.width - 1}")
    return TablesMap([each.listed[0] for each in maps], states, reach, is_a_list=True), tuple(notes)


def check_count_of_cells(cells: int) -> None:
    if cells > MAX_CELL_RULES:
        raise InputError(f"the list is longer than the limit of {MAX_CELL_RULES:,} cell rules")


def write(tables: Sequence[Table]) -> str:
    is_elementary = len(tables[0].outputs) == _MAX_ELEMENTARY_ENTRIES
    return ",".join(map(number.write if is_elementary else table.write, tables))

"""A list with one rule for each cell, leftmost first."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any

from carev_sat.circuits.tables import Table
from carev_sat.model.maps.tables import TablesMap
from carev_sat.notation.forms import number, table
from carev_sat.notation.text.digits import unquoted
from carev_sat.notation.text.structure import A_FILE_OF_LISTS, listed_words
from carev_sat.notation.values import Given, Note, Parsed
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.limits import MAX_CELL_RULES
from carev_sat.runtime.messages import option

_ELEMENTARY_ENTRIES = 8
# A dash that joins two rules, as in `90-150` and `R90-R150`.
_JOINING_DASH = r"(?<=[0-9])[-–](?=[RrWw]?[0-9])"
# Reads one rule, in a form or in none, as a table.
ReadTable = Callable[[Any, str | None, Given], tuple[TablesMap, tuple[Note, ...]]]


def read(text: str, given: Given, read_table: ReadTable) -> Parsed:
    """Each rule may be in any form, so the caller says how to read one."""
    # The separators are counted first, so that a text that is far too long is not parsed.
    check_count_of_cells(sum(map(text.count, ",;-")))
    check_count_of_cells(len(text.split(maxsplit=MAX_CELL_RULES)))
    text = re.sub(r"(?i)^\s*cells:", "", text)
    rules = _rules_in(text)
    found, notes_of_rules = list_of(rules, given._replace(n=None), read_table)
    return Parsed(found, _notes_on_the_list(rules, text) + notes_of_rules)


def _rules_in(text: str) -> list[str]:
    """Return the text of each rule. `Rule 90` and `R90` become `W90`."""
    # In a landscape, which has a star, a dash is part of the rule.
    if "*" not in text:
        text = re.sub(_JOINING_DASH, ",", text)
    rules = listed_words(re.sub(r"(?i)\brule\s+", "W", text), "list of cells")
    for index, rule in enumerate(rules):
        if rule[:1] in "Rr" and number.is_bare_number(rule[1:]):
            rules[index] = f"W{rule[1:]}"
    return rules


def _notes_on_the_list(rules: list[str], text: str) -> tuple[Note, ...]:
    has_only_bits = bool(rules) and not "".join(rules).strip("01")
    if has_only_bits and (len(rules) == 1 or max(map(len, rules)) == 1):
        other = "if each stands for rule 90 or 150, give them as RULE with " + option("--as", "mask")
        return (Note("mask", "the 0s and 1s were read as rules; " + other),)
    lines = [line.strip() for line in unquoted(text).splitlines() if line.strip()]
    # One list that is wrapped has a comma at the end of a line.
    if len(lines) > 1 and all("," in line and not line.endswith(",") for line in lines):
        other = "for a list on each line give " + A_FILE_OF_LISTS
        return (Note("lines", "the lines were read as one list of cells; " + other),)
    return ()


def list_of(rules: Iterable[Any], given: Given, read_table: ReadTable) -> tuple[TablesMap, tuple[Note, ...]]:
    """Return the map of these rules, and the notes on them. Each is read once, however often it is listed."""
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
            # A program gave something that is no rule, or that the cache cannot hold.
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
    if len(tables[0].outputs) == _ELEMENTARY_ENTRIES:
        return ",".join(map(number.write, tables))
    return ",".join(map(table.write, tables))

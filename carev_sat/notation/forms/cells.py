"""A list with one rule for each cell, leftmost first."""

import re
from collections.abc import Sequence

from carev_sat.circuits.tables import Table
from carev_sat.notation.forms import number, table
from carev_sat.notation.text.digits import unquoted
from carev_sat.notation.text.structure import listed_words
from carev_sat.notation.values import Given, Note, Parsed
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_CELL_RULES

_MAX_ELEMENTARY_ENTRIES = 8


def read(text: str, given: Given) -> Parsed:
    if sum(map(text.count, ",;-")) > MAX_CELL_RULES or len(text.split(maxsplit=MAX_CELL_RULES)) > MAX_CELL_RULES:
        raise InputError(f"the list is longer than the limit of {MAX_CELL_RULES:,} cell rules")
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
    return Parsed(rules, tuple(notes))


def write(tables: Sequence[Table]) -> str:
    is_elementary = len(tables[0].outputs) == _MAX_ELEMENTARY_ENTRIES
    return ",".join(map(number.write if is_elementary else table.write, tables))

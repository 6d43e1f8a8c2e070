"""MCell's one-dimensional binary rules: a radius, and the Wolfram number in hex, as in `R1,W96`."""

import re

from carev_sat.circuits.tables import Table
from carev_sat.model.maps.tables import table_map
from carev_sat.notation.forms import hexadecimal
from carev_sat.notation.forms.number import table_of
from carev_sat.notation.text.digits import unquoted
from carev_sat.notation.values import Given, Parsed
from carev_sat.runtime.errors import InputError, quoted

_RULE = r"r(?P<radius>[0-9]{1,2})\s*,\s*w(?P<number>[0-9a-f]+)(?:\s*,\s*h(?P<history>[0-9]{1,3}))?"


def read(text: str, given: Given) -> Parsed:
    match = re.fullmatch(_RULE, unquoted(text).lower())
    if not match:
        mend = "write the radius and the hex number, as in R1,W96"
        raise InputError(f"{quoted(text)} is not an MCell rule", mend=mend)
    history = match["history"]
    if history and int(history) > 0:
        raise InputError(f"H{history} asks for MCell's states of history, which are not covered", mend="write H0")
    width = 2 * int(match["radius"]) + 1
    given.confirm("the MCell rule", states=2, width=width)
    table = table_of(int(match["number"], 16), Given(2, width, given.left))
    return Parsed(table_map(table))


def write(table: Table) -> str:
    if table.width != 2 * table.own_cell + 1:
        raise InputError("MCell's neighbourhood has its own cell in the middle")
    digits = hexadecimal.write(table).removeprefix("0x")
    return f"R{table.own_cell},W{digits}"

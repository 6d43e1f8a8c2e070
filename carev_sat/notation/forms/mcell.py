"""MCell's one-dimensional binary rules: a radius, and the Wolfram number in hex, as in `R1,W96`."""

import re

from carev_sat.circuits.tables import Table
from carev_sat.model.maps.tables import table_map
from carev_sat.notation.forms import hexadecimal
from carev_sat.notation.forms.number import table_of
from carev_sat.notation.text.digits import unquoted
from carev_sat.notation.values import Given, Parsed
from carev_sat.runtime.errors import InputError, quoted


def read(text: str, given: Given) -> Parsed:
    match = re.fullmatch(r"r([0-9]{1,2})\s*,\s*w([0-9a-f]+)(?:\s*,\s*h([0-9]{1,3}))?", unquoted(text).lower())
    if not match:
        raise InputError(f"{quoted(text)} is not an MCell rule; write the radius and the hex number, as in R1,W96")
    if int(match[3] or 0):
        raise InputError(f"H{match[3]} asks for MCell's states of history, which are not covered; write H0")
    width = 2 * int(match[1]) + 1
    given.confirm("the MCell rule", states=2, width=width)
    return Parsed(table_map(table_of(int(match[2], 16), Given(2, width, given.left))))


def write(table: Table) -> str:
    if table.width != 2 * table.own_cell + 1:
        raise InputError("MCell's neighbourhood has its own cell in the middle")
    return f"R{table.own_cell},W{hexadecimal.write(table)[2:]}"

"""A table with f[0] first, as most programs hold it."""

from carev_sat.notation.table import read_outputs
from carev_sat.notation.values import Given, Parsed, Table


def read(text: str, given: Given) -> Parsed:
    outputs, states, width, _ = read_outputs(text, given, numbers_first=True)
    return Parsed(Table(outputs, states, width, given.left))


def write(table: Table) -> str:
    return str(list(table.outputs))

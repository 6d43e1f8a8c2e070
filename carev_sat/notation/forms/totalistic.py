"""Wolfram's totalistic code: its digit s, in base d, is the output for the sum s."""

import re
from collections.abc import Sequence
from itertools import product
from operator import mul

from carev_sat.circuits.tables import Table
from carev_sat.mathematics.digits import index_of, word_of
from carev_sat.model.maps.tables import table_map
from carev_sat.notation.forms.number import gap_notes, read_integer
from carev_sat.notation.values import Given, Parsed
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import table_length, whole_number


def read(text: str, given: Given) -> Parsed:
    # Wolfram writes `code 777`.
    digits = re.sub(r"(?i)^(\W*)code", r"\1", text)
    code = read_integer(digits, "a totalistic code")
    return Parsed(table_map(table_of(code, given)), gap_notes(digits))


def write(table: Table) -> str:
    by_sum: dict[int, int] = {}
    for word, output in zip(product(range(table.states), repeat=table.width), table.outputs, strict=True):
        if by_sum.setdefault(sum(word), output) != output:
            raise InputError(f"it is not totalistic, as two neighbourhoods with the sum {sum(word)} differ in output")
    digits = [by_sum[total] for total in sorted(by_sum, reverse=True)]
    return str(index_of(digits, table.states))


def table_of(number: int, given: Given, weights: Sequence[int] | None = None) -> Table:
    """Return the table of a code. Each cell counts once in the sum, or as often as its weight."""
    states, width = given.usual_states, given.usual_width
    # This refuses a shape that is past the limits.
    table_length(states, width)
    weights = weights or [1] * width
    sums = sum(weights) * (states - 1) + 1
    code = whole_number(number, f"a totalistic code of {states} states and width {width}", 0, states**sums - 1)
    by_sum = word_of(code, states, sums)[::-1]
    words = product(range(states), repeat=width)
    outputs = bytes(by_sum[sum(map(mul, weights, word))] for word in words)
    return Table(outputs, states, width, given.left)

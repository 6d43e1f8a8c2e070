"""Wolfram's totalistic code: its digit s, in base d, is the output for the sum s."""

from itertools import product

from carev_sat.notation.digits import index_of, word_of
from carev_sat.notation.number import read_integer
from carev_sat.notation.values import Given, Parsed, Table
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import table_length, whole_number


def read(text: str, given: Given) -> Parsed:
    return Parsed(table_of(read_integer(text.lower().replace("code", ""), "a totalistic code"), given))


def write(table: Table) -> str:
    by_sum: dict[int, int] = {}
    for word, output in zip(product(range(table.states), repeat=table.width), table.outputs, strict=True):
        if by_sum.setdefault(sum(word), output) != output:
            raise InputError(f"it is not totalistic, as two neighbourhoods with the sum {sum(word)} differ in output")
    return str(index_of((by_sum[total] for total in sorted(by_sum, reverse=True)), table.states))


def table_of(number: int, given: Given) -> Table:
    states, width = given.usual_states, given.usual_width
    table_length(states, width)
    sums = width * (states - 1) + 1
    code = whole_number(number, f"a totalistic code of {states} states and width {width}", 0, states**sums - 1)
    by_sum = word_of(code, states, sums)[::-1]
    return Table(bytes(by_sum[sum(word)] for word in product(range(states), repeat=width)), states, width, given.left)

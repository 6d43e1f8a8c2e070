"""Second-order rules such as `150R`: the next state is the rule's output XOR the cell's previous state.

A cell holds both, as the state 2·previous + present.
"""

import re
from itertools import product

from carev_sat.circuits.tables import Table
from carev_sat.mathematics.digits import index_of
from carev_sat.model.maps.tables import table_map
from carev_sat.notation.forms import number
from carev_sat.notation.text.digits import unquoted
from carev_sat.notation.values import Given, Parsed
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.limits import table_length
from carev_sat.runtime.messages import option

_STATES = 4


def read(text: str, given: Given) -> Parsed:
    match = re.fullmatch(r"(?:rule\s*|w)?(?P<digits>[0-9]+)\s*r?", unquoted(text).lower())
    if not match:
        raise InputError(f"{quoted(text)} is not a second-order rule", mend="write a Wolfram number and R, as in 150R")
    if given.states not in (None, 2, _STATES):
        mend = "leave " + option("--states") + " out"
        raise InputError("a second-order rule is made from a binary one, and has 4 states", mend=mend)
    # This refuses a width whose table would be past the limit.
    table_length(_STATES, given.usual_width)
    binary = number.table_of(number.read_integer(match["digits"], "a Wolfram number"), given._replace(states=2))
    return Parsed(table_map(_with_memory(binary)))


def write(table: Table) -> str:
    if table.states == _STATES:
        binary = _without_memory(table)
        if _with_memory(binary) == table:
            return f"{number.write(binary)}R"
    raise InputError("it is not a binary rule with the previous state added, on 4 states")


def _with_memory(binary: Table) -> Table:
    if binary.own_cell not in range(binary.width):
        raise InputError(f"a second-order rule sees its own cell, so left must be from 0 to {binary.width - 1}")
    outputs = bytearray()
    for word in product(range(_STATES), repeat=binary.width):
        previous, present = divmod(word[binary.own_cell], 2)
        entry_of_the_present = index_of((state % 2 for state in word), 2)
        following = binary.outputs[entry_of_the_present] ^ previous
        outputs.append(2 * present + following)
    return binary._replace(outputs=bytes(outputs), states=_STATES)


def _without_memory(table: Table) -> Table:
    """Return the binary rule that the table follows where every previous state is 0."""
    presents = product(range(2), repeat=table.width)
    outputs = bytes(table.outputs[index_of(word, _STATES)] % 2 for word in presents)
    return table._replace(outputs=outputs, states=2)

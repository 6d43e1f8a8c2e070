"""The stated limits on input, and the checks that refuse it at once."""

import operator
from collections.abc import Collection

from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.messages import Text

MAX_STATES = 36
MAX_WIDTH = 20
MAX_VERTICES = 256
MAX_MODULUS = 2**64
MAX_OFFSET = 4096
MAX_NESTING = 50
# Inverse rules are wider than the rules they undo, so a table may be larger than the engines take.
MAX_TABLE = 2**20
# The narrowest inverse may not see its own cell, so on a ring a window may lie this far to one side.
MAX_SHIFT = 8
MAX_SIZE_DIGITS = 1000
MAX_SIZE: int = 10**MAX_SIZE_DIGITS
MAX_SIZES_LISTED = 10**6
MAX_CELL_RULES = 10**6
MAX_SPELLED_CELLS = 10**7
MAX_STEPS_IN_A_MAP = 1000
MAX_ROUNDS = 10**9
MAX_TEXT = 4 * MAX_TABLE


def whole_number(value: object, name: Text, least: int, most: int | None = None) -> int:
    """Returns the value as an `int`, if it lies from `least` to `most`. A refusal calls it by `name`."""
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise InputError(name + f" must be a whole number, not {quoted(value)}")
    number = operator.index(value)
    if most is None and number < least:
        raise InputError(name + f" must be at least {least}, not {quoted(number)}")
    if most is not None and not least <= number <= most:
        raise InputError(name + f" must be from {least} to {most:,}, not {quoted(number)}")
    return number


def one_of(value: str, name: Text, choices: Collection[str]) -> str:
    """Returns the choice that `value` names, in any letter case."""
    for choice in choices:
        # A number names no choice, and one of many digits cannot even be made into text.
        if not isinstance(value, int) and str(value).lower() == choice.lower():
            return choice
    raise InputError("unknown " + name + f" {quoted(value)}", mend=f"choose from {', '.join(choices)}")


def table_length(states: int, width: int) -> int:
    """Returns the number of entries in a rule's table, if that is within the limits."""
    length: int = whole_number(states, "states", 2, MAX_STATES) ** whole_number(width, "width", 2, MAX_WIDTH)
    if length > MAX_TABLE:
        raise InputError(
            f"{states} states at width {width} need a table of {length:,} entries", mend=f"the limit is {MAX_TABLE:,}"
        )
    return length


def vertex_count(states: int, width: int) -> int:
    """Returns the number of vertices in the de Bruijn graph, if the engines take so many."""
    vertices = table_length(states, width) // states
    if vertices > MAX_VERTICES:
        raise InputError(
            f"{states} states at width {width} make {vertices:,} de Bruijn vertices",
            mend=f"the limit is {MAX_VERTICES} (16 states at width 3, or 2 states at width 9)",
        )
    return vertices

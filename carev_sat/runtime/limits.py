"""The stated limits on input, and the checks that refuse it at once."""

import operator
from collections.abc import Collection

from carev_sat.runtime.errors import InputError, quoted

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
MAX_STEPS_IN_A_MAP, MAX_ROUNDS = 1000, 10**9
MAX_TEXT = 4 * MAX_TABLE


def whole_number(value: object, name: str, least: int, most: int | None = None) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise InputError(f"{name} must be a whole number, not {quoted(value)}")
    number = operator.index(value)
    if number < least or (most is not None and number > most):
        wanted = f"at least {least}" if most is None else f"from {least} to {most:,}"
        raise InputError(f"{name} must be {wanted}, not {quoted(number)}")
    return number


def one_of(value: str, name: str, choices: Collection[str]) -> str:
    """The choice that `value` names, in any letter case."""
    for choice in choices:
        if not isinstance(value, int) and str(value).lower() == choice.lower():
            return choice
    raise InputError(f"unknown {name} {quoted(value)}; choose from {', '.join(choices)}")


def table_length(states: int, width: int) -> int:
    length: int = whole_number(states, "states", 2, MAX_STATES) ** whole_number(width, "width", 2, MAX_WIDTH)
    if length > MAX_TABLE:
        raise InputError(
            f"{states} states at width {width} need a table of {length:,} entries; the limit is {MAX_TABLE:,}"
        )
    return length


def vertex_count(states: int, width: int) -> int:
    """The size of the de Bruijn graph, if the engines take it."""
    vertices = table_length(states, width) // states
    if vertices > MAX_VERTICES:
        raise InputError(
            f"{states} states at width {width} make {vertices:,} de Bruijn vertices; the limit is "
            f"{MAX_VERTICES} (16 states at width 3, or 2 states at width 9)"
        )
    return vertices

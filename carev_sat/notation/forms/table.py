"""A table of outputs. It is held with f[0] first, and written with f[0] last."""

from functools import lru_cache
from itertools import count

from carev_sat.circuits.tables import Table
from carev_sat.model.maps.tables import table_map
from carev_sat.model.rows.cells import DIGITS, spell
from carev_sat.notation.text.digits import DEFAULT_WIDTH, read_digits, undecorated
from carev_sat.notation.text.spreadsheets import refuse_exponent
from carev_sat.notation.text.structure import flat_items
from carev_sat.notation.values import Given, Note, Parsed
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_STATES, MAX_WIDTH, table_length, whole_number

_FIRST_DEGREE_TERMS = 8
_LONGEST_NUMBER_GUESSED = 200
_STATE_NUMBERS = frozenset(map(str, range(MAX_STATES)))


def read(text: str, given: Given) -> Parsed:
    outputs, states, width, items = read_outputs(text, given)
    table = Table(outputs[::-1], states, width, given.left)
    if len(items) < 2 and not (" " in text.strip() and "[" in text):
        return Parsed(table_map(table))
    others = ["--as low-first if f[0] comes first"]
    if len(items) == _FIRST_DEGREE_TERMS:
        others.append("--as first-degree --states D for eight coefficients")
    if items and all(item.isdecimal() and len(item) <= 3 for item in items):
        others.append("--as cells for one rule a cell")
    note = Note("list", f"the list was read as one table with f[0] last; give {', or '.join(others)}")
    return Parsed(table_map(table), (note,))


def write(table: Table) -> str:
    return spell(table.outputs[::-1])


def read_outputs(text: str, given: Given, numbers_first: bool = False) -> tuple[bytes, int, int, list[str]]:
    """The outputs in the order written, the states and width that they fit, and the items between commas.

    Items are groups of digits, or failing that states written as numbers. `numbers_first` tries those first.
    """
    items: list[str] = []
    if not text.isalnum():
        refuse_exponent(text)
        items = [item for item in map(undecorated, flat_items(text, "rule")) if item]
        text = "".join(items)
    candidates = [read_digits(text, "rule")]
    if len(items) > 1 and _STATE_NUMBERS.issuperset(items):
        candidates.insert(0 if numbers_first else 1, bytes(map(int, items)))
    for outputs in candidates:
        if shape := _table_shape(len(outputs), max(outputs), given.states, given.width):
            return outputs, shape[0], shape[1], items
    if 1 < len(items) <= _FIRST_DEGREE_TERMS or len(set(map(len, items))) > 1:
        raise InputError(
            f"these {len(items):,} items are no table, and several items never join into one number\n"
            "give --as cells for one rule a cell, --as first-degree for coefficients, --as block for an S-box, "
            "or write {30, 2, 1}"
        )
    raise _misfit(text, max(candidates[0]), given.states, given.width)


def shapes_of_length(length: int, states: int | None, width: int | None) -> list[tuple[int, int]]:
    """The (states, width) pairs whose tables have this length, among those that the caller allows."""
    all_states = range(2, MAX_STATES + 1) if states is None else [whole_number(states, "states", 2, MAX_STATES)]
    widths = range(2, MAX_WIDTH + 1) if width is None else [whole_number(width, "width", 2, MAX_WIDTH)]
    return [(d, m) for d in all_states for m in widths if d**m == length]


@lru_cache(maxsize=256)
def _table_shape(length: int, largest: int, states: int | None, width: int | None) -> tuple[int, int] | None:
    fits = [(d, m) for d, m in shapes_of_length(length, states, width) if d > largest]
    if states is None and width is None:
        # A table that leaves its top state unused is read only at the usual width. Otherwise a 3-state
        # table that lost two leading zeros would pass for one of 5 states and width 2.
        fits = [(d, m) for d, m in fits if d == max(largest + 1, 2) or m == DEFAULT_WIDTH]
    return fits[0] if fits else None


def _shapes_of_number(digits: str) -> list[str]:
    """The options for the narrowest binary rule, and the fewest states at width 3, that have so long a number."""
    if len(digits) > _LONGEST_NUMBER_GUESSED:
        return []
    number = int(digits)
    width = next(width for width in count(DEFAULT_WIDTH) if number < 2 ** (2**width))
    states = next(states for states in count(2) if number < states ** (states**DEFAULT_WIDTH))
    return [f"--width {width}", f"--states {states}"] if width > DEFAULT_WIDTH else []


def _misfit(text: str, largest: int, states: int | None, width: int | None) -> InputError:
    """Why the text is no table, and what was expected."""
    length = len(text)
    if states is not None and width is not None:
        table_length(states, width)
    small = [(d, m) for d, m in shapes_of_length(length, states, width) if d <= largest]
    mend = "write a Wolfram number with a W in front, as in W270361043509 --states 3"
    if len(set(text.lower())) == length == 16:
        mend = "for an S-box give --as block"
    elif text.isdecimal() and text[0] != "0" and states is width is None and (shapes := _shapes_of_number(text)):
        mend = f"for a Wolfram number give {' or '.join(shapes)}, and write a W in front"
    if length <= 3 and text.isdecimal():
        return InputError(f"{text} is no table, and a bare number must be from 0 to 255 with no leading zero\n{mend}")
    if small:
        d, m = min(small, key=lambda shape: abs(shape[1] - DEFAULT_WIDTH))
        position = next(i for i, digit in enumerate(text.lower()) if DIGITS.index(digit) >= d)
        return InputError(
            f"digit {text[position]} at position {position + 1} of the rule is too large for {d} states "
            f"(a table of {length} digits, width {m})\n{mend}"
        )
    d = states or max(largest + 1, 2)
    m = width or min(range(DEFAULT_WIDTH, MAX_WIDTH + 1), key=lambda m: abs(d**m - length))
    lost = ", so a digit or leading zero may be lost" if length < d**m else ""
    return InputError(
        f"the rule has {length} digits, but a table of {d} states and width {m} has {d**m}{lost}\n"
        f"for another shape give --states and --width; {mend}"
    )

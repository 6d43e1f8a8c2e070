"""A table of outputs. It is held with f[0] first, and written with f[0] last."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import count

from carev_sat.circuits.tables import Table
from carev_sat.model.maps.tables import table_map
from carev_sat.model.rows.cells import DIGITS, spell
from carev_sat.notation.forms.number import AS_CELLS
from carev_sat.notation.text.digits import DEFAULT_WIDTH, read_digits, undecorated
from carev_sat.notation.text.spreadsheets import refuse_exponent
from carev_sat.notation.text.structure import flat_items
from carev_sat.notation.values import Given, Note, Parsed
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_STATES, MAX_WIDTH, table_length, whole_number
from carev_sat.runtime.messages import Message, Text, listed, option

_FIRST_DEGREE_TERMS = 8
# The digits of 255, the last elementary rule.
_ELEMENTARY_DIGITS = 3
# The entries of an S-box of 4 bits, which are all the digits of hex.
_SBOX_ENTRIES = 16
_LONGEST_NUMBER_GUESSED = 200
_STATE_NUMBERS = frozenset(map(str, range(MAX_STATES)))


def read(text: str, given: Given) -> Parsed:
    outputs, states, width, items = read_outputs(text, given)
    found = table_map(Table(outputs[::-1], states, width, given.left))
    # numpy prints an array with spaces alone between its items.
    is_a_list = len(items) > 1 or (" " in text.strip() and "[" in text)
    if is_a_list:
        return Parsed(found, (_note_on_a_list(items),))
    return Parsed(found)


def write(table: Table) -> str:
    return spell(table.outputs[::-1])


def _note_on_a_list(items: list[str]) -> Note:
    others = [option("--as", "low-first") + " if f[0] comes first"]
    if len(items) == _FIRST_DEGREE_TERMS:
        others.append(option("--as", "first-degree") + " " + option("--states") + " D for eight coefficients")
    if items and all(item.isdecimal() and len(item) <= _ELEMENTARY_DIGITS for item in items):
        others.append(AS_CELLS)
    return Note("list", "the list was read as one table with f[0] last; give " + listed(others, ", or "))


def read_outputs(text: str, given: Given, numbers_first: bool = False) -> tuple[bytes, int, int, list[str]]:
    """Return the outputs in the order written, the states and width that they fit, and the items between commas.

    An item such as `10` is two digits or, if no table has so many, the state ten. `numbers_first` tries that first.
    """
    items: list[str] = []
    if not text.isalnum():
        refuse_exponent(text)
        items = [item for item in map(undecorated, flat_items(text, "rule")) if item]
        text = "".join(items)
    readings = [read_digits(text, "rule")]
    if len(items) > 1 and _STATE_NUMBERS.issuperset(items):
        readings.append(bytes(map(int, items)))
        if numbers_first:
            readings.reverse()
    for outputs in readings:
        shape = _table_shape(len(outputs), max(outputs), given.states, given.width)
        if shape:
            states, width = shape
            return outputs, states, width, items
    # Many items of one length are a table in groups of digits, with a slip in it. Other lists are likely no table.
    if 1 < len(items) <= _FIRST_DEGREE_TERMS or len(set(map(len, items))) > 1:
        raise _another_kind_of_list(items)
    raise _misfit(text, max(readings[0]), given.states, given.width)


def shapes_of_length(length: int, states: int | None, width: int | None) -> list[tuple[int, int]]:
    """Return the pairs (states, width) whose tables have this length, among those that the caller allows."""
    all_states = _allowed(states, "states", MAX_STATES)
    widths = _allowed(width, "width", MAX_WIDTH)
    return [(d, m) for d in all_states for m in widths if d**m == length]


def _allowed(given: int | None, name: str, most: int) -> Sequence[int]:
    if given is None:
        return range(2, most + 1)
    return [whole_number(given, name, 2, most)]


@lru_cache(maxsize=256)
def _table_shape(length: int, largest: int, states: int | None, width: int | None) -> tuple[int, int] | None:
    """Return the fewest states, with their width, that suit a table with this length and this largest output."""
    fits = [(d, m) for d, m in shapes_of_length(length, states, width) if d > largest]
    if states is None and width is None:
        # A table that leaves its top state unused is read only at the usual width. Otherwise a 3-state
        # table that lost two leading zeros would pass for one of 5 states and width 2.
        fits = [(d, m) for d, m in fits if d == max(largest + 1, 2) or m == DEFAULT_WIDTH]
    return fits[0] if fits else None


def _another_kind_of_list(items: list[str]) -> InputError:
    others: list[Text] = [
        AS_CELLS,
        option("--as", "first-degree") + " for coefficients",
        option("--as", "block") + " for an S-box",
        "or write {30, 2, 1}",
    ]
    return InputError(
        f"these {len(items):,} items are no table, and several items never join into one number",
        advice="give " + listed(others),
    )


def _misfit(text: str, largest: int, states: int | None, width: int | None) -> InputError:
    """Return the error that says why the text is no table, and what was expected."""
    length = len(text)
    if states is not None and width is not None:
        # This refuses a shape that is past the limits.
        table_length(states, width)
    with_too_few_states = [(d, m) for d, m in shapes_of_length(length, states, width) if d <= largest]
    advice = _other_form(text, has_shape=states is not None or width is not None)
    if length <= _ELEMENTARY_DIGITS and text.isdecimal():
        cause = f"{text} is no table, and a bare number must be from 0 to 255 with no leading zero"
        return InputError(cause, advice=advice)
    if with_too_few_states:
        d, m = min(with_too_few_states, key=lambda shape: abs(shape[1] - DEFAULT_WIDTH))
        position = next(i for i, digit in enumerate(text.lower()) if DIGITS.index(digit) >= d)
        return InputError(
            f"digit {text[position]} at position {position + 1} of the rule is too large for {d} states "
            f"(a table of {length} digits, width {m})",
            advice=advice,
        )
    # No table has this length, so name the nearest one.
    d = states or max(largest + 1, 2)
    m = width or min(range(DEFAULT_WIDTH, MAX_WIDTH + 1), key=lambda m: abs(d**m - length))
    cause = f"the rule has {length} digits, but a table of {d} states and width {m} has {d**m}"
    if length < d**m:
        cause += ", so a digit or leading zero may be lost"
    another_shape = "for another shape give " + option("--states") + " and " + option("--width")
    return InputError(cause, advice=another_shape + "; " + advice)


def _other_form(text: str, has_shape: bool) -> Message:
    """Return how to ask for the form that these digits, which are no table, are most likely in."""
    if len(set(text.lower())) == len(text) == _SBOX_ENTRIES:
        return "for an S-box give " + option("--as", "block")
    if text.isdecimal() and text[0] != "0" and not has_shape:
        shapes = _shapes_of_number(text)
        if shapes:
            return "for a Wolfram number give " + listed(shapes, " or ") + ", and write a W in front"
    return "write a Wolfram number with a W in front, as in W270361043509 " + option("--states", 3)


def _shapes_of_number(digits: str) -> list[Message]:
    """Return options for the narrowest binary rule, and the fewest states at width 3, that have so large a number."""
    if len(digits) > _LONGEST_NUMBER_GUESSED:
        return []
    number = int(digits)
    width = next(width for width in count(DEFAULT_WIDTH) if number < 2 ** (2**width))
    if width == DEFAULT_WIDTH:
        return []
    states = next(states for states in count(2) if number < states ** (states**DEFAULT_WIDTH))
    return [option("--width", width), option("--states", states)]

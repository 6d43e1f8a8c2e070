"""From a list of rules to arrays of tables, one for each shape."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from carev_sat.notation.text.digits import read_digits
from carev_sat.rules.rule import Rule, RuleLike, shape_of
from carev_sat.runtime.limits import vertex_count

# A rule that shows the shape, the positions in the list of those that have it, and their tables.
Shaped = tuple[Rule, NDArray[Any] | list[int], NDArray[Any]]
_Parse = Callable[[RuleLike], Rule]

# The bits of numpy's int64, without its sign.
_BITS_OF_A_NUMBER = 63
_SHORTEST_TABLE = 4


def from_texts(texts: list[str]) -> NDArray[np.uint8]:
    """An array of tables of one length, given in plain digits. Text has f[0] last, and the array has it first."""
    return _as_array(read_digits("".join(texts), "rule"), len(texts))[:, ::-1]


def by_shape(rules: list[Any], parse: _Parse, plain: bool) -> Iterator[Shaped]:
    """The rules as arrays of tables. They are `plain` if no form was named for them.

    Parsing a rule costs more than deciding it, so of plain rules that must read alike only one is parsed.
    """
    if plain:
        types = set(map(type, rules))
        if types == {int} and min(rules) >= 0 and max(rules) < 2**_BITS_OF_A_NUMBER:
            return _of_wolfram_numbers(rules, parse)
        if types == {str}:
            tables = _tables_in_decimal_digits(rules)
            if tables is not None:
                return _of_digits(rules, tables, parse)
    return _parsed_one_by_one(rules, parse)


def _of_digits(texts: list[str], tables: NDArray[np.uint8], parse: _Parse) -> Iterator[Shaped]:
    """A table's shape follows from its length, which all of these share, and from its largest digit."""
    largest = np.ascontiguousarray(tables.T).max(axis=0)
    for digit in range(largest.min(), largest.max() + 1):
        positions = np.flatnonzero(largest == digit)
        if len(positions) == 0:
            continue
        first = texts[positions[0]]
        example = parse(first)
        if str(example) != first:
            # These digits are Wolfram numbers, and no tables.
            for example, among, array in _parsed_one_by_one([texts[each] for each in positions], parse):
                yield example, positions[among], array
        elif len(positions) == len(tables):
            # Picking all rows would copy them.
            yield example, positions, tables
        else:
            yield example, positions, tables[positions]


def _of_wolfram_numbers(rules: list[int], parse: _Parse) -> Iterator[Shaped]:
    """All have one shape. If the largest number fits it, so do the others."""
    example = parse(max(rules))
    # A shape past the engines' limit is refused before its tables fill the memory.
    entries = vertex_count(example.states, example.width) * example.states
    tables = np.zeros((len(rules), entries), np.uint8)
    numbers = np.array(rules, np.int64)
    # Entry r is digit r of the number, which in no base has more digits than it has bits.
    for column in tables.T[:_BITS_OF_A_NUMBER]:
        numbers, column[:] = np.divmod(numbers, example.states)
    yield example, np.arange(len(rules)), tables


def _parsed_one_by_one(rules: list[Any], parse: _Parse) -> Iterator[Shaped]:
    parsed = list(map(parse, rules))
    positions_by_shape = defaultdict(list)
    for position, rule in enumerate(parsed):
        positions_by_shape[shape_of(rule)].append(position)
    for positions in positions_by_shape.values():
        joined = b"".join([parsed[each].table for each in positions])
        yield parsed[positions[0]], positions, _as_array(joined, len(positions))


def _tables_in_decimal_digits(texts: list[str]) -> NDArray[np.uint8] | None:
    """None unless all the texts are such digits, and have one length that a table can have."""
    length = len(texts[0])
    joined = "\n".join(texts) + "\n"
    if length < _SHORTEST_TABLE or len(joined) != (length + 1) * len(texts) or not joined.isascii():
        return None
    # Take each line backward, without its end. If no line end is among these columns, all texts have that length.
    characters = _as_array(joined.encode(), len(texts))[:, length - 1 :: -1].copy()
    # A character below "0" wraps around to a large byte.
    tables = characters - np.uint8(ord("0"))
    if tables.max() > 9:
        return None
    return tables


def _as_array(joined: bytes, count: int) -> NDArray[np.uint8]:
    return np.frombuffer(joined, np.uint8).reshape(count, -1)

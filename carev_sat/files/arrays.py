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


def from_texts(texts: list[str]) -> NDArray[np.uint8]:
    """For tables of one length, in plain digits."""
    return _as_array(read_digits("".join(texts), "rule"), len(texts))[:, ::-1]


def by_shape(rules: list[Any], parse: Callable[[RuleLike], Rule], plain: bool) -> Iterator[Shaped]:
    """Parsing a rule costs more than deciding it, so of rules that must read alike only one is parsed."""
    kinds = set(map(type, rules)) if plain else set()
    if kinds == {str} and (tables := _tables_in_decimal_digits(rules)) is not None:
        # A table's shape follows from its length and its largest digit.
        largest = np.ascontiguousarray(tables.T).max(axis=0)
        for digit in range(largest.min(), largest.max() + 1):
            if not len(positions := np.flatnonzero(largest == digit)):
                continue
            example = parse(rules[positions[0]])
            if str(example) == rules[positions[0]]:
                yield example, positions, tables if len(positions) == len(tables) else tables[positions]
                continue
            # These are Wolfram numbers.
            for example, among, array in by_shape([rules[each] for each in positions], parse, plain=False):
                yield example, positions[among], array
    elif kinds == {int} and min(rules) >= 0 and max(rules) < 2**63:
        example, numbers = parse(max(rules)), np.array(rules, np.int64)
        # A shape past the engines' limit is refused before its tables fill the memory.
        entries = vertex_count(example.states, example.width) * example.states
        tables = np.zeros((len(rules), entries), np.uint8)
        for column in tables.T[:63]:
            numbers, column[:] = np.divmod(numbers, example.states)
        yield example, np.arange(len(rules)), tables
    else:
        parsed, groups = list(map(parse, rules)), defaultdict(list)
        for position, rule in enumerate(parsed):
            groups[shape_of(rule)].append(position)
        for group in groups.values():
            yield parsed[group[0]], group, _as_array(b"".join([parsed[each].table for each in group]), len(group))


def _tables_in_decimal_digits(texts: list[str]) -> NDArray[np.uint8] | None:
    """None unless all the texts are such digits, and have one length of more than 3."""
    length, joined = len(texts[0]), "\n".join(texts) + "\n"
    if length <= 3 or len(joined) != (length + 1) * len(texts) or not joined.isascii():
        return None
    # With no line end among these columns, each text has the same length.
    tables = _as_array(joined.encode(), len(texts))[:, length - 1 :: -1].copy() - np.uint8(ord("0"))
    return tables if tables.max() <= 9 else None


def _as_array(joined: bytes, count: int) -> NDArray[np.uint8]:
    return np.frombuffer(joined, np.uint8).reshape(count, -1)

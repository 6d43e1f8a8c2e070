"""The narrowest local inverse."""

from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from carev_sat.engines.pair.graph import PairGraph
from carev_sat.engines.pair.inverse_window import fixing_windows
from carev_sat.rules.placing import automaton_of
from carev_sat.rules.rule import Rule
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import FaultError, UndecidedError
from carev_sat.runtime.limits import MAX_SHIFT, MAX_TABLE

MAX_VERTICES = 1024
_WORDS_AT_ONCE = 2**20
_INSTEAD = "`carev-sat run --backward` undoes steps at any size where it is reversible"


def narrowest_inverse(rule: Rule, deadline: Deadline) -> Rule:
    """Returns the inverse of a rule that is injective on the line, checked on every word that it can see."""
    width, cell = _narrowest(rule, deadline)
    table = np.zeros(rule.states**width, np.uint8)
    for images, states in _all_words(rule, width, cell, deadline):
        table[images] = states
    # The composition: on every word under the window, the inverse of the image is the original cell.
    if any((table[images] != states).any() for images, states in _all_words(rule, width, cell, deadline)):
        raise FaultError(f"the inverse found for {rule} does not undo it")
    return Rule(table.tobytes(), rule.states, width, cell - rule.left)


def _narrowest(rule: Rule, deadline: Deadline) -> tuple[int, int]:
    """Returns the fewest outputs that fix a cell, and that cell's place in the word under them."""
    if len(rule.table) > MAX_VERTICES * rule.states:
        raise UndecidedError(
            f"a local inverse exists, but the search has a limit of {MAX_VERTICES:,} vertices", advice=_INSTEAD
        )
    graph = PairGraph(rule.table, automaton_of(rule, 1, "periodic").wiring, deadline)
    for width, windows in groupby(fixing_windows(graph), key=itemgetter(0)):
        if rule.states**width > MAX_TABLE:
            break
        shift, cell = min((_distance_from_own_cell(cell - rule.left, width), cell) for _, cell in windows)
        if width >= 2 and shift <= MAX_SHIFT:
            return width, cell
    raise UndecidedError(
        f"a local inverse exists, but at width {width} its table passes the limit of {MAX_TABLE:,} entries",
        advice=_INSTEAD,
    )


def _distance_from_own_cell(left: int, width: int) -> int:
    """Returns how far the neighbourhood lies to one side of its cell, which is 0 if it holds that cell."""
    return max(0, -left, left - (width - 1))


def _all_words(rule: Rule, width: int, cell: int, deadline: Deadline) -> Iterator[tuple[NDArray[Any], NDArray[Any]]]:
    """Yields, for batches of the words under `width` outputs, those outputs as numbers and the states at `cell`."""
    states = rule.states
    length = width + rule.width - 1
    table = np.frombuffer(rule.table, np.uint8)
    for first in range(0, states**length, _WORDS_AT_ONCE):
        deadline.check()
        words = np.arange(first, min(first + _WORDS_AT_ONCE, states**length), dtype=np.int64)
        images = np.zeros_like(words)
        for place in reversed(range(width)):
            entries = (words // states**place) % len(table)
            images = images * states + table[entries]
        yield images, (words // states ** (length - 1 - cell)) % states

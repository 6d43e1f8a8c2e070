"""Setting up the search over flows, and running it from partial tables."""

from collections import Counter
from functools import lru_cache
from itertools import product

import numpy as np

from carev_sat.kernels.jit import Array
from carev_sat.methods.searches.conserving import flows
from carev_sat.methods.searches.propagating.layout import UNSET
from carev_sat.methods.searches.propagating.setup import Explored
from carev_sat.runtime.errors import InputError

_FOUND_AT_ONCE = 4096
# A set of values, and its shifts, must fit a word.
_MOST_VALUES = 62


class Search:
    """It finds each conserving table once. With `is_balanced`, only those that may be reversible on a ring of at least
    `width` cells; with `forbids_cycles`, just those that are on every ring.
    """

    # Each table stands for itself alone.
    group, namings = None, 1

    def __init__(self, states: int, width: int, is_balanced: bool, forbids_cycles: bool) -> None:
        if (width + 1) * (states - 1) + 1 > _MOST_VALUES:
            raise InputError("the search for conserving rules has a limit of 16 states at width 3; give fewer states")
        words = np.array(list(product(range(states), repeat=width)))
        q, self.exact, self.empty = len(words) // states, forbids_cycles, bytes([UNSET]) * len(words)
        self._firsts = words[:, 0].copy()
        self._starts = np.arange(len(words)) // states
        self._ends = np.arange(len(words)) % q
        vertex_sums, sums = words[:q].sum(axis=1).tolist(), words.sum(axis=1)
        counts = Counter(vertex_sums)
        room = [
            [counts[total - output] if is_balanced else len(words) for output in range(states)]
            for total in range(sums.max() + 1)
        ]
        # Zeros lead into a vertex, and out of it, with outputs that are states. That bounds its flow.
        ranges = [
            sum(1 << value for value in range(min(total, (width - 1) * (states - 1)) + 1)) for total in vertex_sums
        ]
        order = sorted(range(q), key=lambda vertex: (vertex_sums[vertex], vertex))
        self._plan = flows.Plan(
            states,
            q,
            forbids_cycles,
            np.array(order),
            np.array(ranges),
            sums,
            self._firsts,
            np.concatenate([self._ends, self._starts]),
            np.array(room),
        )

    def explore(self, prefix: bytes, budget: int, stop: bytearray, most: int = _FOUND_AT_ONCE) -> Explored:
        q, flag = self._plan.q, np.frombuffer(stop, np.uint8)
        found, rest = np.empty((most, q), np.int64), np.empty((q * self._plan.states, q), np.int64)
        count, left, work = flows.explore(self._plan, self._flows_of(prefix), budget, found, rest, flag)
        tables, partial = self._tables(found[:count]), self._tables(rest[:left])
        return Explored(tables, np.ones(count, np.int64), [row.tobytes() for row in partial], work)

    def _tables(self, rows: Array) -> Array:
        """An entry is open where a flow beside it is. One whose output is no state is left out, with its table."""
        before, after = rows[:, self._starts], rows[:, self._ends]
        outputs, is_open = self._firsts + after - before, (before < 0) | (after < 0)
        are_states = (is_open | ((outputs >= 0) & (outputs < self._plan.states))).all(axis=1)
        return np.ascontiguousarray(np.where(is_open, UNSET, outputs)[are_states], np.uint8)

    def _flows_of(self, table: bytes) -> Array:
        """Each flow was set beside another, so the set entries lead to all of them from the vertex of zeros."""
        outputs, values = np.frombuffer(table, np.uint8), np.full(self._plan.q, -1, np.int64)
        is_set = outputs != UNSET
        starts, ends, rises = self._starts[is_set], self._ends[is_set], outputs[is_set] - self._firsts[is_set]
        values[0], known = 0, 0
        while known < (known := int((values >= 0).sum())):
            forward = (values[starts] >= 0) & (values[ends] < 0)
            values[ends[forward]] = values[starts[forward]] + rises[forward]
            backward = (values[ends] >= 0) & (values[starts] < 0)
            values[starts[backward]] = values[ends[backward]] - rises[backward]
        return values


@lru_cache(maxsize=8)
def search_for(states: int, width: int, is_balanced: bool, forbids_cycles: bool) -> Search:
    return Search(states, width, is_balanced, forbids_cycles)

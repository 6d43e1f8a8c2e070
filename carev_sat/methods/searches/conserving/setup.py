"""Setting up the search over flows, and running it from partial tables."""

from collections import Counter
from functools import lru_cache
from itertools import product

import numpy as np

from carev_sat.engines.batch import ALL_SIZES
from carev_sat.kernels.jit import Array
from carev_sat.methods.searches.conserving import flows
from carev_sat.methods.searches.propagating.layout import UNSET
from carev_sat.methods.searches.propagating.setup import Explored
from carev_sat.model.wiring import Wiring
from carev_sat.runtime.errors import InputError

_FOUND_AT_ONCE = 4096
# A set of values, and its shifts, must fit a word.
_MOST_VALUES = 62


class Search:
    """It finds each conserving table once.

    With `is_balanced`, it finds only those that may be reversible on a ring of at least `width` cells. With
    `forbids_cycles`, it finds just those that are reversible on every ring.
    """

    # It uses no symmetry, so each table stands for itself alone.
    group = None
    namings = 1

    def __init__(self, states: int, width: int, is_balanced: bool, forbids_cycles: bool) -> None:
        if (width + 1) * (states - 1) + 1 > _MOST_VALUES:
            raise InputError(
                "the search for conserving rules has a limit of 16 states at width 3", mend="give fewer states"
            )
        words = np.array(list(product(range(states), repeat=width)))
        entries = len(words)
        q = entries // states
        self.exact = forbids_cycles
        self.empty = bytes([UNSET]) * entries
        # For each entry: its first state, and the vertices where it starts and ends.
        self._firsts = words[:, 0].copy()
        self._starts = np.arange(entries) // states
        self._ends = np.arange(entries) % q

        sums = words.sum(axis=1)
        vertex_sums = sums[:q].tolist()
        if is_balanced:
            counts = Counter(vertex_sums)
            room = np.array([[counts[total - output] for output in range(states)] for total in range(sums.max() + 1)])
        else:
            room = np.full((sums.max() + 1, states), entries)
        # Zeros lead into a vertex, and out of it, with outputs that are states. So its flow is from 0 to its sum.
        ranges = [(1 << (total + 1)) - 1 for total in vertex_sums]
        self._plan = flows.Plan(
            states=states,
            q=q,
            forbids_cycles=forbids_cycles,
            order=np.array(sorted(range(q), key=lambda vertex: (vertex_sums[vertex], vertex))),
            ranges=np.array(ranges),
            sums=sums,
            firsts=self._firsts,
            ends=np.concatenate([self._ends, self._starts]),
            room=room,
        )

    def explore(self, prefix: bytes, budget: int, stop: bytearray, most: int = _FOUND_AT_ONCE) -> Explored:
        """Complete a partial table, until `budget` is spent, `most` tables are found, or `stop` is set."""
        q = self._plan.q
        found = np.empty((most, q), np.int64)
        rest = np.empty((q * self._plan.states, q), np.int64)
        flag = np.frombuffer(stop, np.uint8)
        count, left, work = flows.explore(self._plan, self._flows_of(prefix), budget, found, rest, flag)
        partial_tables = [row.tobytes() for row in self._tables(rest[:left])]
        return Explored(self._tables(found[:count]), np.ones(count, np.int64), partial_tables, work)

    def _tables(self, rows: Array) -> Array:
        """An entry is open where a flow beside it is. One whose output is no state is left out, with its table."""
        before, after = rows[:, self._starts], rows[:, self._ends]
        outputs = self._firsts + after - before
        is_open = (before < 0) | (after < 0)
        are_states = (is_open | ((outputs >= 0) & (outputs < self._plan.states))).all(axis=1)
        return np.ascontiguousarray(np.where(is_open, UNSET, outputs)[are_states], np.uint8)

    def _flows_of(self, table: bytes) -> Array:
        """Each flow was set beside another, so the set entries lead to all of them from the vertex of zeros."""
        outputs = np.frombuffer(table, np.uint8)
        is_set = outputs != UNSET
        starts, ends = self._starts[is_set], self._ends[is_set]
        rises = outputs[is_set] - self._firsts[is_set]
        values = np.full(self._plan.q, -1, np.int64)
        values[0] = 0
        while True:
            forward = (values[starts] >= 0) & (values[ends] < 0)
            values[ends[forward]] = values[starts[forward]] + rises[forward]
            backward = (values[ends] >= 0) & (values[starts] < 0)
            values[starts[backward]] = values[ends[backward]] - rises[backward]
            if not (forward.any() or backward.any()):
                return values


def search_for(wiring: Wiring, reversible_at: int | None) -> Search:
    """The search that prunes most, and drops no rule that is reversible on `reversible_at` cells.

    That is a size, `ALL_SIZES`, or None if the rules need not be reversible anywhere. Balance follows only on a ring,
    where the rule keeps the sum, and only on one of at least `width` cells, where each cell reads every entry.
    """
    if reversible_at is None or not wiring.boundary.is_ring:
        return _cached_search(wiring.states, wiring.width, is_balanced=False, forbids_cycles=False)
    on_every_ring = reversible_at == ALL_SIZES
    is_balanced = on_every_ring or reversible_at >= wiring.width
    return _cached_search(wiring.states, wiring.width, is_balanced=is_balanced, forbids_cycles=on_every_ring)


_cached_search = lru_cache(maxsize=8)(Search)

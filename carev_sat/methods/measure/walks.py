"""Fixed points and colliding pairs, as walks in the de Bruijn graph and the pair graph.

The de Bruijn graph has q vertices, one for each word of `width - 1` cells. A table's entry e is an edge from
`e // states` to `e % q`. The pair graph's vertex for the pair (u, v) is `u * q + v`.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cache, partial
from itertools import count, product
from typing import NamedTuple

from carev_sat.methods.measure.question import Figures, Method, Question
from carev_sat.methods.measure.sequences import term, terms_needed
from carev_sat.model.automaton import Automaton
from carev_sat.model.lattice import Neighbourhood
from carev_sat.model.maps.tables import TablesMap
from carev_sat.runtime import costs
from carev_sat.runtime.errors import UndecidedError

Edges = list[tuple[int, int]]
# A weight for each vertex where a walk may start, and for each where it may finish.
Ends = tuple[dict[int, int], dict[int, int]]

_MAX_VERTICES = 2**16
_MAX_BYTES = 5 * 10**8
_BYTES_AN_EDGE = 100


class Walks(NamedTuple):
    """The walks that take a step for each of `cells`, in a graph of `size` vertices."""

    size: int
    cells: range
    # `edges(cell)` gives those of that cell's step, and repeats with this period.
    period: int
    edges: Callable[[int], Edges]
    # The most bits by which a step lengthens a count. Only closed walks need it.
    bits: int
    # A walk counts as the product of the weights of its two ends. With None, it must close, and counts once.
    ends: Ends | None = None

    def count(self, question: Question) -> int:
        """The counts after whole laps follow a linear recurrence, so only the first few laps are walked."""
        laps, rest = divmod(self.cells.stop - self.cells.start, self.period)
        steps = (terms_needed(self.size, laps) - 1) * self.period + rest
        return term(self._by_laps(rest, steps, question), self.size, laps, question.deadline)

    def _by_laps(self, rest: int, steps: int, question: Question) -> Iterator[int]:
        """Yields the count after `rest` steps, and again after each further period. It is right up to `steps`."""
        # For closed walks, one integer holds the counts from all starts, each in a slot of its own.
        slot_bits = self.bits * steps + 1
        if self.ends:
            starts, finishes = self.ends
            ways = [starts.get(vertex, 0) for vertex in range(self.size)]
        else:
            slot_mask = (1 << slot_bits) - 1
            ways = [1 << (slot_bits * vertex) for vertex in range(self.size)]
        for step in count():
            if step % self.period == rest:
                if self.ends:
                    yield sum(ways[vertex] * weight for vertex, weight in finishes.items())
                else:
                    yield sum((slots >> (slot_bits * vertex)) & slot_mask for vertex, slots in enumerate(ways))
            question.deadline.check()
            question.report(step, steps)
            earlier = ways
            ways = [0] * self.size
            for source, target in self.edges(self.cells.start + step % self.period):
                ways[target] += earlier[source]


def _cost(question: Question, rows: int) -> float | None:
    """A walk follows so many `rows` at once: one for a fixed point, and two for a collision."""
    automaton = question.automaton
    if not automaton.has_tables(_MAX_VERTICES):
        return None
    wiring = automaton.wiring
    if wiring.n <= wiring.width and not wiring.boundary.is_ring:
        return None
    # A fixed point must see its own cell, so there a neighbourhood that lies to one side is widened.
    widening = abs(wiring.shift) if rows == 1 else 0
    size = wiring.states ** (rows * (wiring.width - 1) + widening)
    # Twice the size in terms fixes the recurrence, which then gives any later count.
    steps = min(wiring.n, (2 * size + 1) * automaton.period)
    slots = size if wiring.boundary.is_ring else 1
    count_bytes = slots * steps * rows * (wiring.states - 1).bit_length() / 8
    if size * (count_bytes + _BYTES_AN_EDGE * wiring.states) > _MAX_BYTES:
        raise UndecidedError("its graph is too large, and there are too many rows to list")
    edges = steps * size * wiring.states ** (rows - 1)
    return float(costs.A_SMALL_COUNT + edges * (costs.A_WALKED_EDGE + costs.A_BYTE_OF_A_COUNT * count_bytes))


def _fixed_points(question: Question, keys: Collection[str]) -> Figures:
    """A fixed point is a walk along the entries whose output is the state of their own cell."""
    automaton = _with_own_cell(question.automaton)
    wiring = automaton.wiring
    states = wiring.states
    q = states ** (wiring.width - 1)
    weight_of_own_cell = states**wiring.right

    @cache
    def edges(table: bytes) -> Edges:
        return [
            (entry // states, entry % q)
            for entry, output in enumerate(table)
            if output == (entry // weight_of_own_cell) % states
        ]

    ends: Ends | None = None
    if not wiring.boundary.is_ring:
        head, tail = _end_outputs(automaton)
        windows = list(enumerate(product(range(states), repeat=wiring.width)))
        starts = Counter(entry % q for entry, cells in windows if head[entry] == cells[: wiring.left + 1])
        finishes = Counter(entry // states for entry, cells in windows if tail[entry] == cells[wiring.left :])
        ends = starts, finishes
    return {"fixed_points": _walks_over(automaton, q, edges, states.bit_length(), ends).count(question)}


def _collisions(question: Question, keys: Collection[str]) -> Figures:
    """Two rows with one image are a walk along pairs of entries that have one output."""
    automaton, rows = question.automaton, question.rows
    wiring = automaton.wiring
    states = wiring.states
    q = states ** (wiring.width - 1)

    @cache
    def edges(table: bytes) -> Edges:
        return [((r // states) * q + s // states, (r % q) * q + s % q) for r, s in _alike(table)]

    ends: Ends | None = None
    if not wiring.boundary.is_ring:
        head, tail = _end_outputs(automaton)
        starts = Counter((r % q) * q + s % q for r, s in _alike(head))
        finishes = Counter((r // states) * q + s // states for r, s in _alike(tail))
        ends = starts, finishes
    bits = 2 * (states - 1).bit_length()
    ordered_pairs = _walks_over(automaton, q * q, edges, bits, ends).count(question)
    # Each row also pairs with itself.
    return {"collisions": (ordered_pairs - rows) // 2}


def _walks_over(
    automaton: Automaton, size: int, edges: Callable[[bytes], Edges], bits: int, ends: Ends | None
) -> Walks:
    """Returns the walks over the inner cells, where `edges` gives those of a cell's table."""
    return Walks(
        size, _inner_cells(automaton), automaton.period, lambda cell: edges(automaton.table_at(cell)), bits, ends
    )


def _alike(outputs: Iterable[object]) -> Iterator[tuple[int, int]]:
    """Yields the ordered pairs of entries that have equal outputs, each entry with itself included."""
    groups = defaultdict(list)
    for entry, output in enumerate(outputs):
        groups[output].append(entry)
    return ((r, s) for group in groups.values() for r in group for s in group)


def _inner_cells(automaton: Automaton) -> range:
    """Returns the cells whose outputs the first and the last window leave open. A ring has no such windows."""
    wiring = automaton.wiring
    if wiring.boundary.is_ring:
        return range(wiring.n)
    return range(wiring.left + 1, wiring.n - 1 - wiring.right)


def _end_outputs(automaton: Automaton) -> tuple[list[tuple[int, ...]], list[tuple[int, ...]]]:
    """Returns, for each content of the first window and then of the last, the outputs that it fixes."""
    head, tail = automaton.wiring.end_entries()
    return automaton.outputs_by_window(0, head), automaton.outputs_by_window(_inner_cells(automaton).stop, tail)


def _with_own_cell(automaton: Automaton) -> Automaton:
    """Returns the same map, with a neighbourhood that lies to one side of its cell widened to hold it."""
    wiring = automaton.wiring
    if not wiring.shift:
        return automaton
    wider = _widened(automaton.tables[0], wiring.states, wiring.shift)
    reach = Neighbourhood(wiring.width + abs(wiring.shift), max(wiring.rule_left, 0))
    return Automaton(TablesMap([wider], wiring.states, reach), automaton.lattice)


def _widened(table: bytes, states: int, shift: int) -> bytes:
    """Returns the table with `shift` more cells on the right, which it ignores. Below 0 they are on the left."""
    copies: int = states ** abs(shift)
    if shift > 0:
        # The cells on the right are the low digits of an entry.
        return bytes(output for output in table for _ in range(copies))
    return table * copies


METHODS = (
    Method(("fixed_points",), partial(_cost, rows=1), _fixed_points),
    Method(("collisions",), partial(_cost, rows=2), _collisions),
)

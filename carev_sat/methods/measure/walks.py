"""Fixed points and colliding pairs, as walks in the de Bruijn graph and the pair graph."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cache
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
_MAX_BYTES = 5 * 10**8


class Walks(NamedTuple):
    """A step for each of `cells`, in a graph of `size` vertices that repeats with `period`.

    Each walk counts by the weights of its two ends. With no `ends`, it must close. A step adds up to `bits` bits.
    """

    size: int
    cells: range
    period: int
    edges: Callable[[int], Edges]
    bits: int
    ends: tuple[dict[int, int], dict[int, int]] | None = None

    def count(self, question: Question) -> int:
        laps, rest = divmod(self.cells.stop - self.cells.start, self.period)
        steps = (terms_needed(self.size, laps) - 1) * self.period + rest
        return term(self._by_laps(rest, steps, question), self.size, laps, question.deadline)

    def _by_laps(self, rest: int, steps: int, question: Question) -> Iterator[int]:
        # On a ring, one integer holds the counts from all starts, each in a slot of its own.
        slot = self.bits * steps + 1
        ways = [self.ends[0].get(u, 0) if self.ends else 1 << slot * u for u in range(self.size)]
        for step in count():
            if step % self.period == rest:
                if self.ends:
                    yield sum(ways[u] * weight for u, weight in self.ends[1].items())
                else:
                    yield sum(each >> slot * u & (1 << slot) - 1 for u, each in enumerate(ways))
            question.deadline.check()
            question.report(step, steps)
            earlier, ways = ways, [0] * self.size
            for source, target in self.edges(self.cells.start + step % self.period):
                ways[target] += earlier[source]


def _cost(question: Question, rows: int) -> float | None:
    """For walks that follow so many rows at once."""
    if not (automaton := question.automaton).has_tables(2**16):
        return None
    wiring = automaton.wiring
    if wiring.n <= wiring.width and not wiring.boundary.is_ring:
        return None
    # A fixed point must see its own cell, so there a neighbourhood that lies to one side is widened.
    widening = abs(wiring.shift) if rows == 1 else 0
    size = wiring.states ** (rows * (wiring.width - 1) + widening)
    # Twice the size in terms fixes the recurrence, which then gives any later count.
    steps = min(wiring.n, (2 * size + 1) * automaton.period)
    starts = size if wiring.boundary.is_ring else 1
    count_bytes = starts * steps * rows * (wiring.states - 1).bit_length() / 8
    if size * (count_bytes + 100 * wiring.states) > _MAX_BYTES:
        raise UndecidedError("its graph is too large, and there are too many rows to list")
    edges = steps * size * wiring.states ** (rows - 1)
    return float(costs.A_SMALL_COUNT + edges * (costs.A_WALKED_EDGE + costs.A_BYTE_OF_A_COUNT * count_bytes))


def _fixed_points(question: Question, keys: Collection[str]) -> Figures:
    automaton = _with_own_cell(question.automaton)
    wiring = automaton.wiring
    states, q, own_place = wiring.states, wiring.states ** (wiring.width - 1), wiring.states**wiring.right

    @cache
    def edges(table: bytes) -> Edges:
        return [
            (entry // states, entry % q) for entry, output in enumerate(table) if output == entry // own_place % states
        ]

    ends = None
    if not wiring.boundary.is_ring:
        (head, tail), words = _end_outputs(automaton), list(product(range(states), repeat=wiring.width))
        first = Counter(w % q for w, word in enumerate(words) if head[w] == word[: wiring.left + 1])
        ends = first, Counter(w // states for w, word in enumerate(words) if tail[w] == word[wiring.left :])
    walks = Walks(
        q,
        _inner_cells(automaton),
        automaton.period,
        lambda cell: edges(automaton.table_at(cell)),
        states.bit_length(),
        ends,
    )
    return {"fixed_points": walks.count(question)}


def _collisions(question: Question, keys: Collection[str]) -> Figures:
    automaton, wiring, rows = question.automaton, question.automaton.wiring, question.rows
    states, q = wiring.states, wiring.states ** (wiring.width - 1)

    @cache
    def edges(table: bytes) -> Edges:
        return [(r // states * q + s // states, r % q * q + s % q) for r, s in _alike(table)]

    ends = None
    if not wiring.boundary.is_ring:
        head, tail = _end_outputs(automaton)
        first = Counter(r % q * q + s % q for r, s in _alike(head))
        ends = first, Counter(r // states * q + s // states for r, s in _alike(tail))
    bits = 2 * (states - 1).bit_length()
    walks = Walks(
        q * q, _inner_cells(automaton), automaton.period, lambda cell: edges(automaton.table_at(cell)), bits, ends
    )
    # The walks are ordered pairs of rows with one image, and each row also pairs with itself.
    return {"collisions": (walks.count(question) - rows) // 2}


def _alike(outputs: Iterable[object]) -> Iterator[tuple[int, int]]:
    groups = defaultdict(list)
    for window, output in enumerate(outputs):
        groups[output].append(window)
    return ((r, s) for group in groups.values() for r in group for s in group)


def _inner_cells(automaton: Automaton) -> range:
    wiring = automaton.wiring
    return range(wiring.n) if wiring.boundary.is_ring else range(wiring.left + 1, wiring.n - 1 - wiring.right)


def _end_outputs(automaton: Automaton) -> tuple[list[tuple[int, ...]], list[tuple[int, ...]]]:
    head, tail = automaton.wiring.end_entries()
    return automaton.outputs_by_window(0, head), automaton.outputs_by_window(_inner_cells(automaton).stop, tail)


def _with_own_cell(automaton: Automaton) -> Automaton:
    """A neighbourhood to one side of its cell is widened to hold it."""
    wiring, table = automaton.wiring, automaton.tables[0]
    if not wiring.shift:
        return automaton
    copies = wiring.states ** abs(wiring.shift)
    wider = bytes(output for output in table for _ in range(copies)) if wiring.shift > 0 else table * copies
    reach = Neighbourhood(wiring.width + abs(wiring.shift), max(wiring.rule_left, 0))
    return Automaton(TablesMap([wider], wiring.states, reach), automaton.lattice)


METHODS = (
    Method(("fixed_points",), lambda question: _cost(question, 1), _fixed_points),
    Method(("collisions",), lambda question: _cost(question, 2), _collisions),
)

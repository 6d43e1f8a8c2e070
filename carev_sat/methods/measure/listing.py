"""Cycles and losses, from the image of every row. On a ring of one rule, one row of each necklace is enough.

A cycle of necklaces that gathers a turn r, where rows have the period p, lifts to gcd(r, p) cycles of rows.
"""

from collections import Counter
from collections.abc import Collection
from math import gcd
from typing import Any, NamedTuple

from carev_sat.methods.measure.question import CYCLE_KEYS, LOSS_KEYS, Figures, Method, Question, cycle_figures
from carev_sat.runtime import costs
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError

MAX_NECKLACES = 7 * 10**7
_NECKLACES_FROM_ROWS = 2**12
# The kernels hold a necklace in a signed word of 64 bits, and count rows in 32 bits.
_MOST_BITS_OF_A_NECKLACE = 62
_MOST_ROWS = 2**32 - 1
_MOST_VERTICES = 2**19
_NECKLACES_AT_ONCE = 2**19
# A necklace is found by its top bits in an index of this many, and then by bisection.
_INDEX_BITS = 24
# Cycles up to this length are counted in an array. Longer ones are few, and are listed.
_SHORT_CYCLES = 2**16


class _Graph(NamedTuple):
    """Three arrays, which give for each necklace the one that it maps to, the turn that this adds, and its period.

    A row that stands alone counts as a necklace of period 1.
    """

    following: Any
    turns: Any
    periods: Any


def necklace_count(states: int, n: int) -> int:
    """By Burnside's lemma, this is the mean number of rows that a turn leaves as they are."""
    return int(sum(states ** gcd(turn, n) for turn in range(n)) // n)


def _goes_by_necklaces(question: Question) -> bool:
    automaton = question.automaton
    bits_a_cell = (automaton.states - 1).bit_length()
    return (
        automaton.is_uniform_ring
        and automaton.n * bits_a_cell <= _MOST_BITS_OF_A_NECKLACE
        and automaton.has_tables(_MOST_VERTICES)
        and question.rows >= _NECKLACES_FROM_ROWS
    )


def _cost(question: Question) -> float:
    if not _goes_by_necklaces(question):
        return costs.LOADING_NUMBA + question.listing_seconds() + costs.A_ROW * question.rows
    necklaces = necklace_count(question.automaton.states, question.automaton.n)
    if necklaces > MAX_NECKLACES or question.rows > _MOST_ROWS:
        raise UndecidedError("there are too many rows to list")
    return costs.LOADING_NUMBA + costs.A_NECKLACE * necklaces


def _figures(question: Question, keys: Collection[str]) -> Figures:
    import numpy as np

    from carev_sat.kernels import functional_graph
    from carev_sat.runtime.threads import interruptibly

    graph = _necklace_graph(question) if _goes_by_necklaces(question) else _row_graph(question)

    def analysed(deadline: Deadline) -> Figures:
        inflow = np.zeros(len(graph.following), np.uint32)
        orphans, collisions, most = functional_graph.losses(graph.following, graph.periods, inflow)
        figures: Figures = {
            "orphans": orphans,
            "image_size": question.rows - orphans,
            "collisions": collisions,
            "most_preimages": most,
        }
        if set(keys) <= set(LOSS_KEYS):
            return figures
        return figures | _cycles(question, graph, inflow, "basins" in keys, deadline)

    return interruptibly(analysed, question.deadline)


def _cycles(question: Question, graph: _Graph, inflow: Any, with_basins: bool, deadline: Deadline) -> Figures:
    """Peels the trees off the graph, and follows the cycles that are left. `inflow` is as `losses` has filled it."""
    import numpy as np

    from carev_sat.kernels import functional_graph

    following, turns, periods = graph
    stop = np.frombuffer(deadline.stop_flag, np.uint8)
    # An empty array tells the kernels not to add up the basins.
    drained = np.zeros(len(following) if with_basins else 0, np.uint32)
    heights = np.zeros(len(following), np.int32)
    longest_transient = functional_graph.peel(following, periods, inflow, heights, drained, stop)
    # It is as large as the graph, and no longer needed.
    del heights
    # `short[length]` is a count of cycles and the rows in their basins. A line of `long` has the length before those.
    short = np.zeros((_SHORT_CYCLES, 2), np.int64)
    long = np.empty((question.rows // _SHORT_CYCLES + 1, 3), np.int64)
    long_count = functional_graph.cycles(following, turns, periods, inflow, drained, short, long, stop)
    deadline.check()

    (short_lengths,) = short[:, 0].nonzero()
    lines = np.column_stack([short_lengths, short[short_lengths]]).tolist() + long[:long_count].tolist()
    counts: Counter[int] = Counter()
    basins: Counter[int] = Counter()
    for length, count, rows in lines:
        counts[length] += count
        basins[length] += rows
    figures: Figures = {}
    if with_basins:
        figures["basins"] = tuple(sorted(basins.items()))
    return figures | cycle_figures(question, counts, longest_transient)


def all_necklaces(states: int, n: int, deadline: Deadline) -> tuple[Any, Any]:
    """Returns the least row of each necklace, in order, and the period of each. A row has some bits for each cell."""
    import numpy as np

    from carev_sat.kernels import necklaces
    from carev_sat.runtime.threads import interruptibly

    count = necklace_count(states, n)
    least = np.empty(count, np.int64)
    periods = np.empty(count, np.uint8)
    bits_a_cell = (states - 1).bit_length()
    interruptibly(lambda _: necklaces.list_all(states, n, bits_a_cell, least, periods), deadline)
    return least, periods


def _row_graph(question: Question) -> _Graph:
    import numpy as np

    images = question.images
    return _Graph(images, turns=np.zeros(len(images), np.uint8), periods=np.ones(len(images), np.uint8))


def _necklace_graph(question: Question) -> _Graph:
    import numpy as np

    from carev_sat.kernels import necklaces
    from carev_sat.runtime.threads import in_threads, job_count

    wiring = question.automaton.wiring
    table = np.frombuffer(question.automaton.tables[0], np.uint8)
    least, periods = all_necklaces(wiring.states, wiring.n, question.deadline)
    bits_a_cell = (wiring.states - 1).bit_length()
    # The necklaces whose top bits are t lie from `index[t]` up to `index[t + 1]`.
    top_bits = min(_INDEX_BITS, len(least).bit_length())
    low_bits = max(0, wiring.n * bits_a_cell - top_bits)
    highest_top = least[-1] >> low_bits
    index = np.searchsorted(least, np.arange(highest_top + 2) << low_bits).astype(np.int32)
    ring = necklaces.Ring(wiring.states, wiring.width, wiring.n, bits_a_cell, wiring.rule_left % wiring.n, low_bits)
    following = np.empty(len(least), np.int32)
    turns = np.empty(len(least), np.uint8)

    def step(first: int) -> int:
        stop = min(first + _NECKLACES_AT_ONCE, len(least))
        necklaces.step(table, ring, least, index, first, stop, following, turns)
        return stop

    for done in in_threads(step, range(0, len(least), _NECKLACES_AT_ONCE), job_count(None), question.deadline):
        # Following the graph is the other half of the work.
        question.report(done, 2 * len(least))
    return _Graph(following, turns, periods)


METHOD = Method((*LOSS_KEYS, "fixed_points", *CYCLE_KEYS), _cost, _figures)

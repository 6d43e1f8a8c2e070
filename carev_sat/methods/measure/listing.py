"""Cycles and losses, from the image of every row. On a ring of one rule, one row of each necklace is enough.

A cycle of necklaces that gathers a turn r, where rows have the period p, lifts to gcd(r, p) cycles of rows.
"""

from collections import Counter
from collections.abc import Collection
from math import gcd
from typing import Any

from carev_sat.methods.measure.question import CYCLE_KEYS, LOSS_KEYS, Figures, Method, Question, cycle_figures
from carev_sat.runtime import costs
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError

MAX_NECKLACES = 7 * 10**7
_NECKLACES_FROM_ROWS = 2**12
_NECKLACES_AT_ONCE = 2**19
# A necklace is found by its top bits in an index of this many, and then by bisection.
_INDEX_BITS = 24
# Cycles up to this length are counted in an array. Longer ones are few, and are listed.
_SHORT_CYCLES = 2**16


def necklace_count(states: int, n: int) -> int:
    """By Burnside's lemma: the mean number of rows that a turn leaves as they are."""
    return int(sum(states ** gcd(turn, n) for turn in range(n)) // n)


def _by_necklaces(question: Question) -> bool:
    automaton = question.automaton
    fits_a_word = automaton.n * (automaton.states - 1).bit_length() < 63
    return (
        automaton.is_uniform_ring
        and fits_a_word
        and automaton.has_tables(2**19)
        and question.rows >= _NECKLACES_FROM_ROWS
    )


def _cost(question: Question) -> float:
    if not _by_necklaces(question):
        return costs.LOADING_NUMBA + question.listing_seconds() + costs.A_ROW * question.rows
    necklaces = necklace_count(question.automaton.states, question.automaton.n)
    if necklaces > MAX_NECKLACES or question.rows >= 2**32:
        raise UndecidedError("there are too many rows to list")
    return costs.LOADING_NUMBA + costs.A_NECKLACE * necklaces


def _figures(question: Question, keys: Collection[str]) -> Figures:
    import numpy as np

    from carev_sat.kernels import functional_graph
    from carev_sat.runtime.threads import interruptibly

    if _by_necklaces(question):
        following, turns, periods = _necklace_graph(question)
    else:
        following = question.images
        turns, periods = np.zeros(len(following), np.uint8), np.ones(len(following), np.uint8)

    def analysed(deadline: Deadline) -> Figures:
        stop, inflow = np.frombuffer(deadline.stop_flag, np.uint8), np.zeros(len(following), np.uint32)
        orphans, collisions, most = functional_graph.losses(following, periods, inflow)
        figures: Figures = {
            "orphans": orphans,
            "image_size": question.rows - orphans,
            "collisions": collisions,
            "most_preimages": most,
        }
        if set(keys) <= set(LOSS_KEYS):
            return figures
        drained = np.zeros(len(following) if "basins" in keys else 0, np.uint32)
        transient = functional_graph.peel(following, periods, inflow, np.zeros(len(following), np.int32), drained, stop)
        short = np.zeros((_SHORT_CYCLES, 2), np.int64)
        long = np.empty((question.rows // _SHORT_CYCLES + 1, 3), np.int64)
        listed = functional_graph.cycles(following, turns, periods, inflow, drained, short, long, stop)
        deadline.check()
        counts, basins = Counter[int](), Counter[int]()
        (lengths,) = short[:, 0].nonzero()
        for length, count, rows in [*np.column_stack([lengths, short[lengths]]).tolist(), *long[:listed].tolist()]:
            counts[length] += count
            basins[length] += rows
        if "basins" in keys:
            figures["basins"] = tuple(sorted(basins.items()))
        return figures | cycle_figures(question, counts, transient)

    return interruptibly(analysed, question.deadline)


def all_necklaces(states: int, n: int, deadline: Deadline) -> tuple[Any, Any]:
    """The least turn of each, in order, with a field of bits for each cell; and the period of each."""
    import numpy as np

    from carev_sat.kernels import necklaces
    from carev_sat.runtime.threads import interruptibly

    count = necklace_count(states, n)
    least, periods = np.empty(count, np.int64), np.empty(count, np.uint8)
    interruptibly(lambda _: necklaces.list_all(states, n, (states - 1).bit_length(), least, periods), deadline)
    return least, periods


def _necklace_graph(question: Question) -> tuple[Any, Any, Any]:
    """For each necklace: the one that it maps to, the turn that the step adds, and its period."""
    import numpy as np

    from carev_sat.kernels import necklaces
    from carev_sat.runtime.threads import in_threads, job_count

    wiring, table = question.automaton.wiring, np.frombuffer(question.automaton.tables[0], np.uint8)
    least, periods = all_necklaces(wiring.states, wiring.n, question.deadline)
    bits = (wiring.states - 1).bit_length()
    dropped = max(0, wiring.n * bits - min(_INDEX_BITS, len(least).bit_length()))
    index = np.searchsorted(least, np.arange((least[-1] >> dropped) + 2) << dropped).astype(np.int32)
    ring = necklaces.Ring(wiring.states, wiring.width, wiring.n, bits, wiring.rule_left % wiring.n, dropped)
    following, turns = np.empty(len(least), np.int32), np.empty(len(least), np.uint8)

    def step(first: int) -> int:
        stop = min(first + _NECKLACES_AT_ONCE, len(least))
        necklaces.step(table, ring, least, index, first, stop, following, turns)
        return stop

    for done in in_threads(step, range(0, len(least), _NECKLACES_AT_ONCE), job_count(None), question.deadline):
        question.report(done, 2 * len(least))
    return following, turns, periods


METHOD = Method((*LOSS_KEYS, "fixed_points", *CYCLE_KEYS), _cost, _figures)

"""Differential uniformity and nonlinearity. On a ring of one rule, one direction of each necklace is enough."""

from collections.abc import Callable, Collection
from functools import partial
from typing import Any

from carev_sat.methods.measure.listing import all_necklaces
from carev_sat.methods.measure.question import Figures, Method, Question
from carev_sat.runtime import costs

_STEPS_AT_ONCE = 2**25
_FEW_ROWS = 2**8
# What a Walsh transform costs for each row, where counting differences costs 1.
_STEPS_A_ROW_OF_A_TRANSFORM = 3


def _cost(question: Question, steps_a_row: int) -> float | None:
    if question.automaton.states > 2:
        return None
    listing = question.listing_seconds()
    directions = question.rows
    if question.automaton.is_uniform_ring:
        directions //= question.automaton.n
    return costs.LOADING_NUMBA + listing + costs.AN_SBOX_STEP * steps_a_row * question.rows * directions


def _largest(question: Question, kernel: Callable[[Any, Any], int]) -> int:
    """Returns the largest value of `kernel(images, directions)` over all the directions other than zero."""
    import numpy as np

    from carev_sat.runtime.threads import in_threads, job_count

    if question.rows <= _FEW_ROWS:
        # Starting a thread would take longer than the work.
        return int(kernel(question.images, np.arange(1, question.rows, dtype=np.int64)))
    if question.automaton.is_uniform_ring:
        necklaces, _ = all_necklaces(2, question.automaton.n, question.deadline)
        directions = necklaces[1:]
    else:
        directions = np.arange(1, question.rows, dtype=np.int64)
    images = question.images
    at_once = max(1, _STEPS_AT_ONCE // len(images))
    chunks = [directions[first : first + at_once] for first in range(0, len(directions), at_once)]
    values = in_threads(partial(kernel, images), chunks, job_count(None), question.deadline)
    largest = 0
    for done, value in enumerate(values, 1):
        question.report(done, len(chunks))
        largest = max(largest, int(value))
        # No direction can do worse than all rows.
        if largest == len(images):
            break
    return largest


def _uniformity(question: Question, keys: Collection[str]) -> Figures:
    from carev_sat.kernels.sbox import most_equal_differences

    return {"differential_uniformity": _largest(question, most_equal_differences)}


def _nonlinearity(question: Question, keys: Collection[str]) -> Figures:
    from carev_sat.kernels.sbox import largest_correlation

    return {"nonlinearity": (question.rows - _largest(question, largest_correlation)) // 2}


METHODS = (
    Method(("differential_uniformity",), partial(_cost, steps_a_row=1), _uniformity),
    Method(("nonlinearity",), partial(_cost, steps_a_row=_STEPS_A_ROW_OF_A_TRANSFORM), _nonlinearity),
)

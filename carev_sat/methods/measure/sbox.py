"""Differential uniformity and nonlinearity. On a ring of one rule, one direction of each necklace is enough."""

from collections.abc import Collection

from carev_sat.methods.measure.listing import all_necklaces
from carev_sat.methods.measure.question import Figures, Method, Question
from carev_sat.runtime import costs

_STEPS_AT_ONCE = 2**25
_FEW_ROWS = 2**8


def _cost(question: Question, steps_a_row: int) -> float | None:
    if question.automaton.states > 2:
        return None
    listing = question.listing_seconds()
    directions = question.rows // (question.automaton.n if question.automaton.is_uniform_ring else 1)
    return costs.LOADING_NUMBA + listing + costs.AN_SBOX_STEP * steps_a_row * question.rows * directions


def _largest(question: Question, kernel: str) -> int:
    import numpy as np

    from carev_sat.kernels import sbox
    from carev_sat.runtime.threads import in_threads, job_count

    if question.rows <= _FEW_ROWS:
        # Starting a thread would take longer than the work.
        return int(getattr(sbox, kernel)(question.images, np.arange(1, question.rows, dtype=np.int64)))
    if question.automaton.is_uniform_ring:
        directions = all_necklaces(2, question.automaton.n, question.deadline)[0][1:]
    else:
        directions = np.arange(1, question.rows, dtype=np.int64)
    images, most = question.images, 0
    chunk = max(1, _STEPS_AT_ONCE // len(images))
    chunks = [directions[first : first + chunk] for first in range(0, len(directions), chunk)]
    found = in_threads(
        lambda each: int(getattr(sbox, kernel)(images, each)), chunks, job_count(None), question.deadline
    )
    for done, value in enumerate(found, 1):
        question.report(done, len(chunks))
        # No direction can do worse than all rows.
        if (most := max(most, value)) == len(images):
            break
    return most


def _uniformity(question: Question, keys: Collection[str]) -> Figures:
    return {"differential_uniformity": _largest(question, "most_equal_differences")}


def _nonlinearity(question: Question, keys: Collection[str]) -> Figures:
    return {"nonlinearity": (question.rows - _largest(question, "largest_correlation")) // 2}


METHODS = (
    Method(("differential_uniformity",), lambda question: _cost(question, 1), _uniformity),
    Method(("nonlinearity",), lambda question: _cost(question, 3), _nonlinearity),
)

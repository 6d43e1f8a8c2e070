"""Figures that follow from the kind of map, or from its verdict."""

from collections.abc import Collection

from carev_sat.engines.stepwise import best_answer
from carev_sat.methods.measure.question import LOSS_KEYS, NO_PERMUTATION, Figures, Method, Question, out_of_reach
from carev_sat.results.measures import NOT_APPLICABLE
from carev_sat.runtime import costs
from carev_sat.runtime.errors import InputError, UndecidedError

_BINARY_KEYS = ("degree", "inverse_degree", "differential_uniformity", "nonlinearity")
# How long a verdict is waited for.
_QUICK_VERDICT_SECONDS = 3
_PATIENT_VERDICT_SECONDS = 600


def _from_the_shape(question: Question, keys: Collection[str]) -> Figures:
    automaton = question.automaton
    figures: Figures = {}
    if automaton.states > 2:
        figures |= dict.fromkeys(_BINARY_KEYS, f"{NOT_APPLICABLE}: it is for two states")
    if automaton.is_uniform_ring and automaton.n > 1:
        # Constant rows stay constant, so a cycle has only those, or misses at least two.
        figures["maximal"] = False
    return figures


def verdict_of(question: Question) -> bool | None:
    """Returns whether the map is reversible, or None if no engine takes it or decides it soon."""
    seconds = _PATIENT_VERDICT_SECONDS if question.patient else _QUICK_VERDICT_SECONDS
    try:
        _, answer = best_answer(question.automaton, question.deadline.within(seconds))
    except InputError:
        return None
    return answer.reversible


def _from_the_verdict(question: Question, keys: Collection[str]) -> Figures:
    reversible = verdict_of(question)
    if reversible is None:
        return {}
    if not reversible:
        return {key: NO_PERMUTATION for key in ("order", "inverse_degree") if key in keys}
    figures: Figures = {"orphans": 0, "collisions": 0, "most_preimages": 1, "longest_transient": 0}
    try:
        figures["image_size"] = question.rows
    except UndecidedError as error:
        figures["image_size"] = out_of_reach(error.message)
    return figures


METHODS = (
    Method((*_BINARY_KEYS, "maximal"), lambda _: 0, _from_the_shape),
    Method(
        (*LOSS_KEYS, "longest_transient", "order", "inverse_degree"), lambda _: costs.A_DEDUCTION, _from_the_verdict
    ),
)

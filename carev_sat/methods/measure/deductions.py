"""Figures that follow from the kind of map, or from its verdict."""

from collections.abc import Collection
from contextlib import suppress

from carev_sat.engines.stepwise import best_answer
from carev_sat.methods.measure.question import LOSS_KEYS, NO_PERMUTATION, Figures, Method, Question
from carev_sat.results.measures import NOT_APPLICABLE, OUT_OF_REACH
from carev_sat.runtime import costs
from carev_sat.runtime.errors import InputError, UndecidedError

_BINARY_KEYS = ("degree", "inverse_degree", "differential_uniformity", "nonlinearity")
# How long a verdict is waited for, by whether the question is patient.
_VERDICT_SECONDS = {False: 3, True: 600}


def _from_the_shape(question: Question, keys: Collection[str]) -> Figures:
    automaton, figures = question.automaton, Figures()
    if automaton.states > 2:
        figures |= dict.fromkeys(_BINARY_KEYS, f"{NOT_APPLICABLE}: it is for two states")
    if automaton.is_uniform_ring and automaton.n > 1:
        # Constant rows stay constant, so a cycle has only those, or misses at least two.
        figures["maximal"] = False
    return figures


def verdict_of(question: Question) -> bool | None:
    with suppress(InputError):
        _, answer = best_answer(question.automaton, question.deadline.within(_VERDICT_SECONDS[question.patient]))
        return answer.reversible
    return None


def _from_the_verdict(question: Question, keys: Collection[str]) -> Figures:
    if (reversible := verdict_of(question)) is None:
        return {}
    if not reversible:
        return {key: NO_PERMUTATION for key in ("order", "inverse_degree") if key in keys}
    figures: Figures = {"orphans": 0, "collisions": 0, "most_preimages": 1, "longest_transient": 0}
    try:
        return figures | {"image_size": question.rows}
    except UndecidedError as error:
        return figures | {"image_size": f"{OUT_OF_REACH}: {error}"}


METHODS = (
    Method((*_BINARY_KEYS, "maximal"), lambda _: 0, _from_the_shape),
    Method(
        (*LOSS_KEYS, "longest_transient", "order", "inverse_degree"), lambda _: costs.A_DEDUCTION, _from_the_verdict
    ),
)

"""Choosing, for each figure, the cheapest method that can give it."""

from collections.abc import Collection
from dataclasses import replace

from carev_sat.methods.measure import affine, branching, deductions, degrees, fate, listing, orphans, sbox, walks
from carev_sat.methods.measure.question import LOSS_KEYS, PATIENT_SECONDS, Figures, Method, Question
from carev_sat.results.measures import OUT_OF_REACH
from carev_sat.rules.reading import held
from carev_sat.runtime.errors import FaultError, UndecidedError

METHODS = (
    *deductions.METHODS,
    *affine.METHODS,
    *degrees.METHODS,
    orphans.METHOD,
    *walks.METHODS,
    listing.METHOD,
    *sbox.METHODS,
    *fate.METHODS,
    *branching.METHODS,
)


def figures_of(question: Question, keys: Collection[str]) -> tuple[Figures, dict[str, str]]:
    """The figures found, and the reason for each other key. Where two methods give one figure, they must agree."""
    planned, obstacles = plan(question, keys)
    unplanned = [key for key in LOSS_KEYS if key in keys and key in obstacles]
    found = _losses_of_the_one_step(question, unplanned) if unplanned else {}
    for method in planned:
        if not (wanted := [key for key in method.keys if key in keys and key not in found]):
            continue
        try:
            question.deadline.check()
            figures = method.find(question, wanted)
        except (UndecidedError, MemoryError) as error:
            obstacles |= dict.fromkeys(wanted, str(error) if isinstance(error, UndecidedError) else "out of memory")
            continue
        for key, value in figures.items():
            if found.setdefault(key, value) != value:
                raise FaultError(f"two methods disagree on {key}, for {held(question.automaton.map)}")
    values = {key: found.get(key, f"{OUT_OF_REACH}: {obstacles.get(key, 'no method gives it')}") for key in keys}
    reasons = {key: value for key, value in values.items() if isinstance(value, str)}
    return {key: value for key, value in values.items() if key not in reasons}, reasons


def _losses_of_the_one_step(question: Question, keys: Collection[str]) -> Figures:
    """Reversible steps before and after a map only rename the rows that it merges and misses."""
    automaton = question.automaton
    lossy = [step for step in automaton.steps if not deductions.verdict_of(replace(question, automaton=step))]
    if len(lossy) != 1 or automaton.rounds > 1:
        return {}
    return figures_of(replace(question, automaton=lossy[0]), keys)[0]


def plan(question: Question, keys: Collection[str]) -> tuple[list[Method], dict[str, str]]:
    """The methods within reach, cheapest first, and for each key what stops the others."""
    costs, obstacles, too_slow = dict[Method, float](), dict[str, str](), dict[str, float]()
    for method in (method for method in METHODS if set(method.keys).intersection(keys)):
        try:
            seconds = method.cost(question)
        except UndecidedError as error:
            obstacles = dict.fromkeys(method.keys, str(error)) | obstacles
            continue
        if seconds is not None and seconds <= question.seconds_allowed:
            costs[method] = seconds
        elif seconds is not None:
            too_slow |= {key: min(seconds, too_slow.get(key, seconds)) for key in method.keys}
    for key, seconds in too_slow.items():
        hopeless = seconds > PATIENT_SECONDS
        obstacles[key] = (
            "it would take many hours" if hopeless else f"it takes about {seconds:,.0f} s; give --only {key}"
        )
    return sorted(costs, key=costs.__getitem__), obstacles

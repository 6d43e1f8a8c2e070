"""Choosing, for each figure, the cheapest method that can give it."""

from collections.abc import Collection
from dataclasses import replace

from carev_sat.methods.measure import affine, branching, deductions, degrees, fate, listing, orphans, sbox, walks
from carev_sat.methods.measure.question import LOSS_KEYS, PATIENT_SECONDS, Figures, Method, Question, out_of_reach
from carev_sat.rules.reading import held
from carev_sat.runtime.errors import FaultError, UndecidedError
from carev_sat.runtime.messages import Text, option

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
    """Returns the figures found, and the reason for each other key. Two methods that give one figure must agree."""
    planned, obstacles = plan(question, keys)
    found: Figures = {}
    hindered_losses = [key for key in LOSS_KEYS if key in keys and key in obstacles]
    if hindered_losses:
        found = _losses_of_the_one_step(question, hindered_losses)
    for method in planned:
        wanted = [key for key in method.keys if key in keys and key not in found]
        if not wanted:
            continue
        try:
            question.deadline.check()
            figures = method.find(question, wanted)
        except UndecidedError as error:
            obstacles |= dict.fromkeys(wanted, error.message)
        except MemoryError:
            obstacles |= dict.fromkeys(wanted, "out of memory")
        else:
            for key, value in figures.items():
                if found.setdefault(key, value) != value:
                    raise FaultError(f"two methods disagree on {key}, for {held(question.automaton.map)}")
    return _values_and_reasons(keys, found, obstacles)


def _values_and_reasons(
    keys: Collection[str], found: Figures, obstacles: dict[str, Text]
) -> tuple[Figures, dict[str, str]]:
    values: Figures = {}
    reasons: dict[str, str] = {}
    for key in keys:
        if key not in found:
            reasons[key] = out_of_reach(obstacles.get(key, "no method gives it"))
        elif isinstance(found[key], str):
            reasons[key] = found[key]
        else:
            values[key] = found[key]
    return values, reasons


def _losses_of_the_one_step(question: Question, keys: Collection[str]) -> Figures:
    """Returns the losses of the one step that is not known to be reversible, if there is just one.

    They are those of the whole map, since reversible steps only rename the rows that it merges and misses.
    """
    automaton = question.automaton
    lossy = [step for step in automaton.steps if not deductions.verdict_of(replace(question, automaton=step))]
    if len(lossy) != 1 or automaton.rounds > 1:
        return {}
    figures, _ = figures_of(replace(question, automaton=lossy[0]), keys)
    return figures


def plan(question: Question, keys: Collection[str]) -> tuple[list[Method], dict[str, Text]]:
    """Returns the methods within reach, cheapest first, and for each key what stops the others."""
    costs: dict[Method, float] = {}
    obstacles: dict[str, Text] = {}
    # For each key, the least cost of the methods that take too long.
    too_slow: dict[str, float] = {}
    for method in METHODS:
        if set(method.keys).isdisjoint(keys):
            continue
        try:
            seconds = method.cost(question)
        except UndecidedError as error:
            for key in method.keys:
                obstacles.setdefault(key, error.message)
            continue
        if seconds is None:
            continue
        if seconds <= question.seconds_allowed:
            costs[method] = seconds
        else:
            for key in method.keys:
                too_slow[key] = min(seconds, too_slow.get(key, seconds))
    for key, seconds in too_slow.items():
        if seconds > PATIENT_SECONDS:
            obstacles[key] = "it would take many hours"
        else:
            obstacles[key] = f"it takes about {seconds:,.0f} s; give " + option("--only", key)
    return sorted(costs, key=costs.__getitem__), obstacles

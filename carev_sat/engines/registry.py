"""The list of engines, and the ways to ask one, the best, or all of them."""

import time
from collections.abc import Callable, Iterator
from importlib import import_module
from typing import cast

from carev_sat.engines.interface import Answer, Engine, Options
from carev_sat.model.automaton import Automaton
from carev_sat.results.verdict import Check
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError, UndecidedError

# The first is the primary engine. Reports keep this order.
MODULES = {
    "tree": "tree.grow",
    "pair": "pair.decide",
    "brute": "brute",
    "sat": "sat.decide",
}
# At this cost the primary engine goes first, and the others are not even loaded.
_CHEAP_SECONDS = 0.05


def engine(name: str) -> Engine:
    return cast(Engine, import_module(f"carev_sat.engines.{MODULES[name]}"))


def ask(name: str, automaton: Automaton, deadline: Deadline, options: Options) -> Answer:
    """Raises `InputError` if the engine does not take the automaton."""
    engine(name).cost(automaton, options)
    try:
        deadline.check()
        return engine(name).decide(automaton, deadline, options)
    except UndecidedError as error:
        return Answer(None, reason=str(error))
    except MemoryError:
        return Answer(None, reason="out of memory")


def ask_best(automaton: Automaton, deadline: Deadline, without: str | None = None) -> tuple[str, Answer]:
    """The first engine to decide, cheapest first, or else the last one tried."""
    options, tried = Options(quick=True), None
    for name in _cheapest_first(automaton, options, [name for name in MODULES if name != without]):
        tried = name, ask(name, automaton, deadline, options)
        if tried[1].reversible is not None or deadline.passed:
            break
    return tried or ("auto", Answer(None, reason="no engine takes this rule at this size"))


def ask_all(
    automaton: Automaton, deadline: Callable[[], Deadline], options: Options
) -> tuple[dict[str, Answer], tuple[Check, ...]]:
    """Every engine's answer. The dearest go last, as the likeliest to use up the time."""
    options = options._replace(quick=True)
    costs, refusals = _costs(automaton, options, list(MODULES))
    answers = {name: Answer(None, reason=refusal) for name, refusal in refusals.items()}
    checks = {name: Check(name, None, 0.0, f"skipped: {text.partition(';')[0]}") for name, text in refusals.items()}
    for name in sorted(costs, key=costs.__getitem__):
        started = time.perf_counter()
        answers[name] = answer = ask(name, automaton, deadline(), options)
        seconds = round(time.perf_counter() - started, 6)
        checks[name] = Check(name, answer.reversible, seconds, answer.reason and f"undecided: {answer.reason}")
    return {name: answers[name] for name in MODULES}, tuple(checks[name] for name in MODULES)


def _cheapest_first(automaton: Automaton, options: Options, names: list[str]) -> Iterator[str]:
    if _costs(automaton, options, names[:1])[0].get(names[0], float("inf")) <= _CHEAP_SECONDS:
        yield names.pop(0)
    costs, _ = _costs(automaton, options, names)
    yield from sorted(costs, key=costs.__getitem__)


def _costs(automaton: Automaton, options: Options, names: list[str]) -> tuple[dict[str, float], dict[str, str]]:
    """The cost of each engine that takes the automaton, and the refusal of each other."""
    costs, refusals = {}, {}
    for name in names:
        try:
            costs[name] = engine(name).cost(automaton, options)
        except InputError as refusal:
            refusals[name] = str(refusal)
    return costs, refusals

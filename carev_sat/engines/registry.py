"""The list of engines, and the ways to ask one, the best, or all of them."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import NamedTuple, cast

from carev_sat.engines.interface import Answer, Engine, NotApplicable, Options
from carev_sat.engines.reductions.choosing import Smaller, smaller_equivalent
from carev_sat.model.automaton import Automaton, View
from carev_sat.results.evidence import OnSmallerMap
from carev_sat.results.verdict import Check
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError, UndecidedError
from carev_sat.runtime.messages import Message, listed


class Listing(NamedTuple):
    """An engine's module, and the view that it works on."""

    module: str
    needs: View


# The first is the primary engine. Reports keep this order.
ENGINES = {
    "tree": Listing("tree.grow", View.TABLES),
    "pair": Listing("pair.decide", View.TABLES),
    "brute": Listing("brute", View.CIRCUIT),
    "sat": Listing("sat.decide", View.CIRCUIT),
    "algebra": Listing("algebra.decide", View.AFFINE),
    "probe": Listing("probe", View.CIRCUIT),
    "words": Listing("words.decide", View.PROGRAM),
    "patches": Listing("patches", View.STENCIL),
}
# Of these engines, the first whose views the automaton has is asked before any cost is compared.
_FIRST_CHOICES = {
    "words": View.PROGRAM,
    "algebra": View.STENCIL | View.AFFINE,
    "patches": View.STENCIL,
    "tree": View.CIRCUIT,
}
# A smaller equivalent may gain tables or an affine form, but never these. So an engine that lacks one need not load.
_NEVER_GAINED = View.PROGRAM | View.STENCIL
# At this cost an engine goes first, and those after it are not even loaded.
_CHEAP_SECONDS = 0.05
_LEAST_TURN_SECONDS = 10


def engine(name: str) -> Engine:
    return cast(Engine, import_module(f"carev_sat.engines.{ENGINES[name].module}"))


def ask(name: str, automaton: Automaton, deadline: Deadline, options: Options) -> Answer:
    """Raises `InputError` if the engine does not take the automaton."""
    _, smaller = _plan(name, automaton, options)
    try:
        deadline.check()
        answer = engine(name).decide(smaller.automaton if smaller else automaton, deadline, options)
    except UndecidedError as error:
        return Answer(None, reason=error.message.for_the_command())
    except MemoryError:
        return Answer(None, reason="out of memory")
    if smaller is None:
        return answer
    collision = None
    if answer.collision:
        a, b = answer.collision
        collision = smaller.lifted(a), smaller.lifted(b)
    evidence = OnSmallerMap(smaller.title, answer.evidence)
    return Answer(answer.reversible, collision, reason=answer.reason, evidence=evidence)


def ask_best(automaton: Automaton, deadline: Deadline, without: str | None = None) -> tuple[str, Answer]:
    """The first engine to decide, cheapest first, or else the last one tried.

    An engine that overruns makes way for the next, and gets another turn at the end.
    """
    options = Options(quick=True)
    first_choice = next(name for name, views in _FIRST_CHOICES.items() if automaton.offers(views))
    others = [name for name, listing in ENGINES.items() if automaton.offers(listing.needs & _NEVER_GAINED)]
    names = [name for name in dict.fromkeys([first_choice, *others]) if name != without]

    last_tried = None
    first_cost, _ = _costs(automaton, options, names[:1])
    if first_cost.get(names[0], math.inf) <= _CHEAP_SECONDS:
        name = names.pop(0)
        last_tried = name, ask(name, automaton, deadline, options)
        if last_tried[1].reversible is not None:
            return last_tried

    costs, refusals = _costs(automaton, options, names)
    waiting = sorted(costs, key=costs.__getitem__)
    # An engine's first turn is as long as twice what the next would need. The last has no limit.
    turn_lengths = [_LEAST_TURN_SECONDS + 2 * costs[following] for following in waiting[1:]]
    while waiting and not (last_tried and deadline.passed):
        name = waiting.pop(0)
        turn = deadline.within(turn_lengths.pop(0)) if turn_lengths else deadline
        last_tried = name, ask(name, automaton, turn, options)
        if last_tried[1].reversible is not None:
            break
        if turn.passed:
            waiting.append(name)
    if last_tried is None:
        raise _no_engine(refusals)
    return last_tried


def ask_all(
    automaton: Automaton, deadline: Callable[[], Deadline], options: Options, may_be_none: bool = False
) -> tuple[dict[str, Answer], tuple[Check, ...]]:
    """The answer of every engine that applies. The dearest go last, as the likeliest to use up the time."""
    options = options._replace(quick=True)
    costs, refusals = _costs(automaton, options, list(ENGINES))
    if not (costs or may_be_none):
        raise _no_engine(refusals)
    answers = {name: Answer(None, reason=refusal.for_the_command()) for name, refusal in refusals.items()}
    checks = {name: Check(name, None, 0.0, f"skipped: {answer.reason}") for name, answer in answers.items()}
    for name in sorted(costs, key=costs.__getitem__):
        started = time.perf_counter()
        answers[name] = answer = ask(name, automaton, deadline(), options)
        seconds = round(time.perf_counter() - started, 6)
        reason = f"undecided: {answer.reason}" if answer.reason else None
        checks[name] = Check(name, answer.reversible, seconds, reason)
    names = [name for name in ENGINES if name in answers]
    return {name: answers[name] for name in names}, tuple(checks[name] for name in names)


def _plan(name: str, automaton: Automaton, options: Options) -> tuple[float, Smaller | None]:
    """The engine's cost, and the smaller question to put to it if that saves much. A proof is of the question asked."""
    smaller, small_cost = None, math.inf
    if not options.proving:
        with suppress(InputError):
            if smaller := smaller_equivalent(automaton, ENGINES[name].needs):
                small_cost = engine(name).cost(smaller.automaton, options)
    try:
        cost = engine(name).cost(automaton, options)
    except InputError:
        if small_cost == math.inf:
            raise
        return small_cost, smaller
    if cost > _CHEAP_SECONDS and 2 * small_cost < cost:
        return small_cost, smaller
    return cost, None


def _costs(automaton: Automaton, options: Options, names: list[str]) -> tuple[dict[str, float], dict[str, Message]]:
    """The cost of each engine that takes the automaton, and the limit that stops each other."""
    costs, refusals = {}, {}
    for name in names:
        try:
            costs[name], _ = _plan(name, automaton, options)
        except NotApplicable:
            continue
        except InputError as refusal:
            refusals[name] = refusal.complaint
    return costs, refusals


def _no_engine(refusals: dict[str, Message]) -> InputError:
    return InputError("no engine takes this rule at this size: " + listed(refusals.values(), "; "))

"""Putting one automaton to every engine."""

import time
from collections.abc import Callable

from carev_sat.engines import stepwise
from carev_sat.engines.interface import Answer, Options
from carev_sat.engines.registry import ask_all
from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.configuration import runs_of
from carev_sat.notation.writers.registry import writer_for
from carev_sat.results.verdict import VERDICT_WORDS, Check
from carev_sat.results.witness import replayed
from carev_sat.rules.reading import held
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.display import shape_text
from carev_sat.runtime.errors import FaultError

# A whole map can be far harder than its steps, so without a timeout each engine gets only so long for it.
_SECONDS_FOR_THE_WHOLE = 10


def compared(
    automaton: Automaton, deadline: Callable[[], Deadline], options: Options
) -> tuple[dict[str, Answer], tuple[Check, ...]]:
    """Every engine's answer, with its evidence checked."""
    if automaton.steps:
        return _compared_in_steps(automaton, deadline, options)
    answers, checks = ask_all(automaton, deadline, options)
    if not disagree(checks):
        unchecked = answers["tree"].orphan
        for answer in answers.values():
            if answer.collision:
                replayed(automaton, answer.collision, answer.orphan or unchecked)
                unchecked = unchecked if answer.orphan else None
    return answers, checks


def _compared_in_steps(
    automaton: Automaton, deadline: Callable[[], Deadline], options: Options
) -> tuple[dict[str, Answer], tuple[Check, ...]]:
    """Each step goes to every engine, and then the whole map goes to those that can take it."""

    def by_every_engine(step: Automaton) -> tuple[str, Answer]:
        answers, checks = compared(step, deadline, options)
        if disagree(checks):
            raise FaultError(disagreement(step, checks, options))
        decided = {name: answer for name, answer in answers.items() if answer.reversible is not None} or answers
        return "+".join(decided), next(iter(decided.values()))

    def for_the_whole() -> Deadline:
        given = deadline()
        return given.within(_SECONDS_FOR_THE_WHOLE) if given.seconds_left is None else given

    started = time.perf_counter()
    by_steps = stepwise.decide(automaton, by_every_engine)
    reason = by_steps.reason and f"undecided: {by_steps.reason}"
    check = Check(stepwise.NAME, by_steps.reversible, round(time.perf_counter() - started, 6), reason)
    answers, checks = ask_all(automaton, for_the_whole, options, may_be_none=True)
    # An orphan of the whole need not be one of its last step, which is all that can be checked.
    answers = {stepwise.NAME: by_steps} | {name: answer._replace(orphan=None) for name, answer in answers.items()}
    for name, answer in answers.items() if not disagree((check, *checks)) else ():
        if answer.collision and runs_of(answer.collision[1]) and name != stepwise.NAME:
            replayed(automaton, answer.collision, None)
    return answers, (check, *checks)


def disagree(checks: tuple[Check, ...]) -> bool:
    return {True, False} <= {check.reversible for check in checks}


def disagreement(automaton: Automaton, checks: tuple[Check, ...], options: Options) -> str:
    """Who said what, and the command that shows it again."""
    import shlex

    said = ", ".join(f"{check.engine} {VERDICT_WORDS[check.reversible]}" for check in checks)
    fields = held(automaton.map).to_json()
    words = [
        writer_for(automaton.map).text(),
        "-n",
        shape_text(automaton.lattice.shape),
        "--boundary",
        automaton.boundary,
    ]
    for name in ("states", "width", "left"):
        words += [] if fields[name] is None else [f"--{name}", fields[name]]
    words += ["--cross-check", "--encoding", options.encoding, "--solver", options.solver]
    return f"the engines disagree: {said}\nreproduce with: carev-sat verify {shlex.join(map(str, words))}"

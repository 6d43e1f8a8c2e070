"""The cross-check: putting one automaton to every engine, and reporting it if they disagree."""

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
    """Every engine's answer by its name, and a line of the report for each. `deadline` is called for each engine.

    If the engines agree, all collisions are replayed. If they do not, it is for the caller to say so.
    """
    if automaton.steps:
        return _compared_in_steps(automaton, deadline, options)
    answers, checks = ask_all(automaton, deadline, options)
    if not disagree(checks):
        _replay_all(automaton, answers)
    return answers, checks


def _replay_all(automaton: Automaton, answers: dict[str, Answer]) -> None:
    """The tree's orphan comes with no collision, so it is checked along with the first collision that has no orphan."""
    unchecked = answers["tree"].orphan
    for answer in answers.values():
        if answer.collision is None:
            continue
        if answer.orphan:
            replayed(automaton, answer.collision, answer.orphan)
        else:
            replayed(automaton, answer.collision, unchecked)
            unchecked = None


def _compared_in_steps(
    automaton: Automaton, deadline: Callable[[], Deadline], options: Options
) -> tuple[dict[str, Answer], tuple[Check, ...]]:
    """Each step goes to every engine, and then the whole map goes to those that can take it."""

    def by_every_engine(step: Automaton) -> tuple[str, Answer]:
        answers, checks = compared(step, deadline, options)
        if disagree(checks):
            raise FaultError(disagreement(step, checks, options))
        decided = {name: answer for name, answer in answers.items() if answer.reversible is not None}
        reported = decided or answers
        return "+".join(reported), next(iter(reported.values()))

    def for_the_whole() -> Deadline:
        given = deadline()
        if given.seconds_left is None:
            return given.within(_SECONDS_FOR_THE_WHOLE)
        return given

    started = time.perf_counter()
    by_steps = stepwise.decide(automaton, by_every_engine)
    seconds = round(time.perf_counter() - started, 6)
    reason = f"undecided: {by_steps.reason}" if by_steps.reason else None

    of_the_whole, checks = ask_all(automaton, for_the_whole, options, may_be_none=True)
    checks = (Check(stepwise.NAME, by_steps.reversible, seconds, reason), *checks)
    answers = {stepwise.NAME: by_steps}
    for name, answer in of_the_whole.items():
        # An orphan of the whole need not be one of its last step, which is all that can be checked.
        answers[name] = answer._replace(orphan=None)
        # A row with no blocks is a recurrence, which cannot be followed through several steps.
        if answer.collision and runs_of(answer.collision[1]) and not disagree(checks):
            replayed(automaton, answer.collision, None)
    return answers, checks


def disagree(checks: tuple[Check, ...]) -> bool:
    """Whether one engine says reversible and another irreversible. An undecided one contradicts none."""
    verdicts = {check.reversible for check in checks}
    return True in verdicts and False in verdicts


def disagreement(automaton: Automaton, checks: tuple[Check, ...], options: Options) -> str:
    """The text of the fault: which engine said what, and the command that shows it again."""
    said = ", ".join(f"{check.engine} {VERDICT_WORDS[check.reversible]}" for check in checks)
    return f"the engines disagree: {said}\nreproduce with: {_command_line(automaton, options)}"


def _command_line(automaton: Automaton, options: Options) -> str:
    """A command to paste, so its options keep the command's wording in Python too."""
    import shlex

    words = ["carev-sat", "verify", writer_for(automaton.map).text()]
    words += ["-n", shape_text(automaton.lattice.shape), "--boundary", str(automaton.boundary)]
    fields = held(automaton.map).to_json()
    for name in ("states", "width", "left"):
        if fields[name] is not None:
            words += [f"--{name}", str(fields[name])]
    words += ["--cross-check", "--encoding", options.encoding, "--solver", options.solver]
    return shlex.join(words)

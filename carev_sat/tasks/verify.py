"""Deciding one automaton, with evidence."""

import time
from collections.abc import Callable
from dataclasses import replace

from carev_sat.engines import stepwise
from carev_sat.engines.interface import Answer, Options
from carev_sat.engines.registry import MODULES, ask, ask_all, ask_best
from carev_sat.engines.sat.options import checked_options
from carev_sat.model.automaton import Automaton
from carev_sat.model.configuration import runs_of
from carev_sat.model.reading import AnyRuleLike, read_rule
from carev_sat.notation.sizes import Size, shape_text
from carev_sat.results.evidence import Unsatisfiable
from carev_sat.results.verdict import VERDICT_WORDS, Check, FailingStep, Verdict
from carev_sat.results.witness import replayed
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import FaultError, InputError, UndecidedError
from carev_sat.runtime.limits import one_of
from carev_sat.runtime.output import Abandon, FilePath, writing

ENGINES = ("auto", *MODULES)
# A whole map can be far harder than its steps, so without a timeout each engine gets only so long for it.
_SECONDS_FOR_THE_WHOLE = 10


def verify(
    rule: AnyRuleLike,
    n: Size | None = None,
    *,
    boundary: str = "periodic",
    engine: str = "auto",
    witness: bool = True,
    cross_check: bool = False,
    encoding: str | None = None,
    solver: str | None = None,
    proof: FilePath | None = None,
    timeout: float | None = None,
    form: str | None = None,
    states: int | None = None,
    width: int | None = None,
    left: int | None = None,
    rounds: int | str = 1,
    update: str = "parallel",
) -> Verdict:
    """Decide whether `rule` is reversible on `n` cells. With `Cells`, n defaults to their number.

    An irreversible verdict carries a replayed collision, unless `witness` is false. Running out of time
    or memory gives `reversible=None`. Engines that disagree raise `FaultError`.
    """
    reading = read_rule(rule, form, states, width, left, n, boundary, rounds, update)
    automaton = Automaton.of(reading, n, boundary)
    engine = one_of(engine, "engine", ENGINES)
    options = engine_options(engine, cross_check, encoding, solver, proof is not None)
    deadline = Deadline(timeout)
    checks: tuple[Check, ...] = ()
    if cross_check:
        answers, checks = compared(automaton, lambda: deadline, options)
        if disagree(checks):
            raise FaultError(disagreement(automaton, checks, options))
        decided = [name for name, answer in answers.items() if answer.reversible is not None]
        # The answer by steps also names the one that fails, so it goes before that of the engine asked for.
        engine = engine if engine in decided and stepwise.NAME not in decided else next(iter(decided), checks[0].engine)
        answer = answers[engine]
    elif engine == "auto":
        engine, answer = stepwise.best_answer(automaton, deadline)
    elif proof is not None:
        with writing(proof) as write:
            answer = ask(engine, automaton, deadline, options)
            if not isinstance(answer.evidence, Unsatisfiable):
                raise Abandon
            write(answer.evidence.proof)
    elif automaton.steps:
        answer = stepwise.decide(automaton, lambda step: (engine, ask(engine, step, deadline, options)))
    else:
        answer = ask(engine, automaton, deadline, options)
    verdict = Verdict(
        automaton.rule,
        automaton.lattice.size,
        str(automaton.boundary),
        answer.reversible,
        engine,
        None if answer.failing_step is not None else answer.tree,
        checks=checks,
        reason=answer.reason if answer.reversible is None else None,
        evidence=None if answer.evidence is None else str(answer.evidence),
        failing_step=_failing_step(automaton, answer),
        _reading=reading,
        _setting=automaton.setting,
    )
    return _with_witness(verdict, automaton, answer, deadline) if witness and answer.reversible is False else verdict


def _failing_step(automaton: Automaton, answer: Answer) -> FailingStep | None:
    if (place := answer.failing_step) is None:
        return None
    part = automaton.map.parts(automaton.lattice)[place]
    return FailingStep(part.number or place + 1, part.name, part.map.description_as_a_step())


def engine_options(engine: str, cross_check: bool, encoding: str | None, solver: str | None, proving: bool) -> Options:
    if proving and (engine != "sat" or cross_check):
        raise InputError("--proof needs --engine sat, without --cross-check")
    if (encoding or solver) and engine != "sat" and not cross_check:
        raise InputError("--encoding and --solver need --engine sat or --cross-check")
    return checked_options(encoding, solver, proving)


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
    fields = automaton.rule.to_json()
    words = [automaton.map.text(), "-n", shape_text(automaton.lattice.shape), "--boundary", automaton.boundary]
    for name in ("states", "width", "left"):
        words += [] if fields[name] is None else [f"--{name}", fields[name]]
    words += ["--cross-check", "--encoding", options.encoding, "--solver", options.solver]
    return f"the engines disagree: {said}\nreproduce with: carev-sat verify {shlex.join(map(str, words))}"


def _with_witness(verdict: Verdict, automaton: Automaton, answer: Answer, deadline: Deadline) -> Verdict:
    place = answer.failing_step
    failing = automaton if place is None else automaton.steps[place]
    collision, orphan = answer.collision, answer.orphan
    if collision is None:
        # The tree shows that a collision exists, and another engine spells one out.
        other, found = ask_best(failing, deadline, without="tree") if answer.reason is None else ("", answer)
        if found.reversible:
            checks = (Check("tree", False, 0), Check(other, True, 0))
            raise FaultError(disagreement(failing, checks, Options()))
        if found.collision is None:
            return replace(verdict, reversible=None, reason=f"no collision to show: {found.reason}")
        collision = found.collision
    try:
        if place is not None:
            collision = stepwise.pulled_back(automaton.steps[:place], collision, deadline)
        if automaton.program or (automaton.steps and place != len(automaton.steps) - 1):
            orphan = None
        return replace(verdict, witness=replayed(automaton, collision, orphan, deadline))
    except UndecidedError as error:
        return replace(verdict, reversible=None, reason=f"the collision is not replayed: {error}")

"""Deciding one automaton, with evidence."""

from collections.abc import Callable
from dataclasses import replace

from carev_sat.engines.interface import Answer, Options
from carev_sat.engines.registry import MODULES, ask, ask_all, ask_best
from carev_sat.engines.sat.options import checked_options
from carev_sat.model.automaton import Automaton
from carev_sat.model.reading import AnyRuleLike, read_rule
from carev_sat.results.evidence import Unsatisfiable
from carev_sat.results.verdict import VERDICT_WORDS, Check, Verdict
from carev_sat.results.witness import replayed
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import FaultError, InputError, UndecidedError
from carev_sat.runtime.limits import one_of
from carev_sat.runtime.output import Abandon, FilePath, writing

ENGINES = ("auto", *MODULES)


def verify(
    rule: AnyRuleLike,
    n: int | str | None = None,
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
) -> Verdict:
    """Decide whether `rule` is reversible on `n` cells. With `Cells`, n defaults to their number.

    An irreversible verdict carries a replayed collision, unless `witness` is false. Running out of time
    or memory gives `reversible=None`. Engines that disagree raise `FaultError`.
    """
    reading = read_rule(rule, form, states, width, left, n, boundary)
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
        engine = engine if engine in decided else next(iter(decided), checks[0].engine)
        answer = answers[engine]
    elif engine == "auto":
        engine, answer = ask_best(automaton, deadline)
    elif proof is not None:
        with writing(proof) as write:
            answer = ask(engine, automaton, deadline, options)
            if not isinstance(answer.evidence, Unsatisfiable):
                raise Abandon
            write(answer.evidence.proof)
    else:
        answer = ask(engine, automaton, deadline, options)
    verdict = Verdict(
        automaton.rule,
        automaton.n,
        str(automaton.boundary),
        answer.reversible,
        engine,
        answer.tree,
        checks=checks,
        reason=answer.reason,
        evidence=None if answer.evidence is None else str(answer.evidence),
        _reading=reading,
    )
    return _with_witness(verdict, automaton, answer, deadline) if witness and answer.reversible is False else verdict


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
    answers, checks = ask_all(automaton, deadline, options)
    if not disagree(checks):
        unchecked = answers["tree"].orphan
        for answer in answers.values():
            if answer.collision:
                replayed(automaton, answer.collision, answer.orphan or unchecked)
                unchecked = unchecked if answer.orphan else None
    return answers, checks


def disagree(checks: tuple[Check, ...]) -> bool:
    return {True, False} <= {check.reversible for check in checks}


def disagreement(automaton: Automaton, checks: tuple[Check, ...], options: Options) -> str:
    """Who said what, and the command that shows it again."""
    import shlex

    said = ", ".join(f"{check.engine} {VERDICT_WORDS[check.reversible]}" for check in checks)
    fields = automaton.rule.to_json()
    words = [automaton.map.text(), "-n", automaton.n, "--boundary", automaton.boundary]
    for name in ("states", "width", "left"):
        words += [] if fields[name] is None else [f"--{name}", fields[name]]
    words += ["--cross-check", "--encoding", options.encoding, "--solver", options.solver]
    return f"the engines disagree: {said}\nreproduce with: carev-sat verify {shlex.join(map(str, words))}"


def _with_witness(verdict: Verdict, automaton: Automaton, answer: Answer, deadline: Deadline) -> Verdict:
    collision = answer.collision
    if collision is None:
        # The tree shows that a collision exists, and another engine spells one out.
        other, found = ask_best(automaton, deadline, without=verdict.engine)
        if found.reversible:
            checks = (Check(verdict.engine, False, 0), Check(other, True, 0))
            raise FaultError(disagreement(automaton, checks, Options()))
        if found.collision is None:
            return replace(verdict, reversible=None, reason=f"no collision to show: {found.reason}")
        collision = found.collision
    try:
        return replace(verdict, witness=replayed(automaton, collision, answer.orphan, deadline))
    except UndecidedError as error:
        return replace(verdict, reversible=None, reason=f"the collision is not replayed: {error}")

"""Deciding one automaton, with evidence."""

import time
from collections.abc import Callable
from dataclasses import replace

from carev_sat.engines import brute
from carev_sat.engines.pair import decide as pair
from carev_sat.engines.sat.options import SatOptions
from carev_sat.engines.tree import grow as tree
from carev_sat.model.automaton import Automaton
from carev_sat.model.replay import replayed
from carev_sat.model.rule import Cells, Rule, RuleLike
from carev_sat.results.verdict import ENGINES, VERDICT_WORDS, Answer, Check, Verdict
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import FaultError, InputError, UndecidedError
from carev_sat.runtime.limits import one_of, vertex_count
from carev_sat.runtime.output import Abandon, FilePath, replacing


def verify(
    rule: RuleLike | Cells,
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
) -> Verdict:
    """Decide whether `rule` is reversible on `n` cells. With `Cells`, n defaults to their number.

    An irreversible verdict carries a replayed collision, unless `witness` is false. Running out of time
    or memory gives `reversible=None`. Engines that disagree raise `FaultError`.
    """
    automaton = Automaton.of(rule, n, boundary)
    vertex_count(automaton.lattice.states, automaton.lattice.width)
    engine = one_of(engine, "engine", ENGINES)
    sat_options = checked_options(engine, cross_check, encoding, solver, proof is not None)
    deadline = Deadline(timeout)
    checks: tuple[Check, ...] = ()
    if cross_check:
        answers, checks = ask_all(automaton, lambda: deadline, sat_options)
        if disagree(checks):
            raise FaultError(disagreement(automaton, checks, sat_options))
        decided = [name for name, answer in answers.items() if answer.reversible is not None]
        engine = engine if engine in decided else next(iter(decided), "tree")
        answer = answers[engine]
    elif engine == "auto":
        engine, answer = "tree", _ask("tree", automaton, deadline, sat_options, quick=True)
        if answer.reversible is None and answer.tree:
            engine, answer = "pair", _ask("pair", automaton, deadline, sat_options)
    elif proof is not None:
        with replacing(proof) as scratch:
            answer = _ask(engine, automaton, deadline, sat_options._replace(proof_path=scratch))
            if not answer.reversible:
                raise Abandon
    else:
        answer = _ask(engine, automaton, deadline, sat_options)
    verdict = Verdict(
        automaton.subject,
        automaton.lattice.n,
        str(automaton.lattice.boundary),
        answer.reversible,
        engine,
        answer.tree,
        checks=checks,
        reason=answer.reason,
    )
    return _with_witness(verdict, automaton, answer, deadline) if witness and answer.reversible is False else verdict


def checked_options(
    engine: str, cross_check: bool, encoding: str | None, solver: str | None, proving: bool
) -> SatOptions:
    if proving and (engine != "sat" or cross_check):
        raise InputError("--proof needs --engine sat, without --cross-check")
    if (encoding or solver) and engine != "sat" and not cross_check:
        raise InputError("--encoding and --solver need --engine sat or --cross-check")
    return SatOptions.checked(encoding, solver, proving)


def ask_all(
    automaton: Automaton, deadline: Callable[[], Deadline], sat_options: SatOptions
) -> tuple[dict[str, Answer], tuple[Check, ...]]:
    """Every engine's answer, with its evidence checked. SAT goes last, as the likeliest to use up the time."""
    answers, checks = {}, []
    for engine in ("tree", "pair", "brute", "sat"):
        started = time.perf_counter()
        try:
            answer = _ask(engine, automaton, deadline(), sat_options, quick=True)
            reason = answer.reason and f"undecided: {answer.reason}"
        except InputError as refusal:
            answer, reason = Answer(None, reason=str(refusal)), f"skipped: {str(refusal).partition(';')[0]}"
        checks.append(Check(engine, answer.reversible, round(time.perf_counter() - started, 6), reason))
        answers[engine] = answer
    if not disagree(tuple(checks)):
        for answer in answers.values():
            if answer.collision:
                replayed(automaton, answer.collision, answer.orphan or answers["tree"].orphan)
    return answers, tuple(checks)


def disagree(checks: tuple[Check, ...]) -> bool:
    return {True, False} <= {check.reversible for check in checks}


def disagreement(automaton: Automaton, checks: tuple[Check, ...], sat_options: SatOptions) -> str:
    """Who said what, and the command that shows it again. Its words are all our own, so need no quoting."""
    lattice, subject = automaton.lattice, automaton.subject
    said = ", ".join(f"{check.engine} {VERDICT_WORDS[check.reversible]}" for check in checks)
    return (
        f"the engines disagree: {said}\nreproduce with: carev-sat verify "
        f"{'' if isinstance(subject, Rule) else '--cells '}{subject} -n {lattice.n} --states {lattice.states} "
        f"--width {lattice.width} --left {lattice.rule_left} --boundary {lattice.boundary} --cross-check "
        f"--encoding {sat_options.encoding} --solver {sat_options.solver}"
    )


def _ask(engine: str, automaton: Automaton, deadline: Deadline, options: SatOptions, quick: bool = False) -> Answer:
    try:
        if engine == "tree":
            return tree.decide(automaton, deadline, tree.QUICK_BUDGET if quick else tree.FULL_BUDGET)
        if engine == "pair":
            return pair.decide(automaton, deadline)
        if engine == "brute":
            return brute.decide(automaton, deadline, brute.QUICK_CONFIGURATIONS if quick else brute.MAX_CONFIGURATIONS)
        from carev_sat.engines.sat import decide as sat

        return sat.decide(automaton, deadline, options)
    except UndecidedError as error:
        return Answer(None, reason=str(error))
    except MemoryError:
        return Answer(None, reason="out of memory")


def _with_witness(verdict: Verdict, automaton: Automaton, answer: Answer, deadline: Deadline) -> Verdict:
    collision = answer.collision
    if collision is None:
        # The tree shows that a collision exists, and the pair graph spells one out.
        found = _ask("pair", automaton, deadline, SatOptions())
        if found.reversible:
            checks = (Check(verdict.engine, False, 0), Check("pair", True, 0))
            raise FaultError(disagreement(automaton, checks, SatOptions()))
        if found.collision is None:
            return replace(verdict, reversible=None, reason=f"no collision to show: {found.reason}")
        collision = found.collision
    return replace(verdict, witness=replayed(automaton, collision, answer.orphan))

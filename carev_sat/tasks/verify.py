"""Deciding one automaton, with evidence.

1. The rule is read and placed on its lattice. That gives the automaton, which is all that an engine sees.
2. An engine is asked: the best one, the one that the user named, or all of them for a cross-check.
3. Its answer becomes a `Verdict`.
4. If that is "irreversible", a collision is found and replayed by the plain step. Unless the user wants no witness,
   the verdict stands only with one: if none can be shown in time, it becomes undecided.
5. A certificate is written, if one was asked for.
"""

from dataclasses import replace
from typing import NamedTuple

from carev_sat.engines import registry, stepwise
from carev_sat.engines.interface import Answer, Options
from carev_sat.engines.registry import ask, ask_best
from carev_sat.engines.sat.options import checked_options
from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.configuration import Configuration
from carev_sat.notation.sizes import Size
from carev_sat.notation.writers.registry import writer_for
from carev_sat.results.evidence import Unsatisfiable
from carev_sat.results.verdict import Check, FailingStep, Verdict
from carev_sat.results.witness import replayed
from carev_sat.rules.placing import automaton_of
from carev_sat.rules.reading import AnyRuleLike, Reading, read_rule
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import FaultError, InputError, UndecidedError
from carev_sat.runtime.limits import one_of
from carev_sat.runtime.messages import option
from carev_sat.runtime.output import Abandon, FilePath, writing
from carev_sat.tasks.comparing import compared, disagree, disagreement

ENGINES = ("auto", *registry.ENGINES)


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
    certificate: FilePath | None = None,
) -> Verdict:
    """Decide whether a rule is reversible, or bijective, on `n` cells.

    Args:
        rule: A rule in any form, as text, a number or an object.
        n: The number of cells, or a grid's shape such as `"5x7"`. A map that tells its own size needs none.
        boundary: `"periodic"`, `"null"`, `"fixed:A,B"`, `"reflective"` or `"adiabatic"`.
        engine: `"auto"`, or the name of one engine, such as `"tree"` or `"sat"`.
        witness: Whether an irreversible verdict comes with a collision.
        cross_check: Asks every engine that applies.
        encoding: The SAT encoding: `"plain"`, `"pairs"` or `"circuit"`.
        solver: The name of a SAT solver.
        proof: A path for a DRAT proof, with `engine="sat"`.
        timeout: The most seconds to spend.
        form: How the text is written, such as `"formula"` or `"code"`, where that cannot be seen.
        states: The states of a cell, where the rule's text does not tell.
        width: The cells in a neighbourhood, likewise.
        left: How many of those lie to the left of the cell. By default they are centred.
        rounds: How often the map is applied.
        update: `"parallel"`, or `"staggered"` for the even cells and then the odd ones.
        certificate: A path for a certificate: JSON, or a Coq file if it ends in `.v`.

    Returns:
        The verdict with its evidence. If time or memory ran out, its `reversible` is None.

    Raises:
        InputError: The input is malformed or past a limit.
        FaultError: Engines disagree, or evidence failed its check.

    Examples:
        >>> from carev_sat import verify
        >>> verify(45, 7).reversible
        True
        >>> witness = verify(150, 6).witness
        >>> print(witness.a, witness.b, witness.image)
        000000 110110 000000
    """
    reading = read_rule(rule, form, states, width, left, n, boundary, rounds, update)
    automaton = automaton_of(reading, n, boundary)
    engine = one_of(engine, "engine", ENGINES)
    options = engine_options(engine, cross_check, encoding, solver, proof is not None)
    deadline = Deadline(timeout)

    def decide() -> Verdict:
        if cross_check:
            finding = _by_every_engine(automaton, engine, deadline, options)
        elif engine == "auto":
            finding = _Finding(*stepwise.best_answer(automaton, deadline))
        elif proof is not None:
            finding = _with_a_proof(automaton, engine, deadline, options, proof)
        else:
            finding = _Finding(engine, stepwise.answer_of(engine, automaton, deadline, options))
        verdict = _verdict_of(reading, automaton, finding)
        if witness and verdict.reversible is False:
            return _with_witness(verdict, automaton, finding.answer, deadline)
        return verdict

    if certificate is None:
        return decide()
    from carev_sat.tasks import certifying

    # The file is opened first, so that a bad path is refused before any time is spent.
    with certifying.certificate_file(automaton, certificate, is_a_spectrum=False) as write:
        verdict = decide()
        if verdict.reversible is None:
            # This leaves the block, and the file as it was.
            raise Abandon
        write(certifying.of_a_verdict(automaton, verdict, certificate, deadline))
    return verdict


def engine_options(engine: str, cross_check: bool, encoding: str | None, solver: str | None, proving: bool) -> Options:
    """The options for the SAT engine. They are refused if that engine would not be asked."""
    by_sat = option("--engine", "sat")
    if proving and (engine != "sat" or cross_check):
        raise InputError(option("--proof") + " needs " + by_sat + ", without " + option("--cross-check"))
    if (encoding or solver) and engine != "sat" and not cross_check:
        both = option("--encoding") + " and " + option("--solver")
        raise InputError(both + " need " + by_sat + " or " + option("--cross-check"))
    return checked_options(encoding, solver, proving)


class _Finding(NamedTuple):
    """The answer to report, and the engine that gave it. After a cross-check, `checks` has what each engine said."""

    engine: str
    answer: Answer
    checks: tuple[Check, ...] = ()


def _by_every_engine(automaton: Automaton, preferred: str, deadline: Deadline, options: Options) -> _Finding:
    """Asks all engines that apply. It is a fault if any two disagree."""
    answers, checks = compared(automaton, lambda: deadline, options)
    if disagree(checks):
        raise FaultError(disagreement(automaton, checks, options))
    decided = [name for name, answer in answers.items() if answer.reversible is not None]
    if stepwise.NAME in decided:
        # The answer by steps also names the one that fails, so it goes before that of the engine asked for.
        reported = stepwise.NAME
    elif preferred in decided:
        reported = preferred
    elif decided:
        reported = decided[0]
    else:
        reported = checks[0].engine
    return _Finding(reported, answers[reported], checks)


def _with_a_proof(automaton: Automaton, engine: str, deadline: Deadline, options: Options, path: FilePath) -> _Finding:
    """Asks about the whole map, even one of steps. Only a reversible verdict has a proof to write."""
    with writing(path) as write:
        answer = ask(engine, automaton, deadline, options)
        if not isinstance(answer.evidence, Unsatisfiable):
            raise Abandon
        write(answer.evidence.proof)
    return _Finding(engine, answer)


def _verdict_of(reading: Reading, automaton: Automaton, finding: _Finding) -> Verdict:
    """The verdict as the engine gave it, with no witness yet."""
    answer = finding.answer
    tree = answer.tree
    failing_step = None
    if answer.failing_step is not None:
        failing_step = _described_step(automaton, answer.failing_step)
        # The tree would be that of the step, and not of the whole map.
        tree = None
    return Verdict(
        reading.rule_on(automaton),
        automaton.lattice.size,
        str(automaton.boundary),
        answer.reversible,
        finding.engine,
        tree,
        checks=finding.checks,
        reason=answer.reason if answer.reversible is None else None,
        evidence=None if answer.evidence is None else str(answer.evidence),
        failing_step=failing_step,
        _reading=reading,
        _setting=automaton.setting,
    )


def _described_step(automaton: Automaton, place: int) -> FailingStep:
    part = automaton.parts.steps[place]
    number = part.number or (place + 1)
    return FailingStep(number, part.name, writer_for(part.map).description_as_a_step())


def _with_witness(verdict: Verdict, automaton: Automaton, answer: Answer, deadline: Deadline) -> Verdict:
    """An irreversible verdict with a replayed collision of the whole map, or else an undecided one that says why."""
    found = _answer_with_a_collision(automaton, answer, deadline)
    collision = found.collision
    if collision is None:
        return replace(verdict, reversible=None, reason=f"no collision to show: {found.reason}")
    try:
        if answer.failing_step is not None:
            from carev_sat.methods.preimages.pulling_back import pulled_back

            collision = pulled_back(automaton.steps[: answer.failing_step], collision, deadline)
        witness = replayed(automaton, collision, _orphan_to_show(automaton, answer), deadline)
    except UndecidedError as error:
        reason = f"the collision is not replayed: {error.message.for_the_command()}"
        return replace(verdict, reversible=None, reason=reason)
    return replace(verdict, witness=witness)


def _answer_with_a_collision(automaton: Automaton, answer: Answer, deadline: Deadline) -> Answer:
    """An answer that has a collision, or the reason for lacking one. For a map of steps, it is of the failing step.

    The tree only shows that a collision exists, so after it another engine is asked to spell one out.
    """
    if answer.collision is not None or answer.reason is not None:
        return answer
    failing = automaton
    if answer.failing_step is not None:
        failing = automaton.steps[answer.failing_step]
    other_engine, other_answer = ask_best(failing, deadline, without="tree")
    if other_answer.reversible:
        checks = (Check("tree", False, 0), Check(other_engine, True, 0))
        raise FaultError(disagreement(failing, checks, Options()))
    return other_answer


def _orphan_to_show(automaton: Automaton, answer: Answer) -> Configuration | None:
    """The engine's orphan, if it is one of the whole map and can be checked.

    Of a map of steps, only an orphan of the last step is sure to be one of the whole. A program is replayed as it was
    written, and so without the tables that the check of an orphan needs.
    """
    if automaton.program:
        return None
    if automaton.steps and answer.failing_step != len(automaton.steps) - 1:
        return None
    return answer.orphan

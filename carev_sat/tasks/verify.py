"""Deciding one automaton, with evidence."""

from dataclasses import replace
from functools import partial

from carev_sat.engines import registry, stepwise
from carev_sat.engines.interface import Answer, Options
from carev_sat.engines.registry import ask, ask_best
from carev_sat.engines.sat.options import checked_options
from carev_sat.model.automaton import Automaton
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
    decide = partial(_decided, reading, automaton, engine, options, cross_check, proof, witness, deadline)
    if certificate is None:
        return decide()
    from carev_sat.tasks import certifying

    with certifying.certificate_file(automaton, certificate, is_a_spectrum=False) as write:
        if (verdict := decide()).reversible is None:
            raise Abandon
        write(certifying.of_a_verdict(automaton, verdict, certificate, deadline))
    return verdict


def _decided(
    reading: Reading,
    automaton: Automaton,
    engine: str,
    options: Options,
    cross_check: bool,
    proof: FilePath | None,
    witness: bool,
    deadline: Deadline,
) -> Verdict:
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
    else:
        answer = stepwise.answer_of(engine, automaton, deadline, options)
    verdict = Verdict(
        reading.rule_on(automaton),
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
    part = automaton.parts.steps[place]
    return FailingStep(part.number or place + 1, part.name, writer_for(part.map).description_as_a_step())


def engine_options(engine: str, cross_check: bool, encoding: str | None, solver: str | None, proving: bool) -> Options:
    if proving and (engine != "sat" or cross_check):
        raise InputError("--proof needs --engine sat, without --cross-check")
    if (encoding or solver) and engine != "sat" and not cross_check:
        raise InputError("--encoding and --solver need --engine sat or --cross-check")
    return checked_options(encoding, solver, proving)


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
            from carev_sat.methods.preimages.pulling_back import pulled_back

            collision = pulled_back(automaton.steps[:place], collision, deadline)
        if automaton.program or (automaton.steps and place != len(automaton.steps) - 1):
            orphan = None
        return replace(verdict, witness=replayed(automaton, collision, orphan, deadline))
    except UndecidedError as error:
        return replace(verdict, reversible=None, reason=f"the collision is not replayed: {error}")

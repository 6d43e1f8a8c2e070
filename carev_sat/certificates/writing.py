"""Which maps have a certificate, and putting one together. It is checked before it is written."""

from __future__ import annotations

import json
import os
from functools import partial
from typing import Any

from carev_sat.certificates import checker
from carev_sat.certificates.ring_evidence import RingEvidence
from carev_sat.engines.registry import ask_best
from carev_sat.methods.preimages.choosing import predecessors_for
from carev_sat.model.automaton import Automaton
from carev_sat.model.checks.replay import Collision
from carev_sat.model.rows.cells import as_row, spell
from carev_sat.model.rows.configuration import row_json
from carev_sat.results.spectrum import SizePattern
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import FaultError, InputError, UndecidedError
from carev_sat.runtime.limits import MAX_STATES
from carev_sat.runtime.messages import option
from carev_sat.runtime.output import FilePath

Content = dict[str, Any]
# On a longer ring, families of short collisions stand in for one of its own size.
_LONGEST_COLLISION = checker.MAX_CELLS


def is_for_coq(path: FilePath) -> bool:
    return os.fspath(path).lower().endswith(".v")


def _has_a_small_table(automaton: Automaton) -> bool:
    """Whether it is certified as tables. A map whose predecessors have a closed form, as with blocks, never is."""
    if automaton.closed_forms.choices_before is not None:
        return False
    return automaton.states <= MAX_STATES and automaton.has_tables(checker.MAX_VERTICES)


def _is_affine_on_a_ring(automaton: Automaton) -> bool:
    return automaton.is_uniform_ring and automaton.n <= checker.MAX_CELLS and bool(automaton.affine_rules)


def refuse_unless_certifiable(automaton: Automaton, path: FilePath, is_a_spectrum: bool) -> None:
    is_one_table = not automaton.steps and automaton.period == 1 and _has_a_small_table(automaton)
    if is_for_coq(path) and not (is_one_table and automaton.boundary.is_ring):
        raise InputError("a file for Coq is for one table that the tree takes, on a ring", mend="name a .json file")
    if is_a_spectrum and not is_one_table:
        raise InputError(
            "a spectrum's certificate is for one table that the tree takes",
            mend="certify each step's spectrum, or one size with `verify --certificate`",
        )
    for step in set(automaton.steps or [automaton]):
        if not (_has_a_small_table(step) or _is_affine_on_a_ring(step)):
            proving = option("--engine", "sat") + " " + option("--proof", "FILE")
            raise InputError(
                "a certificate is for tables that the tree takes, affine rules on a ring of up to "
                f"{checker.MAX_CELLS:,} cells, and steps of those;",
                advice="for this map a no has its collision, and a yes can have a DRAT proof by "
                + proving
                + ", or an inverse by `carev-sat invert`",
            )


def of_a_verdict(automaton: Automaton, reversible: bool, failing_step: int | None, deadline: Deadline) -> Content:
    """The certificate of one size. Of several steps, a no needs only the `failing_step`, which counts from 0."""
    claim = {"n": automaton.n, "reversible": reversible}
    if not automaton.steps:
        return _rule_of(automaton) | {"claim": claim, "evidence": _at_one_size(automaton, reversible, deadline)}
    needed = set(automaton.steps)
    pointer = {}
    if failing_step is not None:
        needed = {automaton.steps[failing_step]}
        pointer = {"step": failing_step + 1}
    evidence = {step: _at_one_size(step, reversible, deadline) for step in needed}
    return {
        "rule": None,
        "states": automaton.states,
        "width": None,
        "boundary": str(automaton.boundary),
        "steps": [_rule_of(step) | {"evidence": evidence.get(step, {})} for step in automaton.steps],
        "rounds": automaton.rounds,
        "claim": claim,
        "evidence": pointer,
    }


def of_a_spectrum(automaton: Automaton, sizes: SizePattern, deadline: Deadline) -> Content:
    """The certificate of all sizes. On open lattices the checker needs no evidence."""
    exceptions = list(sizes.exceptions)
    if not automaton.boundary.is_ring:
        claim = {"period": sizes.period, "residues": list(sizes.residues or ()), "exceptions": exceptions}
        return _rule_of(automaton) | {"claim": claim, "evidence": {}}
    divisors = list(sizes.divisors or ())
    ring = _ring_evidence(automaton, deadline)
    evidence: Content = {}
    # With 1 as a divisor, ranks only make the exceptions quicker to follow.
    if divisors != [1] or exceptions:
        evidence = ring.ranks()
    evidence["families"] = ring.families(divisors, sizes.exceptions)
    return _rule_of(automaton) | {"claim": {"divisors": divisors, "exceptions": exceptions}, "evidence": evidence}


def checked_text(content: Content, deadline: Deadline) -> bytes:
    """The file, once the checker has passed it. It has one key a line, so that the claim can be read at a glance."""
    fields = {"format": checker.FORMAT, "version": checker.VERSION} | content
    lines = (f"{json.dumps(key)}: {json.dumps(value, separators=(',', ':'))}" for key, value in fields.items())
    text = ("{\n" + ",\n".join(lines) + "\n}\n").encode()
    claim, gap = checker.check(text, checker.Work(deadline.check))
    if gap is not None:
        raise FaultError(f"the certificate does not show that {claim}, because {gap}")
    return text


def _rule_of(automaton: Automaton) -> Content:
    wiring = automaton.wiring
    fields = {
        "rule": None,
        "states": wiring.states,
        "width": wiring.width,
        "left": wiring.rule_left,
        "boundary": str(wiring.boundary),
    }
    if not _has_a_small_table(automaton):
        constant, weights = automaton.affine_rules[0]
        offsets = range(-wiring.rule_left, wiring.width - wiring.rule_left)
        return fields | {"affine": {"constant": constant, "weights": [weights.get(each, 0) for each in offsets]}}
    texts = [spell(table[::-1]) for table in automaton.tables]
    if len(texts) == 1:
        return fields | {"rule": texts[0]}
    return fields | {"cells": texts}


def _at_one_size(automaton: Automaton, reversible: bool, deadline: Deadline) -> Content:
    """The evidence that `checker.check_one_size` wants for a single step."""
    n, states = automaton.n, automaton.states
    if not reversible and n <= _LONGEST_COLLISION:
        return {"collision": [row_json(as_row(row.cells(), states)) for row in _collision(automaton, deadline, n)]}
    if not _has_a_small_table(automaton):
        # The row that the linear part takes to 10...0 is the predecessor of that plus the constant.
        constant = automaton.affine_rules[0].constant
        unit = as_row([(constant + 1) % states] + [constant] * (n - 1), states)
        return {"inverse": row_json(next(predecessors_for(automaton, deadline).of(unit, 1)))}
    if not automaton.is_uniform_ring:
        # The checker follows the pairs itself.
        return {}
    if reversible:
        return _ring_evidence(automaton, deadline).ranks()
    from carev_sat.engines.pair.decide import spectrum_of

    sizes = spectrum_of(automaton.resized(1), deadline)
    divisor = next(each for each in sizes.divisors or () if n % each == 0)
    return {"families": _ring_evidence(automaton, deadline).families([divisor], sizes.exceptions)}


def _ring_evidence(automaton: Automaton, deadline: Deadline) -> RingEvidence:
    rule = checker.Rule(_rule_of(automaton), checker.Work(deadline.check))
    return RingEvidence(rule, partial(_collision, automaton, deadline))


def _collision(automaton: Automaton, deadline: Deadline, n: int) -> Collision:
    _, answer = ask_best(automaton.resized(n), deadline, without="tree")
    if answer.collision is not None:
        return answer.collision
    cause = f"no collision of {n} cells was found: {answer.reason}"
    if answer.reversible:
        # This contradicts the verdict that is being certified.
        raise FaultError(cause)
    raise UndecidedError(cause)

"""Inverses, each checked against the plain simulator or by multiplying."""

from carev_sat.model.automaton import Automaton
from carev_sat.model.formula import Formula
from carev_sat.model.rule import Rule
from carev_sat.runtime.deadline import Deadline


def local(rule: Rule, deadline: Deadline) -> Rule:
    """The narrowest local inverse of a rule that is injective on the line."""
    from carev_sat.engines.inverses.narrowest import narrowest_inverse

    return narrowest_inverse(rule, deadline)


def on_one_lattice(automaton: Automaton, rotation: str | None, deadline: Deadline) -> Rule | Formula | None:
    """None if there is none, or it is too large to write. With a `rotation`, a formula turns the word by that."""
    if automaton.affine_rules:
        from carev_sat.engines.inverses.affine import affine_inverse

        return affine_inverse(automaton, rotation, deadline)
    from carev_sat.engines.inverses.listed import listed_inverse

    return listed_inverse(automaton, deadline)

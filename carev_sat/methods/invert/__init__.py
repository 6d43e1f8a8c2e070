"""Inverses, each checked against the plain simulator or by multiplying."""

import random

from carev_sat.model.automaton import Automaton
from carev_sat.model.maps.base import Map
from carev_sat.model.rows.cells import as_row
from carev_sat.notation.writers.registry import writer_for
from carev_sat.rules.base import map_of
from carev_sat.rules.formula import Formula
from carev_sat.rules.rule import Rule
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import FaultError

_ROWS_TRIED = 32
_LONGEST_TRIED = 1000


def local(rule: Rule, deadline: Deadline) -> Rule:
    """Returns the narrowest local inverse of a rule that is injective on the line."""
    from carev_sat.methods.invert.narrowest import narrowest_inverse

    return narrowest_inverse(rule, deadline)


def on_one_lattice(automaton: Automaton, deadline: Deadline) -> Map | None:
    """Returns the inverse at this size alone, or None if there is none or it is too large to write."""
    found: Rule | Formula | None
    if automaton.stencil_weights is not None and automaton.boundary.is_ring:
        from carev_sat.methods.invert.linear import inverse_on_a_torus

        return inverse_on_a_torus(automaton, deadline)
    if automaton.affine_rules:
        from carev_sat.methods.invert.affine import affine_inverse

        found = affine_inverse(automaton, automaton.map.fit.rotation, deadline)
    else:
        from carev_sat.methods.invert.listed import listed_inverse

        found = listed_inverse(automaton, deadline)
    return None if found is None else map_of(found)


def check_undoes(inverse: Map, automaton: Automaton, deadline: Deadline) -> None:
    """Tries a few random rows. That is enough for a closed form, which is right unless there is a slip."""
    rng = random.Random(0)
    states = automaton.states
    is_long_line = automaton.n > _LONGEST_TRIED and not automaton.lattice.line
    if is_long_line and automaton.map.fit.size_multiple(automaton.boundary):
        automaton = automaton.resized(_LONGEST_TRIED - _LONGEST_TRIED % automaton.period)
    undoing = Automaton(*inverse.on(automaton.lattice))
    for _ in range(_ROWS_TRIED):
        row = as_row((rng.randrange(states) for _ in range(automaton.n)), states)
        if undoing.step(automaton.step(row, deadline), deadline) != row:
            raise FaultError(f"the inverse {writer_for(inverse).text()} does not undo the map")

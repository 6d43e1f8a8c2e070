"""The inverse of several steps: the inverse of each, in the reverse order."""

from collections.abc import Callable
from functools import cache

from carev_sat.methods import invert as inverses
from carev_sat.model.automaton import Automaton
from carev_sat.model.maps.base import Map
from carev_sat.model.maps.updates import steps_map
from carev_sat.runtime.deadline import Deadline


def in_reverse(automaton: Automaton, inverse_of: Callable[[Automaton], Map]) -> Map:
    """A single map counts as its one step. A step that occurs several times is inverted once."""
    remembered = cache(inverse_of)
    steps = automaton.steps or [automaton]
    return steps_map([remembered(step) for step in reversed(steps)], automaton.rounds)


def closed_form(step: Automaton, deadline: Deadline) -> Map | None:
    """The inverse that a reversible map offers itself, once it is checked. None if it offers none."""
    inverse = step.closed_forms.inverse()
    if inverse is not None:
        inverses.check_undoes(inverse, step, deadline)
    return inverse


def on_its_lattice(step: Automaton, deadline: Deadline) -> Map | None:
    """The inverse of a reversible step, in closed form or solved for its lattice. None if neither can be written."""
    if step.map.fit.sees_the_boundary and not step.boundary.is_ring:
        # Solving gives equations, which read back without the boundary. With open ends, a closed form would need it.
        return inverses.on_one_lattice(step, deadline) or closed_form(step, deadline)
    return closed_form(step, deadline) or inverses.on_one_lattice(step, deadline)

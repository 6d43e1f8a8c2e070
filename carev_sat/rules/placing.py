"""Putting a map on the lattice that a caller's size and boundary describe."""

from __future__ import annotations

from carev_sat.model.automaton import Automaton
from carev_sat.model.lattice import Lattice
from carev_sat.model.maps.tables import checked_shape
from carev_sat.model.wiring import Wiring
from carev_sat.notation.boundaries import parse_boundary
from carev_sat.notation.sizes import Size, parse_shape
from carev_sat.notation.writers.registry import writer_for
from carev_sat.rules.reading import AnyRuleLike, read_rule
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import vertex_count
from carev_sat.runtime.messages import option


def automaton_of(rule: AnyRuleLike, n: Size | None, boundary: str) -> Automaton:
    """With no `n`, the map must tell its own size."""
    found = read_rule(rule).map
    if n is None:
        n = found.fit.own_size
    if n is None:
        raise InputError(writer_for(found).asking_for_a_size())
    shape = parse_shape(n)
    if len(shape) != found.fit.dimensions:
        raise _for_other_dimensions(found.fit.dimensions)
    return Automaton(*found.on(Lattice(shape, parse_boundary(boundary, found.states))))


def wiring_for(n: int, states: int, width: int, left: int | None, boundary: str) -> Wiring:
    """For all rules of this shape, if the engines take them."""
    vertex_count(states, width)
    _, states, reach = checked_shape(states, width, left)
    return Wiring.of(states, reach, Lattice((n,), parse_boundary(boundary, states)))


def _for_other_dimensions(dimensions: int) -> InputError:
    example = {1: "25", 2: "5x7", 3: "5x5x64"}[dimensions]
    mend = "give " + option("-n") + f" as in {example}"
    if dimensions > 1:
        return InputError(f"the rule is for a grid of {dimensions} dimensions", mend=mend)
    mend += ", or for a grid write x[i,j-1] + x[i+1,j] or give " + option("--as", "polynomial")
    return InputError("the rule is for a line of cells", mend=mend)

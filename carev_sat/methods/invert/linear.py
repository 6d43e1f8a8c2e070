"""The inverse of a linear rule on a torus, on tracks or on a ring, in the form that the rule was written in."""

from __future__ import annotations

from itertools import product

from carev_sat.circuits.stencil import Neighbour
from carev_sat.methods.invert.unit_rows import inverse_at_units
from carev_sat.model.automaton import Automaton
from carev_sat.model.maps.base import Map
from carev_sat.notation.forms.polynomial import polynomial_map
from carev_sat.notation.formula import form, grid
from carev_sat.notation.formula.writing import with_modulus
from carev_sat.notation.values import Given
from carev_sat.rules.reading import read_quietly
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.limits import MAX_OFFSET

_MOST_CELLS = 2**14


def inverse_on_a_torus(automaton: Automaton, deadline: Deadline) -> Map | None:
    """Returns None if there is no inverse, or it is too large to write.

    The inverse is alike at every cell, so the predecessor of one unit row for each track fixes it.
    """
    lattice, stencil = automaton.lattice, automaton.stencil
    assert stencil
    if automaton.n > _MOST_CELLS or max(lattice.shape) > 2 * MAX_OFFSET:
        return None
    tracks = range(lattice.layers)
    inverse = inverse_at_units(automaton, [track * lattice.size for track in tracks], deadline)
    if inverse is None:
        return None
    weights: list[dict[Neighbour, int]] = [{} for _ in tracks]
    for cell, (track, *position) in enumerate(product(tracks, *map(range, lattice.shape))):
        # Each unit is at the origin of its track, so that is the cell which this one reads.
        offsets = tuple(map(_offset_to_the_origin, position, lattice.shape))
        for source, weight in inverse.weights(cell).items():
            weights[track][Neighbour(source, offsets)] = weight
    was_written_as_polynomials = stencil.weights is not None
    if was_written_as_polynomials:
        return polynomial_map(weights, automaton.states, len(lattice.shape))
    return _as_a_formula(weights[0], inverse.of_zero[0], automaton.states)


def _offset_to_the_origin(coordinate: int, side: int) -> int:
    """Returns the shorter way round to coordinate 0."""
    half = side // 2
    return (half - coordinate) % side - half


def _as_a_formula(weights: dict[Neighbour, int], constant: int, states: int) -> Map | None:
    terms = []
    for neighbour, weight in sorted(weights.items()):
        cell = grid.cell_text(neighbour.offsets)
        terms.append(cell if weight == 1 else f"{weight}*{cell}")
    if constant:
        terms.append(str(constant))
    text = with_modulus(" + ".join(terms), states)
    if len(text) > form.MAX_LENGTH:
        return None
    return read_quietly(text, "formula", Given()).map

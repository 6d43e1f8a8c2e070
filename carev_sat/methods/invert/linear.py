"""The inverse of a linear rule on a torus, on tracks or on a ring, in the form that the rule was written in."""

from __future__ import annotations

from itertools import product

from carev_sat.circuits.stencil import Neighbour
from carev_sat.engines.algebra.elimination import System
from carev_sat.model.automaton import Automaton
from carev_sat.model.maps.base import Map
from carev_sat.model.rows.cells import as_row
from carev_sat.notation.forms.polynomial import polynomial_map
from carev_sat.notation.formula import form, grid
from carev_sat.notation.formula.writing import with_modulus
from carev_sat.notation.values import Given
from carev_sat.rules.reading import read_quietly
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import FaultError
from carev_sat.runtime.limits import MAX_OFFSET

_MOST_CELLS = 2**14


def inverse_on_a_torus(automaton: Automaton, deadline: Deadline) -> Map | None:
    """It is alike at every cell, so one predecessor for each track fixes it. None if there is none to write."""
    shape, tracks = automaton.lattice.shape, automaton.lattice.layers
    states, n, stencil = automaton.states, automaton.n, automaton.stencil
    assert stencil
    if n > _MOST_CELLS or max(shape) > 2 * MAX_OFFSET:
        return None
    size = automaton.lattice.size
    images = [as_row((int(cell == track * size) for cell in range(n)), states) for track in range(tracks + 1)]
    system = System(automaton, images, deadline)
    if system.kernel_size > 1:
        return None
    *units, origin = rows = [next(system.solutions(index)) for index in range(tracks + 1)]
    if [automaton.step(row, deadline) for row in rows] != images:
        raise FaultError("a row that elimination found does not replay")
    weights: list[dict[Neighbour, int]] = [{} for _ in range(tracks)]
    for cell, (track, *position) in enumerate(product(range(tracks), *map(range, shape))):
        # This cell reads the unit's, at the nearest offset that leads there.
        offsets = tuple((side // 2 - own) % side - side // 2 for own, side in zip(position, shape, strict=True))
        differences = ((source, (row[cell] - origin[cell]) % states) for source, row in enumerate(units))
        weights[track] |= {Neighbour(source, offsets): weight for source, weight in differences if weight}
    if stencil.weights is not None:
        return polynomial_map(weights, states, len(shape))
    terms = [
        ("" if weight == 1 else f"{weight}*") + grid.cell_text(each.offsets)
        for each, weight in sorted(weights[0].items())
    ]
    text = with_modulus(" + ".join([*terms, str(origin[0])] if origin[0] else terms), states)
    return read_quietly(text, "formula", Given()).map if len(text) <= form.MAX_LENGTH else None

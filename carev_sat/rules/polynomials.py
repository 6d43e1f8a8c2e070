"""A linear map as a polynomial."""

from __future__ import annotations

from carev_sat.circuits.stencil import Neighbour, Weights
from carev_sat.model.maps.base import Map
from carev_sat.notation.forms.polynomial import polynomial_map
from carev_sat.rules.tabulating import long_ring


def weights_of(found: Map) -> Weights | None:
    """None unless it is one linear rule, with no constant."""
    ring = long_ring(found)
    if found.stencil:
        affine = found.stencil.affine
        return affine.weights if affine and not any(affine.constants) else None
    if found.period > 1 or found.local_rule(ring) is None:
        return None
    rules = found.affine_rules(ring)
    if not rules or rules[0].constant:
        return None
    return [{Neighbour(0, (offset,)): weight for offset, weight in rules[0].weights.items()}]


def as_a_polynomial(found: Map) -> Map:
    """Any map that has none stays as it is."""
    weights = weights_of(found)
    if weights is None:
        return found
    return polynomial_map(weights, found.states, found.fit.dimensions)

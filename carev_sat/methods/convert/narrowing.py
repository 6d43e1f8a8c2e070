"""A composition as one local rule, with the narrowest neighbourhood, so that two of them can be compared."""

from __future__ import annotations

from carev_sat.circuits.polynomials import Polynomial, circuit_of, expanded
from carev_sat.model.lattice import Lattice, Neighbourhood
from carev_sat.model.maps.base import Map
from carev_sat.model.maps.local_formula import LocalFormulaMap
from carev_sat.model.maps.views import LocalRule
from carev_sat.notation.formula.writing import local_text, with_modulus
from carev_sat.notation.reading import tabulated_if_small
from carev_sat.rules.base import map_of
from carev_sat.rules.cells import Cells
from carev_sat.rules.rule import Rule
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_OFFSET, MAX_SHIFT, MAX_STATES

_MAX_PRODUCTS = 10**5


def as_one_rule(found: Map, ring: Lattice) -> Map:
    """A table, a list of them where the cells differ, or a formula."""
    local = found.local_rule(ring)
    if local and found.states <= MAX_STATES and local.has_tables:
        return _from_tables(local.tables, found.states, local.neighbourhood)
    if local and found.period == 1 and (polynomial := _polynomial(found, local, ring)) is not None:
        offsets = {cell for monomial in polynomial for cell, _ in monomial}
        if max(map(abs, offsets), default=0) <= MAX_OFFSET:
            width, left = _around(offsets, must_see_itself=True)
            text = with_modulus(local_text(polynomial, width, left), found.states)
            return tabulated_if_small(LocalFormulaMap(text, text, found.states, circuit_of(polynomial), width, left))
    raise InputError("its steps make no local rule on a ring that is small enough to write; convert each step alone")


def _polynomial(found: Map, local: LocalRule, ring: Lattice) -> Polynomial | None:
    for constant, weights in found.affine_rules(ring):
        polynomial: Polynomial = {((offset, 1),): weight for offset, weight in weights.items()}
        return polynomial | ({(): constant} if constant else {})
    circuit = local.circuit
    return expanded(circuit, found.states, _MAX_PRODUCTS) if circuit else None


def _around(offsets: set[int], must_see_itself: bool) -> Neighbourhood:
    """A rule has a width of at least 2, so one that reads a single cell gets the neighbour towards its own."""
    low, high = min(offsets, default=0), max(offsets, default=0)
    allowed = 0 if must_see_itself else MAX_SHIFT
    low, high = min(low, allowed), max(high, -allowed)
    if low == high:
        low, high = (low - 1, high) if low > 0 else (low, high + 1)
    return Neighbourhood(high - low + 1, -low)


def _from_tables(tables: tuple[bytes, ...], states: int, reach: Neighbourhood) -> Map:
    width, left = reach
    tables = tables[:1] if len(set(tables)) == 1 else tables
    read = {place - left for place in range(width) if any(_reads(table, states, width, place) for table in tables)}
    narrow = _around(read, must_see_itself=len(tables) > 1)
    # The entry of the old table that each new one copies, with 0 in the cells that are dropped.
    entries = [0]
    for offset in range(-narrow.left, narrow.width - narrow.left):
        weight = states ** (width - 1 - left - offset) if offset in read else 0
        entries = [entry + state * weight for entry in entries for state in range(states)]
    rules = [Rule(bytes(map(table.__getitem__, entries)), states, *narrow) for table in tables]
    return map_of(rules[0] if len(rules) == 1 else Cells(rules))


def _reads(table: bytes, states: int, width: int, place: int) -> bool:
    run = states ** (width - 1 - place)
    starts = range(0, len(table), run * states)
    return any(table[start : start + run] * states != table[start : start + run * states] for start in starts)

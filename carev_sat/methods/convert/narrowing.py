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
    """Returns the same map as a table, as a list of them where the cells differ, or as a formula."""
    local = found.local_rule(ring)
    if local and found.states <= MAX_STATES and local.has_tables:
        return _from_tables(local.tables, found.states, local.neighbourhood)
    if local and found.period == 1:
        formula = _as_a_formula(found, local, ring)
        if formula is not None:
            return formula
    raise InputError(
        "its steps make no local rule on a ring that is small enough to write", mend="convert each step alone"
    )


def _as_a_formula(found: Map, local: LocalRule, ring: Lattice) -> Map | None:
    """Returns None if the normal form has too many terms, or reads too far."""
    polynomial = _polynomial(found, local, ring)
    if polynomial is None:
        return None
    offsets = {cell for monomial in polynomial for cell, _ in monomial}
    if max(map(abs, offsets), default=0) > MAX_OFFSET:
        return None
    width, left = _around(offsets, must_see_itself=True)
    text = with_modulus(local_text(polynomial, width, left), found.states)
    return tabulated_if_small(LocalFormulaMap(text, text, found.states, circuit_of(polynomial), width, left))


def _polynomial(found: Map, local: LocalRule, ring: Lattice) -> Polynomial | None:
    affine_rules = found.affine_rules(ring)
    if affine_rules:
        constant, weights = affine_rules[0]
        polynomial: Polynomial = {((offset, 1),): weight for offset, weight in weights.items()}
        if constant:
            polynomial[()] = constant
        return polynomial
    if local.circuit is None:
        return None
    return expanded(local.circuit, found.states, _MAX_PRODUCTS)


def _around(offsets: set[int], must_see_itself: bool) -> Neighbourhood:
    """Returns the narrowest neighbourhood that has these offsets, and lies no farther to one side than is allowed."""
    most_shift = 0 if must_see_itself else MAX_SHIFT
    low = min(min(offsets, default=0), most_shift)
    high = max(max(offsets, default=0), -most_shift)
    # A rule has a width of at least 2, so one that reads a single cell gets the neighbour towards its own.
    if low == high:
        if low > 0:
            low -= 1
        else:
            high += 1
    return Neighbourhood(high - low + 1, -low)


def _from_tables(tables: tuple[bytes, ...], states: int, reach: Neighbourhood) -> Map:
    """Returns the tables without the cells at either end that none of them reads."""
    width, left = reach
    if len(set(tables)) == 1:
        tables = tables[:1]
    read = {place - left for place in range(width) if any(_reads(table, states, width, place) for table in tables)}
    narrow = _around(read, must_see_itself=len(tables) > 1)
    # The entry of the old table that each new one copies, with 0 in the cells that are not read.
    entries = [0]
    for offset in range(-narrow.left, narrow.width - narrow.left):
        weight = 0
        if offset in read:
            weight = states ** (width - 1 - left - offset)
        entries = [entry + state * weight for entry in entries for state in range(states)]
    rules = [Rule(bytes(map(table.__getitem__, entries)), states, *narrow) for table in tables]
    if len(rules) == 1:
        return map_of(rules[0])
    return map_of(Cells(rules))


def _reads(table: bytes, states: int, width: int, place: int) -> bool:
    """Whether the output ever depends on the cell at this place of the neighbourhood."""
    # In a block the cells before that one are fixed, and it has a run of entries for each of its states.
    run = states ** (width - 1 - place)
    block = run * states
    starts = range(0, len(table), block)
    return any(table[start : start + run] * states != table[start : start + block] for start in starts)

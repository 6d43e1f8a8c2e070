"""Life and its kin: the numbers of live neighbours at which a cell is born, and at which it survives."""

from __future__ import annotations

import re
from itertools import product

from carev_sat.circuits.circuit import Circuit
from carev_sat.circuits.nodes import Cell, Lookup, Node, Product, Sum
from carev_sat.circuits.stencil import Neighbour, Stencil
from carev_sat.model.maps.stencil import StencilMap
from carev_sat.notation.text.digits import unquoted
from carev_sat.notation.values import Given, Note, Parsed
from carev_sat.runtime.errors import InputError, quoted

_ORDERS = (r"b(?P<born>\d*)/?s(?P<kept>\d*)", r"s(?P<kept>\d*)/?b(?P<born>\d*)", r"(?P<kept>\d*)/(?P<born>\d*)")
_MOORE = [offsets for offsets in product((-1, 0, 1), repeat=2) if any(offsets)]
# As Golly has them: V for the four nearest cells, and H for a hexagonal grid, without north-east and south-west.
_NEIGHBOURHOODS = {
    "": _MOORE,
    "v": [offsets for offsets in _MOORE if 0 in offsets],
    "h": [offsets for offsets in _MOORE if sum(offsets)],
}


def read(text: str, given: Given) -> Parsed:
    given.confirm("a rule like Life", states=2)
    matches = (re.fullmatch(f"{order}(?P<kind>[vh]?)", unquoted(text).lower(), re.ASCII) for order in _ORDERS)
    if (match := next(filter(None, matches), None)) is None or given.width is not None or given.left is not None:
        raise InputError(f"cannot read {quoted(text)} as a rule like Life; write B3/S23, with no --width or --left")
    around = _NEIGHBOURHOODS[match["kind"]]
    for counts in (match["born"], match["kept"]):
        if len(set(counts)) < len(counts) or max(map(int, counts), default=0) > len(around):
            raise InputError(f"{quoted(counts)} must list different numbers of neighbours, from 0 to {len(around)}")
    count = _binary_count(list(map(Cell, range(1, len(around) + 1))))
    wanted = [set(map(int, match[own])) for own in ("born", "kept")]
    table = bytes(live in counts for counts in wanted for live in range(2 ** len(count)))
    written = f"B{''.join(sorted(match['born']))}/S{''.join(sorted(match['kept']))}{match['kind'].upper()}"
    neighbours = tuple(Neighbour(0, offsets) for offsets in [(0, 0), *around])
    notes = () if "b" in text.lower() else (Note("order", f"it was read with survival first, as {written}"),)
    circuit = Circuit([Lookup(table, (Cell(0), *reversed(count)))])
    return Parsed(StencilMap(Stencil(written, 2, 2, neighbours, circuit)), notes)


def _binary_count(bits: list[Node]) -> list[Node]:
    """How many are 1, with the lowest digit first."""
    digits: list[Node] = []
    for seen, carry in enumerate(bits, 1):
        for place, digit in enumerate(digits):
            digits[place], carry = Sum((digit, carry)), Product((digit, carry))
        digits += [carry] if seen.bit_length() > len(digits) else []
    return digits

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
from carev_sat.runtime.messages import option

# Life is B3/S23, S23/B3 or 23/3.
_SPELLINGS = (r"b(?P<born>\d*)/?s(?P<kept>\d*)", r"s(?P<kept>\d*)/?b(?P<born>\d*)", r"(?P<kept>\d*)/(?P<born>\d*)")
_MOORE = [offsets for offsets in product((-1, 0, 1), repeat=2) if any(offsets)]
# As Golly has them: V for the four nearest cells, and H for a hexagonal grid, without north-east and south-west.
_NEIGHBOURHOODS = {
    "": _MOORE,
    "v": [offsets for offsets in _MOORE if 0 in offsets],
    "h": [offsets for offsets in _MOORE if sum(offsets)],
}


def read(text: str, given: Given) -> Parsed:
    given.confirm("a rule like Life", states=2)
    match = _in_any_spelling(unquoted(text).lower())
    if match is None or given.width is not None or given.left is not None:
        mend = "write B3/S23, with no " + option("--width") + " or " + option("--left")
        raise InputError(f"cannot read {quoted(text)} as a rule like Life", mend=mend)
    born, kept, kind = match.group("born", "kept", "kind")
    around = _NEIGHBOURHOODS[kind]
    for counts in (born, kept):
        if len(set(counts)) < len(counts) or max(map(int, counts), default=0) > len(around):
            raise InputError(f"{quoted(counts)} must list different numbers of neighbours, from 0 to {len(around)}")
    written = f"B{''.join(sorted(born))}/S{''.join(sorted(kept))}{kind.upper()}"
    neighbours = tuple(Neighbour(0, offsets) for offsets in [(0, 0), *around])
    circuit = _circuit(set(map(int, born)), set(map(int, kept)), len(around))
    found = StencilMap(Stencil(written, 2, 2, neighbours, circuit))
    if "b" in text.lower():
        return Parsed(found)
    return Parsed(found, (Note("order", f"it was read with survival first, as {written}"),))


def _in_any_spelling(text: str) -> re.Match[str] | None:
    for spelling in _SPELLINGS:
        if match := re.fullmatch(f"{spelling}(?P<kind>[vh]?)", text, re.ASCII):
            return match
    return None


def _circuit(born: set[int], kept: set[int], neighbours: int) -> Circuit:
    """Return the rule as a lookup on the cell itself, which is input 0, and on the count of the other inputs."""
    count = _binary_count(list(map(Cell, range(1, neighbours + 1))))
    table = bytes(1 if live in wanted else 0 for wanted in (born, kept) for live in range(2 ** len(count)))
    return Circuit([Lookup(table, (Cell(0), *reversed(count)))])


def _binary_count(bits: list[Node]) -> list[Node]:
    """Return the binary digits of the number of these bits that are 1, with the lowest digit first."""
    digits: list[Node] = []
    for seen, bit in enumerate(bits, 1):
        carry = bit
        for place, digit in enumerate(digits):
            digits[place] = Sum((digit, carry))
            carry = Product((digit, carry))
        # The last carry is always 0, unless the count may have reached a new power of 2.
        if seen.bit_length() > len(digits):
            digits.append(carry)
    return digits

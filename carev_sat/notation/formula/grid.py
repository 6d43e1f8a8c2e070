"""A formula over the cells around one cell of a grid, such as `x[i-1,j] + x[i,j+1]`. The first index is the line."""

from __future__ import annotations

from collections.abc import Iterator

from carev_sat.circuits.circuit import Circuit
from carev_sat.circuits.stencil import Neighbour, Stencil
from carev_sat.model.maps.stencil import StencilMap
from carev_sat.notation.formula.heads import Head
from carev_sat.notation.formula.local import case_notes, ring_notes, time_notes
from carev_sat.notation.formula.parser import Body
from carev_sat.notation.formula.references import TIME, Name
from carev_sat.notation.formula.statements import Statement
from carev_sat.notation.formula.syntax import meaning, written
from carev_sat.notation.formula.tokens import Source
from carev_sat.notation.formula.writing import with_modulus
from carev_sat.notation.values import Given, Note, Parsed
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_OFFSET
from carev_sat.runtime.messages import option

_COUNTERS = "ijk"


def cell_text(offsets: tuple[int, ...]) -> str:
    """The text of a neighbour, such as `x[i,j-1]` for the offsets (0, -1)."""
    pairs = zip(_COUNTERS, offsets, strict=False)
    indices = [f"{counter}{offset:+}" if offset else counter for counter, offset in pairs]
    return f"x[{','.join(indices)}]"


def read(source: Source, statement: Statement, head: Head, body: Body, states: int, given: Given) -> Parsed:
    first = next(each.name for each in body.references if each.name.style == "grid")
    _check_cells(source, body, first)
    if statement.update or body.moves or given.width is not None or given.left is not None:
        cause = "a grid's formula takes no update in place, shifts, " + option("--width") + " or " + option("--left")
        raise InputError(cause, mend="write offsets, as x[i,j+1]")
    _check_head(head, first.counter)
    offsets = {each.name.label: each.name.offsets for each in body.references}
    places = {label: place for place, label in enumerate(offsets)}
    text = with_modulus(written(body.syntax, lambda label: cell_text(offsets[label])), states)
    circuit = Circuit([meaning(body.syntax, places, states)])
    notes = (
        *body.notes,
        *time_notes(source, head, body),
        *ring_notes(source, body, given),
        *case_notes(body),
        *_axis_notes(body, first.counter, given),
    )
    neighbours = tuple(Neighbour(0, each) for each in offsets.values())
    return Parsed(StencilMap(Stencil(text, states, len(first.offsets), neighbours, circuit)), notes)


def _check_cells(source: Source, body: Body, first: Name) -> None:
    for each in body.references:
        name = each.name
        if name.style != "grid" or name.letter != first.letter or name.counter != first.counter:
            mend = "use one letter and one order, as x[i,j+1]"
            raise source.error(each.token, "is not indexed as the other cells are", mend)
        if max(map(abs, name.offsets)) > MAX_OFFSET:
            raise source.error(each.token, f"is past the limit of {MAX_OFFSET:,} on an offset")


def _check_head(head: Head, counters: str) -> None:
    """The head may have the counters of the cells as its indices, or as the arguments of `y(i, j)`."""
    indices = [index for index in head.indices if index.counter != TIME]
    its_counters = "".join(index.counter for index in indices) or "".join(name.letter for name in head.arguments)
    has_an_offset = any(index.number for index in indices) or any(name.number for name in head.arguments)
    if has_an_offset or its_counters not in ("", counters):
        cause = f"the head must be the cell itself, as in y[{','.join(counters)}] ="
        raise InputError(cause, mend="move its offsets to the right")


def _axis_notes(body: Body, counters: str, given: Given) -> Iterator[Note]:
    for each in body.references:
        for ring, side in zip(each.rings, given.shape, strict=False):
            if ring and ring.isdecimal() and int(ring) != side:
                yield Note("ring", f"an index wraps at {ring}, but was read as an offset along a side of any length")
    if list(counters) != sorted(counters):
        reading = f"the first index, {counters[0]}, was read as the line"
        yield Note("axes", f"{reading}, which " + option("-n") + " counts first")

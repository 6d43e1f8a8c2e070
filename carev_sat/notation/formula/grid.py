"""A formula over the cells around one cell of a grid, such as `x[i-1,j] + x[i,j+1]`. The first index is the line."""

from __future__ import annotations

from carev_sat.circuits.circuit import Circuit
from carev_sat.circuits.stencil import Neighbour, Stencil
from carev_sat.model.maps.stencil import StencilMap
from carev_sat.notation.formula.heads import Head
from carev_sat.notation.formula.local import case_notes, ring_notes, time_notes
from carev_sat.notation.formula.parser import Body
from carev_sat.notation.formula.references import TIME
from carev_sat.notation.formula.statements import Statement
from carev_sat.notation.formula.syntax import meaning, written
from carev_sat.notation.formula.tokens import Source
from carev_sat.notation.formula.writing import with_modulus
from carev_sat.notation.values import Given, Note, Parsed
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_OFFSET

_COUNTERS = "ijk"


def cell_text(offsets: tuple[int, ...]) -> str:
    indices = (
        f"{counter}{offset:+}" if offset else counter for counter, offset in zip(_COUNTERS, offsets, strict=False)
    )
    return f"x[{','.join(indices)}]"


def read(source: Source, statement: Statement, head: Head, body: Body, states: int, given: Given) -> Parsed:
    first = next(each.name for each in body.references if each.name.style == "grid")
    for each in body.references:
        if (each.name.letter, each.name.counter, each.name.style) != (first.letter, first.counter, "grid"):
            raise source.error(
                each.token, "is not indexed as the other cells are; use one letter and one order, as x[i,j+1]"
            )
        if max(map(abs, each.name.offsets)) > MAX_OFFSET:
            raise source.error(each.token, f"is past the limit of {MAX_OFFSET:,} on an offset")
    if statement.update or body.moves or given.width is not None or given.left is not None:
        raise InputError(
            "a grid's formula takes no update in place, shifts, --width or --left; write offsets, as x[i,j+1]"
        )
    own = [index for index in head.indices if index.counter != TIME]
    counters = "".join(index.counter for index in own) or "".join(each.letter for each in head.arguments)
    if (
        counters not in ("", first.counter)
        or any(index.number for index in own)
        or any(each.number for each in head.arguments)
    ):
        raise InputError(
            f"the head must be the cell itself, as in y[{','.join(first.counter)}] =; move its offsets to the right"
        )
    places = {name: place for place, name in enumerate(dict.fromkeys(each.name for each in body.references))}
    text = with_modulus(written(body.syntax, lambda name: cell_text(name.offsets)), states)
    circuit = Circuit([meaning(body.syntax, places.__getitem__, states)])
    notes = [*body.notes, *time_notes(source, head, body), *ring_notes(source, body, given), *case_notes(body)]
    for each in body.references:
        for ring, side in zip(each.rings, given.shape, strict=False):
            if ring and ring.isdecimal() and int(ring) != side:
                notes.append(
                    Note("ring", f"an index wraps at {ring}, but was read as an offset along a side of any length")
                )
    if list(first.counter) != sorted(first.counter):
        notes.append(Note("axes", f"the first index, {first.counter[0]}, was read as the line, which -n counts first"))
    neighbours = tuple(Neighbour(0, name.offsets) for name in places)
    return Parsed(StencilMap(Stencil(text, states, len(first.offsets), neighbours, circuit)), tuple(notes))

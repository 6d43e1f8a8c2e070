"""The feedback of a shift register: a formula in its cells x0, x1, ..., where x0 is the one that leaves."""

from __future__ import annotations

import re

from carev_sat.circuits.circuit import Circuit
from carev_sat.model.maps.base import Map
from carev_sat.model.maps.register import RegisterMap
from carev_sat.notation.formula import equations
from carev_sat.notation.formula.heads import Head, head_of
from carev_sat.notation.formula.local import case_notes, time_notes
from carev_sat.notation.formula.parser import body_of
from carev_sat.notation.formula.references import Name
from carev_sat.notation.formula.statements import statements_of, states_of
from carev_sat.notation.formula.syntax import meaning, written
from carev_sat.notation.formula.tokens import tokenized
from carev_sat.notation.formula.writing import with_modulus
from carev_sat.notation.values import Given, Note, Parsed
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.messages import option

_USAGE = "number its cells from x0, as in x0 + x1*x2"


def read(text: str, given: Given) -> Parsed:
    if given.width is not None or given.left is not None:
        cause = "a register has no " + option("--width") + " or " + option("--left")
        raise InputError(cause, mend="give its length with " + option("-n"))
    equations.check_length(text)
    source = tokenized(text)
    notes: list[Note] = []
    statements = statements_of(source, one_a_line=False, notes=notes)
    if len(statements) != 1 or statements[0].update:
        raise InputError("a register's feedback is one formula", mend=_USAGE)
    (statement,) = statements
    states = states_of(statements, given)
    head = head_of(source, statement.head)
    body = body_of(source, statement.body, states)
    if body.moves or any(each.ring for each in body.references):
        raise InputError("a register's feedback reads single cells, which do not wrap", mend=_USAGE)
    places, length = _places(head, {each.name for each in body.references})
    notes += [*body.notes, *time_notes(source, Head(), body), *case_notes(body)]
    if places and min(places.values()) > 0:
        notes.append(Note("unused cell", "x0 is unused but is the cell that leaves; if x1 leaves, count from x0"))
    feedback = with_modulus(written(body.syntax, lambda label: f"x{places[label]}"), states)
    circuit = Circuit([meaning(body.syntax, places, states)])
    return Parsed(RegisterMap(statement.text, feedback, states, circuit, length, _undoing), tuple(notes))


def _undoing(register: RegisterMap, n: int) -> Map | None:
    """With two states the feedback is x0 + g(the rest), so the same formula gives x0 back from the new cell."""
    if register.states > 2 or n > equations.MAX_EQUATIONS:
        return None
    first = re.sub(r"x([0-9]+)", lambda cell: f"x{(int(cell[1]) - 1) % n}", register.written)
    return equations.map_of_text(equations.write([first, *(f"x{cell}" for cell in range(n - 1))]), 2)


def _places(head: Head, names: set[Name]) -> tuple[dict[str, int], int | None]:
    """The place of each label, and the register's length if the head tells it, as `s[t+4] =` and `f(a, b, c) =` do."""
    if len(head.arguments) > 1:
        if not names <= set(head.arguments):
            raise InputError("the feedback uses a cell that its head does not list", mend="add it there")
        return {name.label: head.arguments.index(name) for name in names}, len(head.arguments)
    newest = _number_of_the_new_cell(head, names)
    # In s[t] = s[t-3] + s[t-4], the oldest term is the one that leaves.
    oldest = min([0, *(name.number for name in names)])
    places = {name.label: name.number - oldest for name in names}
    if newest is None:
        if oldest < 0:
            raise InputError("the feedback has a negative index, and no head that names the new cell", mend=_USAGE)
        return places, None
    length = newest - oldest
    if max(places.values()) >= length:
        cause = "the head's cell must come after every cell that the feedback reads"
        raise InputError(cause, mend="or leave the head out")
    return places, length


def _number_of_the_new_cell(head: Head, names: set[Name]) -> int | None:
    """The 4 of `s[t+4] = s[t] + s[t+1]`. It is None unless the head names a cell of the row that is read."""
    rows = {(name.letter, name.counter) for name in names}
    if len(rows) > 1 or any(name.style == "letter" for name in names):
        raise InputError("a register's feedback reads one row", mend=_USAGE)
    letter, counter = rows.pop() if rows else ("", "")
    own = [index.number for index in head.indices if index.counter == counter and head.letter == letter]
    if len(own) > 1 or any(index.number for index in head.indices if index.counter not in ("", counter)):
        raise InputError("the head does not say which cell comes in", mend="write s[t+4] =, or leave it out")
    return own[0] if own else None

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

_USAGE = "number its cells from x0, as in x0 + x1*x2"


def read(text: str, given: Given) -> Parsed:
    if given.width is not None or given.left is not None:
        raise InputError("a register has no --width or --left; give its length with -n")
    equations.check_length(text)
    source, notes = tokenized(text), list[Note]()
    statements = statements_of(source, one_a_line=False, notes=notes)
    if len(statements) != 1 or statements[0].update:
        raise InputError(f"a register's feedback is one formula; {_USAGE}")
    (statement,), states = statements, states_of(statements, given)
    head, body = head_of(source, statement.head), body_of(source, statement.body, states)
    if body.moves or any(each.ring for each in body.references):
        raise InputError(f"a register's feedback reads single cells, which do not wrap; {_USAGE}")
    places, length = _places(head, {each.name for each in body.references})
    notes += [*body.notes, *time_notes(source, Head(), body), *case_notes(body)]
    if places and min(places.values()) > 0:
        notes.append(Note("unused cell", "x0 is unused but is the cell that leaves; if x1 leaves, count from x0"))
    feedback = with_modulus(written(body.syntax, lambda name: f"x{places[name]}"), states)
    circuit = Circuit([meaning(body.syntax, places.__getitem__, states)])
    return Parsed(RegisterMap(statement.text, feedback, states, circuit, length, _undoing), tuple(notes))


def _undoing(register: RegisterMap, n: int) -> Map | None:
    """With two states the feedback is x0 + g(the rest), so the same formula gives x0 back from the new cell."""
    if register.states > 2 or n > equations.MAX_EQUATIONS:
        return None
    first = re.sub(r"x([0-9]+)", lambda cell: f"x{(int(cell[1]) - 1) % n}", register.written)
    return equations.map_of_text(equations.write([first, *(f"x{cell}" for cell in range(n - 1))]), 2)


def _places(head: Head, names: set[Name]) -> tuple[dict[Name, int], int | None]:
    """The place of each name, and the register's length if the head tells it, as `s[t+4] =` and `f(a, b, c) =` do."""
    if len(head.arguments) > 1:
        if not names <= set(head.arguments):
            raise InputError("the feedback uses a cell that its head does not list; add it there")
        return {name: head.arguments.index(name) for name in names}, len(head.arguments)
    rows = {(name.letter, name.counter) for name in names}
    if len(rows) > 1 or any(name.style == "letter" for name in names):
        raise InputError(f"a register's feedback reads one row; {_USAGE}")
    letter, counter = rows.pop() if rows else ("", "")
    own = [index.number for index in head.indices if index.counter == counter and head.letter == letter]
    if len(own) > 1 or any(index.number for index in head.indices if index.counter not in ("", counter)):
        raise InputError("the head does not say which cell comes in; write s[t+4] =, or leave it out")
    # In s[t] = s[t-3] + s[t-4], the oldest term is the one that leaves.
    first = min([0, *(name.number for name in names)])
    if first and not own:
        raise InputError(f"the feedback has a negative index, and no head that names the new cell; {_USAGE}")
    places = {name: name.number - first for name in names}
    if own and max(places.values()) >= own[0] - first:
        raise InputError("the head's cell must come after every cell that the feedback reads; or leave the head out")
    return places, own[0] - first if own else None

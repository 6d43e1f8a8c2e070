"""A formula over the cells around one cell, which every cell follows."""

from __future__ import annotations

from collections.abc import Iterator

from carev_sat.circuits.circuit import Circuit
from carev_sat.model.maps.local_formula import LocalFormulaMap
from carev_sat.notation.formula import naming
from carev_sat.notation.formula.heads import Head
from carev_sat.notation.formula.parser import Body
from carev_sat.notation.formula.references import TIME, Name
from carev_sat.notation.formula.statements import Statement
from carev_sat.notation.formula.syntax import meaning, written
from carev_sat.notation.formula.tokens import Source
from carev_sat.notation.formula.writing import cell_text, with_modulus
from carev_sat.notation.values import Given, Note, Parsed
from carev_sat.runtime.errors import InputError, quoted


def read(source: Source, statement: Statement, head: Head, body: Body, states: int, given: Given) -> Parsed:
    names = list(dict.fromkeys(each.name for each in body.references))
    is_one_letter = len(names) == 1 and names[0].style == "letter" and len(head.arguments) < 2
    if statement.update:
        mend = "give --as code" if is_one_letter else "write the new row as y[i] = x[i] ^ ..."
        raise source.error(statement.update, f"updates in place, and a rule's cells all change at once; {mend}")
    if is_one_letter and given.states is None and statement.modulus is None:
        _refuse_arithmetic_on_a_word(source, body)
    own = _own_offset(head, names)
    from_own_cell = [name._replace(number=name.number - own) if name.counter else name for name in names]
    window = naming.window_of(from_own_cell, head.arguments if len(head.arguments) > 1 else [], given)
    offsets = dict(zip(names, window.offsets, strict=True))
    notes = [
        *(_polynomial_notes(body, states) if is_one_letter else ()),
        *body.notes,
        *window.notes,
        *_head_notes(head, offsets, own, given),
        *time_notes(source, head, body),
        *ring_notes(source, body, given),
        *case_notes(body),
    ]
    text = written(body.syntax, lambda name: cell_text(offsets[name]))
    # A zero term keeps a constant from being taken for a rule's number.
    text = with_modulus(text if names else f"0*x[i] + ({text})", states)
    circuit = Circuit([meaning(body.syntax, offsets.__getitem__, states)])
    return Parsed(LocalFormulaMap(statement.text, text, states, circuit, window.width, window.left), tuple(notes))


def _refuse_arithmetic_on_a_word(source: Source, body: Body) -> None:
    """Nobody squares one bit, doubles it or masks it with 255. So x is a word, or the variable of a polynomial."""
    signs = [token for token in body.operators if token.kind in ("**", "&", "|", "*")]
    constants = [token for token in body.constants if int(token.text) > 1]
    for token in (*constants, *signs, *(each.token for each in body.references[1:])):
        raise source.error(
            token,
            "makes no sense for one cell of two states; give --as code for a word of n bits, --as polynomial for a "
            "linear rule, or --states for one cell",
        )


def _polynomial_notes(body: Body, states: int) -> Iterator[Note]:
    is_plain_bit = states == 2 and not body.constants and all(token.kind == "~" for token in body.operators)
    if body.references[0].name.letter == "x" and not is_plain_bit:
        yield Note(
            "one cell",
            "x was read as one cell; give --as polynomial if x^k stands for cell i-k, or --as code if x is a word",
        )


def _own_offset(head: Head, names: list[Name]) -> int:
    """The k of a head such as `y[i+k]`. Any other number in the head's indices must be a step in time."""
    counter = next((name.counter for name in names if name.counter), None)
    own = [index for index in head.indices if index.counter == counter]
    others = [index for index in head.indices if index.counter not in (counter, "", TIME) and index.number]
    if len(own) > 1 or (counter and any(index.number != 1 or not own for index in others)):
        raise InputError(f"the head does not say which cell it gives; count it as the right side does, as y[{counter}]")
    if any(not index.counter and index.number > 1 for index in head.raised):
        raise InputError("the head has a power, which is not covered; write y[i] = or f(a, b, c) =")
    return own[0].number if own else 0


def _head_notes(head: Head, offsets: dict[Name, int], own: int, given: Given) -> Iterator[Note]:
    """Where the head names another cell than the one that the rule updates."""
    letters = {name.letter for name in offsets}
    counters = {name.counter for name in offsets if name.counter}
    if own and head.letter in letters and head.time in (None, own):
        yield Note("head", f"the head was read as the next state of cell i{own:+}, and not as a recurrence in time")
    if any(index.number and index.counter not in ("", TIME) for index in head.indices) and not counters:
        yield Note("head", "the offset in the head moves no cell; write the cells as offsets too, as x[i+1]")
    if given.left is not None or head.letter is None or counters or head.arguments:
        return
    numbers = [index.number for index in head.indices if not index.counter]
    for name, offset in offsets.items():
        if name.style == "letter":
            place = offset if name.letter == head.letter else 0
        else:
            place = offset - name.number + numbers[0] if numbers else 0
        if place:
            yield Note(
                "head",
                f"the head names the cell at i{place:+}, but the rule was read as updating cell i; "
                "give --left to say which cell is updated, or write offsets, as in y[i] = x[i] + x[i+1]",
            )
            return


def time_notes(source: Source, head: Head, body: Body) -> Iterator[Note]:
    """All cells must be read at one time, which is one step before the head's."""
    timed = [each for each in body.references if each.time is not None]
    time = timed[0].time if timed else None
    for each in body.references:
        if (each.time or 0) != (time or 0):
            raise source.error(each.token, "is read at another time than the rest; a rule reads the present row alone")
    is_time_the_place = any(each.name.counter == TIME for each in body.references)
    if head.time is None or is_time_the_place:
        return
    steps = head.time - (time or 0)
    if steps not in (0, 1):
        raise InputError(f"the head is {steps} steps after the cells that it reads; a rule gives the next row")
    if steps == 0 and timed:
        yield Note("time", "the head has the time of the cells that it reads, and was read as one step later")


def ring_notes(source: Source, body: Body, given: Given) -> Iterator[Note]:
    """An index such as `(i+1)%5` says that the cells form a ring, and perhaps of what size."""
    wrapped = [each for each in body.references if each.ring]
    sizes = {each.ring for each in wrapped}
    if len(sizes) > 1:
        other = next(each for each in wrapped if each.ring != wrapped[0].ring)
        raise source.error(other.token, "wraps at another size than the cell before it; write one size, or none")
    for size in filter(None, sizes):
        if given.is_open:
            yield Note("ring", f"the indices wrap at {quoted(size)}, but were read as offsets under --boundary")
        elif size.isdecimal() and int(size) != given.n:
            yield Note("ring", f"the indices wrap at {size}, but were read as offsets on a ring of any size")


def case_notes(body: Body) -> Iterator[Note]:
    spellings = {each.token.text for each in body.references}
    for letter in sorted(letter for letter in spellings if letter.islower() and letter.upper() in spellings):
        yield Note("case", f"{letter} and {letter.upper()} were read as one name")

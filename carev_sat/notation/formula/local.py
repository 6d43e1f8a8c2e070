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
from carev_sat.runtime.messages import Text, option

_AS_CODE = option("--as", "code")
_AS_POLYNOMIAL = option("--as", "polynomial")


def read(source: Source, statement: Statement, head: Head, body: Body, states: int, given: Given) -> Parsed:
    names = list(dict.fromkeys(each.name for each in body.references))
    # One argument, as in f(x), says nothing about the window.
    arguments = head.arguments if len(head.arguments) > 1 else []
    is_one_letter = len(names) == 1 and names[0].style == "letter" and not arguments
    if statement.update:
        mend: Text = "write the new row as y[i] = x[i] ^ ..."
        if is_one_letter:
            mend = "give " + _AS_CODE
        raise source.error(statement.update, "updates in place, and a rule's cells all change at once", mend)
    notes: list[Note] = []
    if is_one_letter:
        if given.states is None and statement.modulus is None:
            _refuse_arithmetic_on_a_word(source, body)
        notes += _polynomial_notes(body, states)
    own = _own_offset(head, names)
    window = naming.window_of([_seen_from(own, name) for name in names], arguments, given)
    notes += [
        *body.notes,
        *window.notes,
        *_head_notes(head, dict(zip(names, window.offsets, strict=True)), own, given),
        *time_notes(source, head, body),
        *ring_notes(source, body, given),
        *case_notes(body),
    ]
    offsets = {name.label: offset for name, offset in zip(names, window.offsets, strict=True)}
    text = written(body.syntax, lambda label: cell_text(offsets[label]))
    if not names:
        # A zero term keeps a constant from being taken for a rule's number.
        text = f"0*x[i] + ({text})"
    circuit = Circuit([meaning(body.syntax, offsets, states)])
    formula = LocalFormulaMap(statement.text, with_modulus(text, states), states, circuit, window.width, window.left)
    return Parsed(formula, tuple(notes))


def _seen_from(own: int, name: Name) -> Name:
    """The name that a cell has if the head's cell, i + `own`, is called i."""
    if name.counter:
        return name._replace(number=name.number - own)
    return name


def _refuse_arithmetic_on_a_word(source: Source, body: Body) -> None:
    """Nobody squares one bit, doubles it or masks it with 255. So x is a word, or the variable of a polynomial."""
    constants = [token for token in body.constants if int(token.text) > 1]
    signs = [token for token in body.operators if token.kind in ("**", "&", "|", "*")]
    repeats = [each.token for each in body.references[1:]]
    telling = constants + signs + repeats
    if telling:
        as_a_word = _AS_CODE + " for a word of n bits"
        as_a_rule = _AS_POLYNOMIAL + " for a linear rule"
        mend = "give " + as_a_word + ", " + as_a_rule + ", or " + option("--states") + " for one cell"
        raise source.error(telling[0], "makes no sense for one cell of two states", mend)


def _polynomial_notes(body: Body, states: int) -> Iterator[Note]:
    is_plain_bit = states == 2 and not body.constants and all(token.kind == "~" for token in body.operators)
    if body.references[0].name.letter == "x" and not is_plain_bit:
        mend = "give " + _AS_POLYNOMIAL + " if x^k stands for cell i-k, or " + _AS_CODE + " if x is a word"
        yield Note("one cell", "x was read as one cell; " + mend)


def _own_offset(head: Head, names: list[Name]) -> int:
    """The k of a head such as `y[i+k]`. Any other number in the head's indices must be a step in time."""
    counter = next((name.counter for name in names if name.counter), None)
    own = [index for index in head.indices if index.counter == counter]
    others = [index for index in head.indices if index.counter not in (counter, "", TIME) and index.number]
    if len(own) > 1 or (counter and any(index.number != 1 or not own for index in others)):
        mend = f"count it as the right side does, as y[{counter}]"
        raise InputError("the head does not say which cell it gives", mend=mend)
    if any(not index.counter and index.number > 1 for index in head.raised):
        raise InputError("the head has a power, which is not covered", mend="write y[i] = or f(a, b, c) =")
    return own[0].number if own else 0


def _head_notes(head: Head, offsets: dict[Name, int], own: int, given: Given) -> Iterator[Note]:
    """The notes on a head that names another cell than the one that the rule updates."""
    letters = {name.letter for name in offsets}
    counters = {name.counter for name in offsets if name.counter}
    if own and head.letter in letters and head.time in (None, own):
        yield Note("head", f"the head was read as the next state of cell i{own:+}, and not as a recurrence in time")
    if any(index.number and index.counter not in ("", TIME) for index in head.indices) and not counters:
        yield Note("head", "the offset in the head moves no cell; write the cells as offsets too, as x[i+1]")
    if given.left is not None or head.letter is None or counters or head.arguments:
        return
    offset = _offset_that_the_head_names(head, offsets)
    if offset != 0:
        reading = f"the head names the cell at i{offset:+}, but the rule was read as updating cell i"
        mend = option("--left") + " to say which cell is updated, or write offsets, as in y[i] = x[i] + x[i+1]"
        yield Note("head", f"{reading}; give " + mend)


def _offset_that_the_head_names(head: Head, offsets: dict[Name, int]) -> int:
    """The offset of x in `x = x + y + z`, or of x0 in `y0 = x0 + x1 + x2`. It is 0 if the head names no such cell."""
    numbers = [index.number for index in head.indices if not index.counter]
    for name, offset in offsets.items():
        named = 0
        if name.style == "letter" and name.letter == head.letter:
            named = offset
        elif name.style != "letter" and numbers:
            named = offset - name.number + numbers[0]
        if named != 0:
            return named
    return 0


def time_notes(source: Source, head: Head, body: Body) -> Iterator[Note]:
    """All cells must be read at one time, which is one step before the head's."""
    times = [each.time for each in body.references if each.time is not None]
    # A cell that has no time is read at t.
    time = times[0] if times else 0
    for each in body.references:
        if (each.time or 0) != time:
            raise source.error(
                each.token, "is read at another time than the rest", "a rule reads the present row alone"
            )
    is_time_the_place = any(each.name.counter == TIME for each in body.references)
    if head.time is None or is_time_the_place:
        return
    steps = head.time - time
    if steps not in (0, 1):
        raise InputError(f"the head is {steps} steps after the cells that it reads", mend="a rule gives the next row")
    if steps == 0 and times:
        yield Note("time", "the head has the time of the cells that it reads, and was read as one step later")


def ring_notes(source: Source, body: Body, given: Given) -> Iterator[Note]:
    """An index such as `(i+1)%5` says that the cells form a ring, and perhaps of what size."""
    wrapped = [each for each in body.references if each.ring]
    sizes = {each.ring for each in wrapped}
    if len(sizes) > 1:
        other = next(each for each in wrapped if each.ring != wrapped[0].ring)
        raise source.error(other.token, "wraps at another size than the cell before it", "write one size, or none")
    for size in filter(None, sizes):
        if given.is_open:
            yield Note(
                "ring", f"the indices wrap at {quoted(size)}, but were read as offsets under " + option("--boundary")
            )
        elif size.isdecimal() and int(size) != given.n:
            yield Note("ring", f"the indices wrap at {size}, but were read as offsets on a ring of any size")


def case_notes(body: Body) -> Iterator[Note]:
    spellings = {each.token.text for each in body.references}
    for letter in sorted(letter for letter in spellings if letter.islower() and letter.upper() in spellings):
        yield Note("case", f"{letter} and {letter.upper()} were read as one name")

"""A formula that rotates or shifts one word of n bits, and joins the results bit by bit."""

from __future__ import annotations

import re

from carev_sat.circuits.circuit import Circuit
from carev_sat.model.maps.local_formula import LocalFormulaMap
from carev_sat.model.maps.word import WordMap
from carev_sat.notation.formula import naming
from carev_sat.notation.formula.heads import Head
from carev_sat.notation.formula.local import case_notes, time_notes
from carev_sat.notation.formula.parser import Body
from carev_sat.notation.formula.references import TIME, Name
from carev_sat.notation.formula.statements import Statement
from carev_sat.notation.formula.syntax import Chain, Operator, Syntax, Variable, word_meaning, written
from carev_sat.notation.formula.tokens import Source
from carev_sat.notation.values import Given, Note, Parsed
from carev_sat.runtime.errors import InputError

_UPDATES: dict[str, Operator] = {"^": "^", "⊕": "^", "&": "&", "∧": "&", "|": "|", "∨": "|"}
_ARITHMETIC = (
    "may be arithmetic on the whole word, or a constant of many bits; give --as code, "
    "as a word formula has only ~, &, | and ^"
)
_UNSIGNED_TYPE = re.compile(r"(?:uint|u)([0-9]{1,4})(?:_t)?")
_OTHER_TYPE = re.compile(r"(int|i)[0-9]+(_t)?|int|long|short|char|byte|signed|isize")


def read(source: Source, statement: Statement, head: Head, body: Body, given: Given) -> Parsed:
    word = _the_word(head, body)
    _refuse_arithmetic(source, body)
    _check_declared_type(head, given)
    syntax = _with_update(source, statement, head, word, body.syntax)
    text, (node, taps) = written(syntax, lambda _: "x"), word_meaning(syntax)
    notes = [*body.notes, *time_notes(source, head, body), *case_notes(body)]
    if any(token.text == "||" for token in body.operators):
        notes.append(Note("or", "|| was read as OR bit by bit, and neither as C's test nor as joining two words"))
    longest = max(body.moves, key=lambda each: each.amount)
    if given.n is not None and longest.amount > given.n:
        effect = f"turns by {longest.amount % given.n}" if longest.move.startswith("rot") else "leaves only zeros"
        notes.append(Note("amount", f"on {given.n} bits, {longest.move} by {longest.amount} {effect}"))
    rotation = max((each.move for each in body.moves if each.move.startswith("rot")), default=None)
    if any(each.move.startswith("sh") for each in body.moves):
        if given.width is not None or given.left is not None:
            raise InputError("a word formula with shifts has no --width or --left; leave them out")
        return Parsed(WordMap(statement.text, text, 2, Circuit([node]), taps, rotation=rotation), tuple(notes))
    # Rotations alone make an ordinary rule on a ring.
    offsets = [sum(move.offset for move in tap.moves) for tap in taps]
    window, circuit = naming.around_own_cell(offsets, given), Circuit([node]).renumbered(offsets.__getitem__)
    formula = LocalFormulaMap(statement.text, text, 2, circuit, window.width, window.left, rotation=rotation)
    return Parsed(formula, tuple(notes))


def _the_word(head: Head, body: Body) -> Name:
    names = {each.name for each in body.references}
    if len(names) != 1 or (word := names.pop()).style != "letter":
        raise InputError(
            "a formula with rotations or shifts reads one word, and no single cells; call the word x, "
            "or for several words give --as code"
        )
    if head.arguments and head.arguments != [word]:
        raise InputError(f"the formula reads the word {word.letter} alone, so its head must list just that")
    if any(index.number not in (0, 1) and index.counter not in ("", TIME) for index in head.indices):
        raise InputError("the head has an offset, but a word formula gives the whole word; leave it out")
    return word


def _refuse_arithmetic(source: Source, body: Body) -> None:
    """Zero is the one constant that means the same as a bit and as a word."""
    signs = [token for token in body.operators if token.kind in ("+", "-", "*", "**")]
    constants = [token for token in body.constants if int(token.text)]
    if found := signs + constants:
        raise source.error(min(found, key=lambda token: token.start), _ARITHMETIC)


def _check_declared_type(head: Head, given: Given) -> None:
    """In `uint32_t y = ...` the type sets the size, and a signed one would change what `>>` does."""
    for type_name in head.words[:-1]:
        if _OTHER_TYPE.fullmatch(type_name) and "unsigned" not in head.words:
            raise InputError(f"the type {type_name} may be signed, which changes a shift; give --as code")
        if sized := _UNSIGNED_TYPE.fullmatch(type_name):
            given.confirm(f"the type {type_name}", n=int(sized[1]))


def _with_update(source: Source, statement: Statement, head: Head, word: Name, syntax: Syntax) -> Syntax:
    """`x ^= y` is `x = x ^ (y)`."""
    if statement.update is None:
        return syntax
    if statement.update.kind not in _UPDATES:
        raise source.error(statement.update, _ARITHMETIC)
    if head != Head([word.letter]):
        raise source.error(statement.update, f"updates another word than {word.letter}; give --as code")
    return Chain(_UPDATES[statement.update.kind], [Variable(word), syntax])

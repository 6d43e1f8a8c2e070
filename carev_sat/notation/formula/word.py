"""A formula that rotates or shifts one word of n bits, and joins the results bit by bit."""

from __future__ import annotations

import re
from collections.abc import Iterator

from carev_sat.circuits.circuit import Circuit
from carev_sat.model.maps.local_formula import LocalFormulaMap
from carev_sat.model.maps.word import WordMap
from carev_sat.notation.expressions.syntax import Chain, Expression, Place
from carev_sat.notation.expressions.tokens import Token
from carev_sat.notation.formula import naming
from carev_sat.notation.formula.heads import Head
from carev_sat.notation.formula.local import case_notes, time_notes
from carev_sat.notation.formula.parser import Body
from carev_sat.notation.formula.references import TIME, Name
from carev_sat.notation.formula.statements import Statement
from carev_sat.notation.formula.syntax import word_meaning, written
from carev_sat.notation.formula.tokens import Source
from carev_sat.notation.values import Given, Note, Parsed
from carev_sat.runtime.errors import InputError, Kind
from carev_sat.runtime.messages import option

_UPDATES = {"^": "^", "⊕": "^", "&": "&", "∧": "&", "|": "|", "∨": "|"}
_UNSIGNED_TYPE = re.compile(r"(?:uint|u)([0-9]{1,4})(?:_t)?")
_OTHER_TYPE = re.compile(r"(int|i)[0-9]+(_t)?|int|long|short|char|byte|signed|isize")
_AS_CODE = option("--as", "code")


def read(source: Source, statement: Statement, head: Head, body: Body, given: Given) -> Parsed:
    word = _the_word(head, body)
    _refuse_arithmetic(source, body)
    _check_declared_type(head, given)
    syntax = _with_update(source, statement, head, word, body.syntax)
    text = written(syntax, lambda _: "x")
    node, taps = word_meaning(syntax)
    notes = (*body.notes, *time_notes(source, head, body), *case_notes(body), *_word_notes(body, given))
    motions = [each.motion for each in body.moves]
    rotation = max((motion.name for motion in motions if motion.wraps), default=None)
    if not all(motion.wraps for motion in motions):
        naming.refuse_a_window(given, "a word formula with shifts has")
        return Parsed(WordMap(statement.text, text, 2, Circuit([node]), taps, rotation=rotation), notes)
    # Rotations alone make an ordinary rule on a ring.
    offsets = [tap.offset for tap in taps]
    window = naming.around_own_cell(offsets, given)
    circuit = Circuit([node]).renumbered(offsets.__getitem__)
    formula = LocalFormulaMap(statement.text, text, 2, circuit, window.width, window.left, rotation=rotation)
    return Parsed(formula, notes)


def _word_notes(body: Body, given: Given) -> Iterator[Note]:
    if any(token.text == "||" for token in body.operators):
        yield Note("or", "|| was read as OR bit by bit, and neither as C's test nor as joining two words")
    motion, amount = max(body.moves, key=lambda each: each.amount)
    if given.n is not None and amount > given.n:
        effect = f"turns by {amount % given.n}" if motion.wraps else "leaves only zeros"
        yield Note("amount", f"on {given.n} bits, {motion.name} by {amount} {effect}")


def _the_word(head: Head, body: Body) -> Name:
    """The one name that the formula reads."""
    names = [*{each.name for each in body.references}]
    if len(names) != 1 or names[0].style != "letter":
        raise InputError(
            "a formula with rotations or shifts reads one word, and no single cells",
            mend="call the word x, or for several words give " + _AS_CODE,
        )
    (word,) = names
    if head.arguments and head.arguments != [word]:
        raise InputError(f"the formula reads the word {word.letter} alone, so its head must list just that")
    if any(index.number not in (0, 1) and index.counter not in ("", TIME) for index in head.indices):
        raise InputError("the head has an offset, but a word formula gives the whole word", mend="leave it out")
    return word


def _refuse_arithmetic(source: Source, body: Body) -> None:
    """Zero is the one constant that means the same as a bit and as a word."""
    signs = [token for token in body.operators if token.kind in ("+", "-", "*", "**")]
    constants = [token for token in body.constants if int(token.text) != 0]
    if signs or constants:
        raise _arithmetic_error(source, min(signs + constants, key=lambda token: token.start))


def _arithmetic_error(source: Source, token: Token) -> InputError:
    complaint = "may be arithmetic on the whole word, or a constant of many bits"
    mend = "give " + _AS_CODE + ", as a word formula has only ~, &, | and ^"
    return source.error(token, complaint, mend, Kind.ARITHMETIC_ON_A_WORD)


def _check_declared_type(head: Head, given: Given) -> None:
    """In `uint32_t y = ...` the type sets the size, and a signed one would change what `>>` does."""
    for type_name in head.words[:-1]:
        if _OTHER_TYPE.fullmatch(type_name) and "unsigned" not in head.words:
            raise InputError(f"the type {type_name} may be signed, which changes a shift", mend="give " + _AS_CODE)
        if sized := _UNSIGNED_TYPE.fullmatch(type_name):
            given.confirm(f"the type {type_name}", n=int(sized[1]))


def _with_update(source: Source, statement: Statement, head: Head, word: Name, syntax: Expression) -> Expression:
    """The tree of `x ^ (y)` for the statement `x ^= y`."""
    update = statement.update
    if update is None:
        return syntax
    if update.kind not in _UPDATES:
        raise _arithmetic_error(source, update)
    if head != Head([word.letter]):
        raise source.error(update, f"updates another word than {word.letter}", "give " + _AS_CODE)
    return Chain(Place(word.label), [(_UPDATES[update.kind], syntax)])

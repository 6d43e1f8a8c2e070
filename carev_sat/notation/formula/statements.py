"""The outer grammar of a formula or a list of equations.

    text      = statement, { (";" | line break), statement }
    statement = [head, [operator], "="], body, [modulus]
    modulus   = "mod" number | "(" "mod" number ")" | "%" number

Every token goes into one of these parts. `heads.py` and `parser.py` each refuse what they cannot place in theirs.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from carev_sat.notation.expressions.tokens import Token, change_of_depth
from carev_sat.notation.formula.tokens import FormulaCursor, Source, without_line_breaks
from carev_sat.notation.text.digits import unquoted
from carev_sat.notation.values import Given, Note
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_MODULUS, whole_number
from carev_sat.runtime.messages import Text, option

_INFIX = frozenset(["+", "-", "*", "**", "^", "⊕", "&", "∧", "and", "|", "∨", "or", "<<", ">>", "<<<", "⋙", ">>>"])
# A line that ends or starts with one of these is no statement of its own.
_NEEDS_MORE = _INFIX | {"=", "~", "not", "mod", "%"}
_NEEDS_A_START = _INFIX | {"=", "mod", "%"}
_NAME_EACH_CELL = "start each equation with its cell, as in y0 ="


class Statement(NamedTuple):
    """`head` is None with no `=`. `update` is the operator of an assignment such as `^=`.

    `body` keeps its line breaks, since two terms side by side are a product only on one line.
    """

    text: str
    first: Token
    head: list[Token] | None
    update: Token | None
    body: list[Token]
    modulus: int | None


def statements_of(source: Source, one_a_line: bool, notes: list[Note]) -> list[Statement]:
    """With `one_a_line`, each line that has no head is meant as the equation of one cell."""
    pieces = list(_pieces(source, one_a_line, notes))
    stops = [piece[0].start for piece in pieces[1:]] + [len(source.text)]
    statements = []
    in_quotes = False
    for piece, stop in zip(pieces, stops, strict=False):
        tokens, in_quotes = _without_quotes(piece, in_quotes)
        if tokens:
            as_written = source.text[piece[0].start : stop].replace("\\\\", " ")
            text = " ".join(unquoted(as_written).split())
            statements.append(_statement(source, text, tokens))
    return statements


def states_of(statements: list[Statement], given: Given) -> int:
    """The one modulus that the text and the options agree on."""
    stated = sorted({statement.modulus for statement in statements if statement.modulus is not None})
    if len(stated) > 1:
        cause = f"one equation is mod {stated[0]} and another mod {stated[1]}"
        raise InputError(cause, mend="all cells have the same states")
    if stated:
        given.confirm("the formula", states=stated[0])
    states = whole_number(stated[0] if stated else given.usual_states, "states", 2)
    if states > MAX_MODULUS:
        raise InputError("the number of states is past the limit of 2^64 on a modulus")
    return states


def _pieces(source: Source, one_a_line: bool, notes: list[Note]) -> Iterator[list[Token]]:
    """The tokens of each statement."""
    piece = _Piece()
    line_break: Token | None = None
    for token in source.tokens:
        if token.kind == "newline":
            line_break = token
            continue
        if piece.tokens and line_break:
            if _continues(source, piece, token, one_a_line, notes):
                piece.tokens.append(line_break)
            else:
                yield piece.tokens
                piece = _Piece()
        line_break = None
        if token.kind == ";" and piece.depth <= 0:
            if piece.tokens:
                yield piece.tokens
            piece = _Piece()
            continue
        piece.tokens.append(token)
        piece.depth += change_of_depth(token)
        if token.kind == "=":
            piece.has_head = True
    if piece.tokens:
        yield piece.tokens


class _Piece:
    """A statement as far as it has been met. `depth` counts its open brackets."""

    def __init__(self) -> None:
        self.tokens: list[Token] = []
        self.depth = 0
        self.has_head = False


def _continues(source: Source, above: _Piece, first: Token, one_a_line: bool, notes: list[Note]) -> bool:
    """Whether the line that starts with `first` goes on from the piece above it."""
    last = above.tokens[-1]
    if above.depth > 0 or last.kind in _NEEDS_MORE:
        return True
    if last.kind in (",", "quote") or first.kind not in _NEEDS_A_START:
        return False
    if above.has_head or first.kind in ("=", "mod", "%"):
        return True
    # With no head to show where a statement starts, a leading minus may also start a new one.
    if first.kind == "-":
        notes.append(_leading_minus_note(source.line(first), one_a_line))
    elif one_a_line:
        raise source.error(first, "may continue the line above", _NAME_EACH_CELL)
    return not one_a_line


def _leading_minus_note(line: int, one_a_line: bool) -> Note:
    reading: Text
    if one_a_line:
        reading = f"as a cell of its own; {_NAME_EACH_CELL}"
    else:
        reading = "as more of the line above; for a rule a line give " + option("--file")
    return Note("lines", f"line {line} starts with a minus, and was read " + reading)


def _without_quotes(piece: list[Token], in_quotes: bool) -> tuple[list[Token], bool]:
    """The piece without what source code and LaTeX put around a statement, and whether a quote is still open.

    A closing quote needs an opening one, or else the prime of `x + y'` would vanish.
    """
    start, stop = 0, len(piece)
    open_quotes = 1 if in_quotes else 0
    while start < stop and piece[start].kind in ("quote", "$"):
        if piece[start].kind == "quote":
            open_quotes += 1
        start += 1
    if start == stop:
        # A quote alone, as after the semicolon of 'x + y;', closes one that is open.
        return [], in_quotes != any(token.kind == "quote" for token in piece)
    while start < stop:
        last = piece[stop - 1]
        if last.kind == "quote" and open_quotes > 0:
            open_quotes -= 1
        elif last.kind not in (",", "$"):
            break
        stop -= 1
    # Within a statement, a $ parts two terms as a line break does.
    tokens = [token._replace(kind="newline") if token.kind == "$" else token for token in piece[start:stop]]
    return tokens, open_quotes > 0


def _statement(source: Source, text: str, tokens: list[Token]) -> Statement:
    equals = [index for index, token in enumerate(tokens) if token.kind == "="]
    if len(equals) > 1:
        raise source.error(tokens[equals[1]], "is a second = in one statement", "put a semicolon between equations")
    head = None
    update = None
    body = tokens
    if equals:
        (at,) = equals
        head = without_line_breaks(tokens[:at])
        body = tokens[at + 1 :]
        # The + of x^+ = ... is a superscript.
        is_raised = len(head) > 2 and head[-2].kind == "^" and not tokens[at].glued
        if head and head[-1].kind in _INFIX and not is_raised:
            update = head.pop()
    body, modulus = _without_modulus(source, body)
    return Statement(text, tokens[0], head, update, body, modulus)


def _without_modulus(source: Source, body: list[Token]) -> tuple[list[Token], int | None]:
    """The tokens before the modulus, and its value. With no modulus, that is all of them and None."""
    depth = 0
    for index, token in enumerate(body):
        if depth == 1 and token.kind == "mod" and body[index - 1].kind == "(":
            return body[: index - 1], _modulus(source, body[index:], in_own_bracket=True)
        if depth == 0 and token.kind in ("mod", "%"):
            if token.kind == "%" and not _is_one_term(body[:index]):
                mend = "put the whole formula in brackets, or give " + option("--states")
                raise InputError("% binds to the last term alone", mend=mend)
            return body[:index], _modulus(source, body[index:], in_own_bracket=False)
        depth += change_of_depth(token)
    # Release 0.2.0 wrote "(-x0+x1 mod 101)" in CSV, to keep a spreadsheet from running it.
    if len(body) > 4 and body[0].kind == "(" and body[-3].kind == "mod" and _is_one_term(body):
        return _without_modulus(source, body[1:-1])
    return body, None


def _modulus(source: Source, tokens: list[Token], in_own_bracket: bool) -> int:
    """The value of `mod 7` or `mod 2^32`. The tokens run from the `mod` to the end of the statement."""
    sign, *rest = without_line_breaks(tokens)
    # If nothing follows the sign, an error points at the sign itself.
    cursor = FormulaCursor(source, rest or [sign._replace(kind="end")])
    wanted = "a whole number as the modulus"
    in_braces = cursor.accept("{")
    modulus = int(cursor.expect("number", wanted).text)
    if cursor.kind == "**" or (cursor.is_glued("^") and cursor.peek(1).glued):
        cursor.pop()
        raised_in_braces = cursor.accept("{")
        exponent = int(cursor.expect("number", wanted).text)
        # Any larger exponent passes the limit on a modulus too.
        modulus **= min(exponent, MAX_MODULUS.bit_length())
        if raised_in_braces:
            cursor.expect("}", "a closing brace")
    if in_braces:
        cursor.expect("}", "a closing bracket")
    if in_own_bracket:
        cursor.expect(")", "a closing bracket")
    cursor.expect("end", "the end, since a modulus closes the whole formula,")
    return modulus


def _is_one_term(tokens: list[Token]) -> bool:
    """Whether the tokens are one bracket, one number, or one cell with its index."""
    depth = 0
    # The kinds of the tokens that are in no bracket.
    outside = []
    for token in without_line_breaks(tokens):
        if depth == 0:
            outside.append(token.kind)
        depth += change_of_depth(token)
    is_one_cell = outside[:1] == ["letter"] and set(outside[1:]) <= {"number", "_", "[", "{"}
    return len(outside) == 1 or is_one_cell

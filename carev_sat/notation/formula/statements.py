"""The outer grammar of a formula or a list of equations.

    text      = statement, { (";" | line break), statement }
    statement = [head, [operator], "="], body, [modulus]
    modulus   = "mod" number | "(" "mod" number ")" | "%" number

Every token goes into one of these parts. `heads.py` and `parser.py` each refuse what they cannot place in theirs.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from carev_sat.notation.formula.tokens import CLOSERS, Cursor, Source, Token
from carev_sat.notation.text.digits import unquoted
from carev_sat.notation.values import Given, Note
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_MODULUS, whole_number

_INFIX = frozenset(["+", "-", "*", "**", "^", "⊕", "&", "∧", "and", "|", "∨", "or", "<<", ">>", "<<<", "⋙", ">>>"])
# A line that ends or starts with one of these is no statement of its own.
_NEEDS_MORE = _INFIX | {"=", "~", "not", "mod", "%"}
_NEEDS_A_START = _INFIX | {"=", "mod", "%"}
_CLOSING = frozenset(CLOSERS.values())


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
    statements, in_quotes = [], False
    for piece, stop in zip(pieces, stops, strict=False):
        tokens, in_quotes = _without_quotes(source, piece, in_quotes)
        if tokens:
            text = " ".join(unquoted(source.text[piece[0].start : stop].replace("\\\\", " ")).split())
            statements.append(_statement(source, text, tokens))
    return statements


def states_of(statements: list[Statement], given: Given) -> int:
    """The one modulus that the text and the options agree on."""
    stated = sorted({statement.modulus for statement in statements if statement.modulus is not None})
    if len(stated) > 1:
        raise InputError(f"one equation is mod {stated[0]} and another mod {stated[1]}; all cells have the same states")
    if stated:
        given.confirm("the formula", states=stated[0])
    states = whole_number(stated[0] if stated else given.usual_states, "states", 2)
    if states > MAX_MODULUS:
        raise InputError("the number of states is past the limit of 2^64 on a modulus")
    return states


def _pieces(source: Source, one_a_line: bool, notes: list[Note]) -> Iterator[list[Token]]:
    """The tokens of each statement."""
    piece: list[Token] = []
    line_break: Token | None = None
    depth, has_head = 0, False
    for token in source.tokens:
        if token.kind == "newline":
            line_break = token
            continue
        if piece and line_break:
            if depth > 0 or _continues(source, piece[-1], token, has_head, one_a_line, notes):
                piece.append(line_break)
            else:
                yield piece
                piece, depth, has_head = [], 0, False
        line_break = None
        if token.kind == ";" and depth <= 0:
            yield from [piece] if piece else []
            piece, depth, has_head = [], 0, False
            continue
        piece.append(token)
        depth += (token.kind in CLOSERS) - (token.kind in _CLOSING)
        has_head = has_head or token.kind == "="
    yield from [piece] if piece else []


def _continues(source: Source, last: Token, first: Token, has_head: bool, one_a_line: bool, notes: list[Note]) -> bool:
    """Whether the line that starts with `first` goes on from the one that ends with `last`."""
    if last.kind in _NEEDS_MORE:
        return True
    if last.kind in (",", "quote") or first.kind not in _NEEDS_A_START:
        return False
    if has_head or first.kind in ("=", "mod", "%"):
        return True
    # With no head to show where a statement starts, a leading minus may also start a new one.
    if first.kind == "-":
        reading = "as a cell of its own" if one_a_line else "as more of the line above"
        mend = "start each equation with its cell, as in y0 =" if one_a_line else "for a rule a line give --file"
        notes.append(Note("lines", f"line {source.line(first)} starts with a minus, and was read {reading}; {mend}"))
    elif one_a_line:
        raise source.error(first, "may continue the line above; start each equation with its cell, as in y0 =")
    return not one_a_line


def _without_quotes(source: Source, piece: list[Token], in_quotes: bool) -> tuple[list[Token], bool]:
    """Without what source code and LaTeX put around a statement. Also says whether a quote is still open.

    A closing quote needs an opening one, or else the prime of `x + y'` would vanish.
    """
    start, stop = 0, len(piece)
    open_quotes = int(in_quotes)
    while start < stop and piece[start].kind in ("quote", "$"):
        open_quotes += piece[start].kind == "quote"
        start += 1
    if start == stop:
        # A quote alone, as after the semicolon of 'x + y;', closes one that is open.
        return [], in_quotes != any(token.kind == "quote" for token in piece)
    while start < stop and (piece[stop - 1].kind in (",", "$") or (piece[stop - 1].kind == "quote" and open_quotes)):
        open_quotes -= piece[stop - 1].kind == "quote"
        stop -= 1
    # Within a statement, a $ parts two terms as a line break does.
    tokens = [token._replace(kind="newline") if token.kind == "$" else token for token in piece[start:stop]]
    return tokens, open_quotes > 0


def _statement(source: Source, text: str, tokens: list[Token]) -> Statement:
    signs = [index for index, token in enumerate(tokens) if token.kind == "="]
    if len(signs) > 1:
        raise source.error(tokens[signs[1]], "is a second = in one statement; put a semicolon between equations")
    head, update, body = None, None, tokens
    if signs:
        head, body = [token for token in tokens[: signs[0]] if token.kind != "newline"], tokens[signs[0] + 1 :]
        # The + of x^+ = ... is a superscript.
        is_raised = len(head) > 2 and head[-2].kind == "^" and not tokens[signs[0]].glued
        if head and head[-1].kind in _INFIX and not is_raised:
            update = head.pop()
    body, modulus = _without_modulus(source, body)
    return Statement(text, tokens[0], head, update, body, modulus)


def _without_modulus(source: Source, body: list[Token]) -> tuple[list[Token], int | None]:
    depth = 0
    for index, token in enumerate(body):
        in_own_bracket = depth == 1 and token.kind == "mod" and body[index - 1].kind == "("
        if in_own_bracket or (depth == 0 and token.kind in ("mod", "%")):
            start = index - in_own_bracket
            if token.kind == "%" and not _is_one_term(body[:start]):
                raise InputError("% binds to the last term alone; put the whole formula in brackets, or give --states")
            rest = [each for each in body[index + 1 :] if each.kind != "newline"]
            return body[:start], _modulus(Cursor(source, rest or [token._replace(kind="end")]), in_own_bracket)
        depth += (token.kind in CLOSERS) - (token.kind in _CLOSING)
    # Release 0.2.0 wrote "(-x0+x1 mod 101)" in CSV, to keep a spreadsheet from running it.
    if len(body) > 4 and body[0].kind == "(" and body[-3].kind == "mod" and _is_one_term(body):
        return _without_modulus(source, body[1:-1])
    return body, None


def _modulus(cursor: Cursor, in_own_bracket: bool) -> int:
    """A number or a power, as in `mod 2^32`, which must end the statement."""
    wanted = "a whole number as the modulus"
    braced = cursor.accept("{")
    modulus = int(cursor.expect("number", wanted).text)
    if (cursor.is_glued("^") and cursor.peek(1).glued and cursor.pop()) or cursor.accept("**"):
        raised_in_braces = cursor.accept("{")
        # Any larger exponent passes the limit on a modulus too.
        modulus **= min(int(cursor.expect("number", wanted).text), MAX_MODULUS.bit_length())
        if raised_in_braces:
            cursor.expect("}", "a closing brace")
    for closer in ["}"] * bool(braced) + [")"] * in_own_bracket:
        cursor.expect(closer, "a closing bracket")
    cursor.expect("end", "the end, since a modulus closes the whole formula,")
    return modulus


def _is_one_term(tokens: list[Token]) -> bool:
    """Whether the tokens are one bracket, one number, or one cell with its index."""
    depth, outside = 0, []
    for token in tokens:
        if depth == 0 and token.kind != "newline":
            outside.append(token.kind)
        depth += (token.kind in CLOSERS) - (token.kind in _CLOSING)
    return len(outside) == 1 or (outside[:1] == ["letter"] and set(outside[1:]) <= {"number", "_", "[", "{"})

"""The grammar of what stands before `=`, such as `y[i]`, `x_i^{t+1}`, `f(l, c, r)` or `\\Sigma_0(x)`.

    head = { word }, { index | arguments | superscript | prime }

Its words only name the result. Its indices and arguments can change the map, so the reader must account for each.
"""

from __future__ import annotations

from dataclasses import dataclass, field

from carev_sat.notation.expressions.tokens import CLOSERS, Token
from carev_sat.notation.formula.references import TIME, Index, Name, group, reference
from carev_sat.notation.formula.tokens import FormulaCursor, Source
from carev_sat.runtime.errors import InputError, Kind, quoted


@dataclass
class Head:
    """`raised` has the superscripts that are a number or a count, which `indices` leaves out."""

    words: list[str] = field(default_factory=list)
    indices: list[Index] = field(default_factory=list)
    raised: list[Index] = field(default_factory=list)
    arguments: list[Name] = field(default_factory=list)

    @property
    def letter(self) -> str | None:
        """The name of the result, if that is one letter."""
        if self.words and len(self.words[-1]) == 1:
            return self.words[-1]
        return None

    @property
    def time(self) -> int | None:
        """The k of its time t + k, if it has one."""
        return next((index.number for index in self.indices + self.raised if index.counter == TIME), None)


def head_of(source: Source, tokens: list[Token] | None) -> Head:
    """A statement with no head gets an empty one."""
    head = Head()
    if not tokens:
        return head
    cursor = FormulaCursor(source, tokens)
    _take_words(cursor, head)
    while head.words and _took_a_suffix(cursor, head):
        pass
    if cursor.kind != "end":
        text = source.text[tokens[0].start : tokens[-1].start + len(tokens[-1].text)]
        raise InputError(
            f"cannot read {quoted(text)} before the = sign, at {source.place(cursor.token)}",
            mend="write f(a, b, c) =, y[i] = or nothing",
            kind=Kind.HAS_ITS_PLACE,
        )
    return head


def _is_part_of_a_word(token: Token) -> bool:
    is_greek = len(token.kind) == 1 and token.kind.isalpha()
    is_latex_name = token.kind.startswith("\\") and token.kind[1:].isalpha()
    return token.kind == "letter" or is_greek or is_latex_name


def _take_words(cursor: FormulaCursor, head: Head) -> None:
    """Take words such as `next state` or `new_x`. A number at the end of the last one is left, as its index."""
    while _is_part_of_a_word(cursor.token) or (head.words and cursor.kind == "number" and not cursor.token.glued):
        word = cursor.pop().text
        while cursor.token.glued and _goes_on(cursor):
            word += cursor.pop().text
        head.words.append(word.lower())


def _goes_on(cursor: FormulaCursor) -> bool:
    """Whether the token ahead belongs to the word before it."""
    following, after = cursor.peek(1), cursor.peek(2)
    if cursor.kind == "number":
        # As in uint32_t, or in `u32 y`.
        return _is_part_of_a_word(following) or (following.kind == "_" and after.kind == "letter")
    if cursor.kind == "_":
        # A lone letter after the underscore is an index, unless another word follows it.
        return following.kind == "letter" and _is_part_of_a_word(after)
    return _is_part_of_a_word(cursor.token)


def _took_a_suffix(cursor: FormulaCursor, head: Head) -> bool:
    if cursor.accept("prime", "quote"):
        return True
    if cursor.is_glued("^"):
        return _took_a_superscript(cursor, head)
    start = cursor.at
    is_lowered = bool(cursor.accept("_"))
    if cursor.is_glued("number") and (is_lowered or not (head.indices or head.arguments)):
        head.indices.append(Index("", int(cursor.pop().text)))
    elif is_lowered and cursor.is_glued("letter"):
        head.indices.append(Index(cursor.pop().text.lower(), 0))
    elif not (is_lowered or head.arguments) and (arguments := _arguments(cursor)):
        head.arguments = arguments
    elif indices := group(cursor):
        head.indices += indices
    elif not (is_lowered and _took_a_label(cursor)):
        cursor.move_to(start)
        return False
    return True


def _arguments(cursor: FormulaCursor) -> list[Name] | None:
    """Take different cells in round brackets. A lone `(i)` or `(t)` is an index, and so is `(i, t)`."""
    start = cursor.at
    names = []
    if cursor.accept("("):
        while letter := cursor.accept("letter"):
            names.append(reference(cursor, letter).name)
            if not cursor.accept(","):
                break
        are_counters = all(name.style == "letter" and name.letter in ("i", TIME) for name in names)
        are_different = len(set(names)) == len(names)
        if cursor.previous.kind != "," and cursor.accept(")") and are_different and not are_counters:
            return names
    cursor.move_to(start)
    return None


def _took_a_superscript(cursor: FormulaCursor, head: Head) -> bool:
    start = cursor.at
    cursor.pop()
    if cursor.is_glued("letter") and cursor.token.text.lower() == TIME:
        cursor.pop()
        steps = 0
        if cursor.kind in ("+", "-") and cursor.peek(1).kind == "number":
            sign = cursor.pop()
            steps = int(sign.kind + cursor.pop().text)
        head.raised.append(Index(TIME, steps))
    elif cursor.is_glued("number"):
        head.raised.append(Index("", int(cursor.pop().text)))
    elif cursor.is_glued("+", "*", "prime"):
        cursor.pop()
    elif cursor.is_glued("{", "(") and (indices := group(cursor)):
        head.raised += indices
    elif not (cursor.is_glued("{", "(") and _took_a_label(cursor)):
        cursor.move_to(start)
        return False
    return True


def _took_a_label(cursor: FormulaCursor) -> bool:
    """Take a bracket that holds a mere name, as in `x_{new}`, `x^{*}` or SHA-2's `\\Sigma^{\\{256\\}}`."""
    opener = cursor.accept(*CLOSERS)
    if opener is None:
        return False
    if cursor.accept("\\{"):
        return bool(cursor.accept("number") and cursor.accept("\\}") and cursor.accept(CLOSERS[opener.kind]))
    if not cursor.accept("+", "*", "prime"):
        while _is_part_of_a_word(cursor.token):
            cursor.pop()
    return cursor.previous != opener and bool(cursor.accept(CLOSERS[opener.kind]))

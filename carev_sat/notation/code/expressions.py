"""The operands, assignments and types of code. The four languages write them so much alike that one grammar serves."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TypeVar

from carev_sat.notation.code.syntax import Source
from carev_sat.notation.code.tokens import error_at
from carev_sat.notation.expressions.parser import RANKS, SHIFT, SUM, InfixParser
from carev_sat.notation.expressions.syntax import (
    Assignment,
    Call,
    Cast,
    Chain,
    Expression,
    Number,
    Place,
    Several,
    TypeName,
    Unary,
)
from carev_sat.notation.expressions.tokens import CLOSERS, Cursor, Token
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.limits import MAX_NESTING

Item = TypeVar("Item")
_SPELLINGS = {sign: sign for sign in RANKS}
# The operator of each assignment, which is empty for a plain one.
_ASSIGNMENTS = {f"{sign}=": sign for sign in ("", *RANKS)}
_STEPS = {"++": "+", "--": "-"}
_PREFIXES = {"~", "!", "-", "+", "*", *_STEPS}
_MEMBER_SIGNS = {".", "->"}
_SUFFIXES = {"[", *_MEMBER_SIGNS, *_STEPS}
_TYPE_WORD = re.compile(
    r"unsigned|signed|short|int|long|char|byte|void|auto|var|uint|float|double|bool|boolean|size_t|__u?int128(_t)?"
    r"|u?int(_fast|_least)?[0-9]+(_t)?|u?intptr_t|[ui](8|16|32|64|128)"
)
QUALIFIERS = {"const", "volatile", "restrict", "__restrict", "final", "mut"}
_NUMBER = re.compile(r"(?P<digits>0x[0-9a-f]+|0b[01]+|0o[0-7]+|[0-9]+)(?P<suffix>u?l{0,2}|l{1,2}u|[ui][0-9]{1,4})")
_MOST_DIGITS = 1100
_CAUSES = {
    "a branch": ("if", "else", "switch", "match", "goto", "?", "&&", "||", "elif", "and", "or", "not", "try"),
    "a loop": ("for", "while", "do", "loop"),
    "a comparison": ("==", "!=", "<", ">", "<=", ">="),
}
_NOT_COVERED = {word: cause for cause, words in _CAUSES.items() for word in words}
# A method of one of these is a plain function.
_MODULES = ("Integer", "Long", "Math")
# Beside its tokens, a source's signs have these if it declares a type as C does, and if it has `a + b << k`.
A_TYPE = "a type"
SHIFTED_SUM = "a shifted sum"
_ONE = Number(1, text="1")
# The index that `*p` stands for. It is told from a written 0 by its identity.
_POINTED_AT = Number(0, text="0")


class CodeCursor(Cursor):
    """A keyword is a token of the kind "name", since one language's keyword is a plain name in another."""

    def accept_word(self, *words: str) -> bool:
        if self.token.text not in words:
            return False
        self.pop()
        return True

    def name(self) -> str:
        if self.kind != "name" or self.token.text in _NOT_COVERED:
            raise self.unexpected("a name")
        return self.pop().text

    @property
    def starts_a_line(self) -> bool:
        return self.token.indent is not None

    def listed(self, item: Callable[[], Item], closer: str) -> list[Item]:
        """Take items with commas between them, and their closing bracket."""
        items = []
        while not self.accept(closer):
            items.append(item())
            if not self.accept(",") and self.kind != closer:
                raise self.unexpected(closer)
        return items

    def error(self, cause: str, mend: str = "") -> InputError:
        """An error on the line of the token ahead."""
        return error_at(self.token.line, cause, mend)

    def unexpected(self, wanted: str) -> InputError:
        return self.out_of_place(f"{wanted} should stand there")

    def out_of_place(self, mend: str = "") -> InputError:
        text = self.token.text
        if text in _NOT_COVERED:
            return self.error(f"{text} is {_NOT_COVERED[text]}, and only straight-line code is covered")
        if self.kind == "end":
            return self.error("the text ends early", mend)
        return self.error(f"{quoted(text)} is out of place", mend)

    def too_deep(self) -> InputError:
        return self.error("the expression is nested too deeply", "give its parts names")


class ExpressionParser(InfixParser[Expression]):
    """It notes in `source` which names are called and set, and which signs show the language."""

    cursor: CodeCursor

    def __init__(self, tokens: list[Token]) -> None:
        super().__init__(CodeCursor(tokens), _SPELLINGS, 2 * MAX_NESTING)
        self.source = Source(signs={token.text for token in tokens})
        self.aliases: dict[str, TypeName] = {}
        # Inside a function: the names that it has declared so far, and those of them that it sets.
        self.own_names: set[str] = set()
        self.own_assigned: set[str] = set()
        # Code repeats a few numbers often, so each text is read once.
        self._numbers: dict[str, Number] = {}
        # The sums that a shift followed with no bracket between them, by identity: an equal one may have brackets.
        self._sums_before_a_shift: dict[int, Chain] = {}

    # Types.

    def starts_a_type(self, ahead: int = 0) -> bool:
        text = self.cursor.peek(ahead).text
        if text in QUALIFIERS or text == "struct" or text in self.aliases:
            return True
        if text == "std":
            # The type comes after the :: that follows.
            return self.starts_a_type(ahead + 2)
        return bool(_TYPE_WORD.fullmatch(text))

    def type_name(self) -> TypeName:
        """Take a type as C and Java write it. It is empty if none is ahead."""
        cursor = self.cursor
        words: list[str] = []
        # After a type, the name of another is the name of a variable.
        while self.starts_a_type() and not (words and cursor.token.text in self.aliases):
            word = cursor.pop().text
            if word == "std":
                cursor.expect("::")
            elif word == "struct":
                words += [word, cursor.name()]
            elif word not in QUALIFIERS:
                words += self.aliases.get(word, [word])
        self.source.signs.add(A_TYPE)
        return tuple(words)

    # Assignments and operators.

    def expression(self) -> Expression:
        target = self.operation()
        if self.cursor.kind not in _ASSIGNMENTS:
            return target
        sign = _ASSIGNMENTS[self.cursor.pop().kind]
        return self.assignment(target, sign, self._inner_expression())

    def _inner_expression(self) -> Expression:
        self.descend()
        found = self.expression()
        self.ascend()
        return found

    def assignment(self, target: Expression, sign: str, value: Expression, gives_the_old: bool = False) -> Assignment:
        """The node of an assignment, whose targets are noted as set."""
        places = [target]
        if isinstance(target, Several) and not sign:
            places = target.items
        for place in places:
            if not isinstance(place, Place):
                raise self.cursor.error("only a variable can be assigned to")
            if place.name == "this":
                self.source.assigned.update(member for member in place.path[:1] if isinstance(member, str))
            elif place.name in self.own_names:
                self.own_assigned.add(place.name)
            else:
                self.source.assigned.add(place.name)
        return Assignment(target, sign, value, gives_the_old)

    def chain(self, first: Expression, rest: list[tuple[str, Expression]]) -> Expression:
        found = Chain(first, rest)
        sign, _ = rest[0]
        if RANKS[sign] == SUM and self.rank_ahead() == SHIFT:
            self._sums_before_a_shift[id(found)] = found
        elif id(first) in self._sums_before_a_shift:
            self.source.signs.add(SHIFTED_SUM)
        return found

    # Operands.

    def operand(self) -> Expression:
        found = self._prefixed()
        while self.cursor.token.text == "as":
            self.cursor.pop()
            found = Cast((self.cursor.name(),), found)
        return found

    def _prefixed(self) -> Expression:
        cursor = self.cursor
        if cursor.kind in _PREFIXES:
            sign = cursor.pop().kind
            operand = self._inner_prefixed()
            if sign == "*":
                return self._part_of(operand, _POINTED_AT)
            if sign in _STEPS:
                return self.assignment(operand, _STEPS[sign], _ONE)
            return Unary(sign, operand)
        if cursor.kind == "(" and self._starts_a_cast():
            cursor.pop()
            type_name = self.type_name()
            cursor.expect(")")
            return Cast(type_name, self._inner_prefixed())
        found = self._atom()
        if cursor.kind in _SUFFIXES:
            found = self._with_suffixes(found)
        if cursor.kind == "**":
            cursor.pop()
            return Chain(found, [("**", self._inner_prefixed())])
        return found

    def _inner_prefixed(self) -> Expression:
        self.descend()
        found = self._prefixed()
        self.ascend()
        return found

    def _starts_a_cast(self) -> bool:
        """Whether the bracket ahead holds a type. In `(var + 1)` it holds a variable with the name of one."""
        return self.starts_a_type(1) and self.cursor.peek(2).kind in ("name", ")", "::")

    def _atom(self) -> Expression:
        cursor = self.cursor
        if cursor.kind == "number":
            return self._number(cursor.pop())
        if cursor.kind in CLOSERS:
            closer = CLOSERS[cursor.pop().kind]
            items = cursor.listed(self._inner_expression, closer)
            if len(items) == 1 and closer == ")":
                return items[0]
            return Several(items)
        if cursor.kind != "name":
            raise cursor.unexpected("a value")
        name = cursor.name()
        while cursor.kind == "::" or (name in _MODULES and cursor.kind == "."):
            cursor.pop()
            name = f"{name}.{cursor.name()}".removeprefix("std.")
        if cursor.kind != "(" or cursor.starts_a_line:
            return Place(name)
        cursor.pop()
        self.source.called.add(name)
        return Call(name, cursor.listed(self._inner_expression, ")"))

    def _number(self, token: Token) -> Number:
        if token.text not in self._numbers:
            self._numbers[token.text] = _number_of(token)
        return self._numbers[token.text]

    def _with_suffixes(self, found: Expression) -> Expression:
        """Take members, methods, indices, `++` and `--`. At the start of a line, the last three begin a statement."""
        cursor = self.cursor
        while cursor.kind in _MEMBER_SIGNS or (cursor.kind in _SUFFIXES and not cursor.starts_a_line):
            sign = cursor.pop().kind
            if sign == "[":
                found = self._part_of(found, self._inner_expression())
                cursor.expect("]")
            elif sign in _STEPS:
                found = self.assignment(found, _STEPS[sign], _ONE, gives_the_old=True)
            else:
                found = self._member_of(found)
        return found

    def _member_of(self, whole: Expression) -> Expression:
        cursor = self.cursor
        # Rust numbers the members of a tuple.
        member = cursor.pop().text if cursor.kind == "number" else cursor.name()
        if cursor.accept("("):
            return Call(member, [whole, *cursor.listed(self._inner_expression, ")")])
        return self._part_of(whole, member)

    def _part_of(self, whole: Expression, part: str | Expression) -> Place:
        if not isinstance(whole, Place):
            raise self.cursor.error("only a variable has parts", "fractions and tables are not covered")
        path = whole.path
        # (*p).x is p->x.
        if isinstance(part, str) and path and path[-1] is _POINTED_AT:
            path = path[:-1]
        return Place(whole.name, (*path, part))


def _number_of(token: Token) -> Number:
    match = _NUMBER.fullmatch(token.text.lower().replace("_", "").replace("'", ""))
    if not match or len(token.text) > _MOST_DIGITS:
        raise _no_number(token)
    digits = match["digits"]
    # C and Java read 010 as eight.
    if digits.isdecimal() and len(digits) > 1 and digits.startswith("0"):
        if "8" in digits or "9" in digits:
            raise _no_number(token)
        return Number(int(digits, 8), match["suffix"], is_decimal=False, text=token.text)
    return Number(int(digits, 0), match["suffix"], digits.isdecimal(), token.text)


def _no_number(token: Token) -> InputError:
    return error_at(token.line, f"{quoted(token.text)} is no whole number", "write a product with *")

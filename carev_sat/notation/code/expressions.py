"""The grammar of expressions and types. The four languages rank these operators alike, so one grammar serves all."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TypeVar

from carev_sat.notation.code import syntax
from carev_sat.notation.code.syntax import Assignment, Call, Cast, Chain, Expression, Number, Place, Several, Unary
from carev_sat.notation.code.tokens import Token, error_at
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.limits import MAX_NESTING

Item = TypeVar("Item")
_RANKS = {"|": 1, "^": 2, "&": 3, "<<": 4, ">>": 4, ">>>": 4, "<<<": 4, "+": 5, "-": 5, "*": 6, "%": 6, "/": 6}
_ASSIGNMENTS = {f"{sign}=": sign for sign in ("", *_RANKS)}
_TYPE_WORD = re.compile(
    r"unsigned|signed|short|int|long|char|byte|void|auto|var|uint|float|double|bool|boolean|size_t|__u?int128(_t)?"
    r"|u?int(_fast|_least)?[0-9]+(_t)?|u?intptr_t|[ui](8|16|32|64|128)"
)
QUALIFIERS = {"const", "volatile", "restrict", "__restrict", "final", "mut"}
_NUMBER = re.compile(r"(0x[0-9a-f]+|0b[01]+|0o[0-7]+|[0-9]+)(u?l{0,2}|l{1,2}u|[ui][0-9]{1,4})")
_MOST_DIGITS = 1100
_CAUSES = {
    "a branch": ("if", "else", "switch", "match", "goto", "?", "&&", "||", "elif", "and", "or", "not", "try"),
    "a loop": ("for", "while", "do", "loop"),
    "a comparison": ("==", "!=", "<", ">", "<=", ">="),
}
NOT_COVERED = {word: cause for cause, words in _CAUSES.items() for word in words}
# A method of one of these is a plain function.
_MODULES = ("Integer", "Long", "Math")
# Among a source's signs, for `a + b << k`.
SHIFTED_SUM = "a shifted sum"
_ONE = Number(1, "", True, "1")
_ZERO = Number(0, "", True, "0")


class ExpressionParser:
    def __init__(self, tokens: list[Token]) -> None:
        self._tokens, self._place, self._depth = tokens, 0, 0
        self.token, self.source = tokens[0], syntax.Source(signs={token.text for token in tokens})
        self.aliases: dict[str, syntax.TypeName] = {}
        # Inside a function: the names that it has declared so far, and those of them that it sets.
        self.own_names, self.own_assigned = set[str](), set[str]()

    def ahead(self, distance: int = 1) -> Token:
        return self._tokens[min(self._place + distance, len(self._tokens) - 1)]

    def take(self) -> Token:
        if (taken := self.token).kind == "end":
            raise self.unexpected()
        self._place += 1
        self.token = self._tokens[self._place]
        return taken

    def accept(self, *texts: str) -> bool:
        return self.token.text in texts and bool(self.take())

    def expect(self, text: str) -> None:
        if not self.accept(text):
            raise self.unexpected(f"; {text} should stand there")

    def name(self) -> str:
        if self.token.kind != "name" or self.token.text in NOT_COVERED:
            raise self.unexpected("; a name should stand there")
        return self.take().text

    def unexpected(self, mend: str = "") -> InputError:
        text = self.token.text
        if text in NOT_COVERED:
            return error_at(self.token.line, f"{text} is {NOT_COVERED[text]}, and only straight-line code is covered")
        return error_at(self.token.line, (f"{quoted(text)} is out of place" if text else "the text ends early") + mend)

    def listed(self, item: Callable[[], Item], closing: str) -> list[Item]:
        items = []
        while not self.accept(closing):
            items.append(item())
            if not self.accept(",") and self.token.text != closing:
                raise self.unexpected(f"; {closing} should stand there")
        return items

    def starts_a_type(self, distance: int = 0) -> bool:
        text = self.ahead(distance).text
        if text in QUALIFIERS or text == "struct" or text in self.aliases:
            return True
        return self.starts_a_type(distance + 2) if text == "std" else bool(_TYPE_WORD.fullmatch(text))

    def type_name(self) -> syntax.TypeName:
        """As C and Java write it."""
        words: list[str] = []
        while self.starts_a_type() and not (words and self.token.text in self.aliases):
            if (word := self.take().text) == "std":
                self.expect("::")
            elif word == "struct":
                words += [word, self.name()]
            elif word not in QUALIFIERS:
                words += self.aliases.get(word, [word])
        self.source.signs.add("a type")
        return tuple(words)

    def expression(self) -> Expression:
        target = self._chain(1)
        if self.token.text not in _ASSIGNMENTS:
            return target
        sign = _ASSIGNMENTS[self.take().text]
        return self.assignment(target, sign, self._nested(self.expression))

    def assignment(self, target: Expression, sign: str, value: Expression, gives_the_old: bool = False) -> Assignment:
        for each in target.items if isinstance(target, Several) and not sign else [target]:
            if not isinstance(each, Place):
                raise error_at(self.token.line, "only a variable can be assigned to")
            if each.name == "this":
                self.source.assigned.update(part for part in each.path[:1] if isinstance(part, str))
            else:
                (self.own_assigned if each.name in self.own_names else self.source.assigned).add(each.name)
        return Assignment(target, sign, value, gives_the_old)

    def _nested(self, parse: Callable[[], Expression]) -> Expression:
        self._depth += 1
        if self._depth > 2 * MAX_NESTING:
            raise error_at(self.token.line, "the expression is nested too deeply; give its parts names")
        found = parse()
        self._depth -= 1
        return found

    def _chain(self, least_rank: int) -> Expression:
        found, earlier_rank = self._unary(), 0
        while self.accept("as"):
            found = Cast((self.name(),), found)
        while (rank := _RANKS.get(self.token.text, 0)) >= least_rank:
            rest = []
            if rank == _RANKS["<<"] and earlier_rank == _RANKS["+"]:
                self.source.signs.add(SHIFTED_SUM)
            while _RANKS.get(self.token.text) == rank:
                rest.append((self.take().text, self._chain(rank + 1)))
            found, earlier_rank = Chain(found, rest), rank
        return found

    def _unary(self) -> Expression:
        text = self.token.text
        if text in ("~", "!", "-", "+", "*", "++", "--"):
            self.take()
            operand = self._nested(self._unary)
            if text == "*":
                return self._part_of(operand, _ZERO)
            return Unary(text, operand) if len(text) == 1 else self.assignment(operand, text[0], _ONE)
        if (
            text == "("
            and self.starts_a_type(1)
            and (self.ahead(2).kind == "name" or self.ahead(2).text in (")", "::"))
        ):
            self.take()
            type_name = self.type_name()
            self.expect(")")
            return Cast(type_name, self._nested(self._unary))
        found = self._postfix(self._primary())
        return Chain(found, [("**", self._nested(self._unary))]) if self.accept("**") else found

    def _primary(self) -> Expression:
        if self.token.kind == "number":
            return _number(self.take())
        if self.token.text in ("(", "[", "{"):
            closing = {"(": ")", "[": "]", "{": "}"}[self.take().text]
            items = self._arguments(closing)
            return items[0] if len(items) == 1 and closing == ")" else Several(items)
        if self.token.kind != "name":
            raise self.unexpected("; a value should stand there")
        name = self.name()
        while self.token.text == "::" or (name in _MODULES and self.token.text == "."):
            self.take()
            name = f"{name}.{self.name()}".removeprefix("std.")
        if self.token.text != "(" or self.token.indent is not None:
            return Place(name)
        self.take()
        self.source.called.add(name)
        return Call(name, self._arguments(")"))

    def _arguments(self, closing: str) -> list[Expression]:
        return self.listed(lambda: self._nested(self.expression), closing)

    def _postfix(self, found: Expression) -> Expression:
        while (text := self.token.text) in (".", "->") or (text in ("[", "++", "--") and self.token.indent is None):
            self.take()
            if text == "[":
                found = self._part_of(found, self._nested(self.expression))
                self.expect("]")
            elif text in ("++", "--"):
                found = self.assignment(found, text[0], _ONE, gives_the_old=True)
            else:
                member = self.take().text if self.token.kind == "number" else self.name()
                found = (
                    Call(member, [found, *self._arguments(")")]) if self.accept("(") else self._part_of(found, member)
                )
        return found

    def _part_of(self, whole: Expression, part: str | Expression) -> Place:
        if not isinstance(whole, Place):
            raise error_at(self.token.line, "only a variable has parts; fractions and tables are not covered")
        # (*p).x is p->x.
        is_through_a_pointer = isinstance(part, str) and bool(whole.path) and whole.path[-1] is _ZERO
        return Place(whole.name, (*(whole.path[:-1] if is_through_a_pointer else whole.path), part))


def _number(token: Token) -> Number:
    match = _NUMBER.fullmatch(re.sub("[_']", "", token.text.lower())) if len(token.text) <= _MOST_DIGITS else None
    digits = match[1] if match else ""
    # C and Java read 010 as eight.
    is_old_octal = digits.isdecimal() and len(digits) > 1 and digits[0] == "0"
    if not match or (is_old_octal and digits.strip("01234567")):
        raise error_at(token.line, f"{quoted(token.text)} is no whole number; write a product with *")
    value = int(digits, 8 if is_old_octal else 0)
    return Number(value, match[2], digits.isdecimal() and not is_old_octal, token.text)

"""The grammar of a formula's body: its spellings of the operators, its operands, and what it finds ambiguous."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from carev_sat.model.rows.cells import DIGITS
from carev_sat.notation.expressions.parser import SHIFT, InfixParser
from carev_sat.notation.expressions.syntax import Chain, Expression, Number, Place, Unary
from carev_sat.notation.expressions.tokens import CLOSERS, Token
from carev_sat.notation.formula.references import Reference, looks_like_an_index, reference
from carev_sat.notation.formula.syntax import MOTIONS, Motion
from carev_sat.notation.formula.tokens import (
    MOVES,
    FormulaCursor,
    Source,
    residue_note,
    without_line_breaks,
)
from carev_sat.notation.values import Note
from carev_sat.runtime.errors import InputError, Kind, quoted
from carev_sat.runtime.limits import MAX_MODULUS, MAX_NESTING, MAX_OFFSET
from carev_sat.runtime.messages import Text, option

# `>>>` is ranked only so that it can be refused in its place.
_INFIX_MOVES = (*MOTIONS, ">>>")
_SIGN_OF_FUNCTION = {motion.name: sign for sign, motion in MOTIONS.items()}
_STARTS_A_FACTOR = frozenset(["letter", "~", "bar", *CLOSERS, *MOVES])
_CONJUNCTIONS = ("∧", "and")
_SPELLINGS_FOR_CELLS = {
    **{sign: sign for sign in ("&", "+", "-", *_INFIX_MOVES)},
    **dict.fromkeys(("|", "∨", "or"), "|"),
    **dict.fromkeys(("^", "⊕"), "^"),
    **dict.fromkeys(("*", *_CONJUNCTIONS, *_STARTS_A_FACTOR), "*"),
}
# Beside sums, ∧ is a product. Beside shifts it is C's &, which binds more loosely than they do.
_SPELLINGS_FOR_WORDS = _SPELLINGS_FOR_CELLS | dict.fromkeys(_CONJUNCTIONS, "&")
_BINARY_ONLY = frozenset(["|", "∨", "or", "⊕", "&", *_CONJUNCTIONS, "~", "not", "bar", "macron", *_INFIX_MOVES, *MOVES])
_MOVING = frozenset([*MOVES, *_INFIX_MOVES])
_SIDE_BY_SIDE = "side by side"
# Sources rank these against each other in different ways, so they need brackets.
_UNRANKED = {
    "∨": ("^", "⊕", "+", "-"),
    "or": ("^", "⊕", "+", "-"),
    "and": ("^", "⊕", "+", "-", "|"),
    "not": ("&", "|", "*", "∧", "∨", _SIDE_BY_SIDE, *_INFIX_MOVES),
    _SIDE_BY_SIDE: _INFIX_MOVES,
}
_HEX_DIGITS = DIGITS[:16]


class Moved(NamedTuple):
    motion: Motion
    amount: int


@dataclass
class Body:
    """The right side of a statement, and lists of all that it holds, for the checks of each kind of formula.

    `constants` leaves out exponents and the amounts of moves. `operators` has the prefixes and powers too.
    """

    syntax: Expression = Number(0)  # noqa: RUF009
    references: list[Reference] = field(default_factory=list)
    constants: list[Token] = field(default_factory=list)
    operators: list[Token] = field(default_factory=list)
    moves: list[Moved] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)


def body_of(source: Source, tokens: list[Token], states: int, may_be_a_grid: bool = False) -> Body:
    body = _Parser(source, tokens, states).whole()
    for each in body.references:
        if each.name.style == "grid" and not may_be_a_grid:
            raise source.error(each.token, "is a cell of a grid, whose rule is one formula", "write x[i,j] + x[i,j+1]")
    return body


def moves_a_word(tokens: list[Token]) -> bool:
    return any(token.kind in _MOVING for token in tokens)


def _may_be_octal(number: Token) -> bool:
    """Whether C would give the digits another value, as it does to 010."""
    return number.text.startswith("0") and int(number.text) > 7


class _Parser(InfixParser[Expression]):
    cursor: FormulaCursor

    def __init__(self, source: Source, tokens: list[Token], states: int) -> None:
        self._tokens = without_line_breaks(tokens)
        spellings = _SPELLINGS_FOR_WORDS if moves_a_word(tokens) else _SPELLINGS_FOR_CELLS
        # The innermost operand counts as a level too.
        super().__init__(FormulaCursor(source, self._tokens), spellings, MAX_NESTING + 1)
        self._error = source.error
        self._states = states
        self._body = Body()
        self._starts_of_lines = {token.start for before, token in pairwise(tokens) if before.kind == "newline"}
        # The signs met so far within the innermost bracket.
        self._signs: dict[str, Token] = {}

    def whole(self) -> Body:
        if not self._tokens:
            raise InputError("the formula is empty")
        if self._states > 2:
            for token in self._tokens:
                if token.kind in _BINARY_ONLY:
                    raise self._error(token, "is for two states only", "write arithmetic with +, - and *")
        self._body.syntax = self._up_to("end", "an operator")
        return self._body

    def _up_to(self, closer: str, wanted: str) -> Expression:
        """Take the content of a bracket, and its closer."""
        outer_signs = self._signs
        self._signs = {}
        syntax = self.operation()
        for sign, token in self._signs.items():
            for rival in _UNRANKED.get(sign, ()):
                if rival in self._signs:
                    other = quoted(self._signs[rival].text)
                    raise self._error(token, f"may bind before or after {other}", "add brackets")
        self._signs = outer_signs
        self.cursor.expect(closer, wanted)
        return syntax

    # Operators.

    def chain(self, first: Expression, rest: list[tuple[str, Expression]]) -> Expression:
        for index, (sign, operand) in enumerate(rest):
            if sign == "-":
                rest[index] = ("+", Unary("-", operand))
        return Chain(first, rest)

    def take_operator(self) -> str:
        token = self.cursor.token
        if token.kind in _STARTS_A_FACTOR:
            self._check_side_by_side(token)
            self._signs[_SIDE_BY_SIDE] = token
            return "*"
        self._signs[token.kind] = self.cursor.pop()
        if token.kind == ">>>":
            raise self._error(token, "is a rotation in papers and a shift in Java", "write rotr(x, k) or shr(x, k)")
        if token.kind == "^":
            self._check_xor(token)
        if token.kind not in MOTIONS:
            self._body.operators.append(token)
        return self.spellings[token.kind]

    def constant_after(self, sign: str) -> Expression | None:
        if sign not in MOTIONS:
            return None
        amount = self._amount()
        self._body.moves.append(Moved(MOTIONS[sign], amount))
        if self.rank_ahead() >= SHIFT:
            raise self._error(self.cursor.token, "follows a shift or rotation", "add brackets")
        return Number(amount)

    def _check_side_by_side(self, factor: Token) -> None:
        if factor.start in self._starts_of_lines:
            mend = "write *, or for a rule a line give " + option("--file")
            raise self._error(factor, "starts a line with no operator", mend, Kind.SUGGESTS_A_FILE)
        may_follow_a_cell = bool(self._body.references) and self.cursor.previous.kind not in (")", "}")
        if may_follow_a_cell and looks_like_an_index(self.cursor):
            raise self._error(factor, "may start an index or a factor", "write one index, as x[i+1], or write *")

    def _check_xor(self, sign: Token) -> None:
        """Look at what follows a `^` that is no power to us, but may be one to its writer."""
        if self._states > 2:
            raise self._error(sign, "is ambiguous with more than two states", "write a power as **")
        first = self._past_an_opener(0)
        if first.kind == "-" and self._past_an_opener(1).kind == "number":
            raise self._negative_exponent(sign)
        if first.kind == "number" and int(first.text) > 1:
            self._note("constant", f"^{first.text} was read as XOR with a number; write a power as **{first.text}")
        elif self.cursor.kind == "{":
            self._note("xor", "^{...} was read as XOR; write a power as **2, with one whole number")

    def _past_an_opener(self, ahead: int) -> Token:
        """Peek as if an opening bracket ahead were taken already."""
        if self.cursor.kind in CLOSERS:
            return self.cursor.peek(ahead + 1)
        return self.cursor.peek(ahead)

    def _negative_exponent(self, sign: Token) -> InputError:
        mend = "give " + option("--as", "polynomial")
        return self._error(sign, "has a negative exponent, which only a polynomial takes", mend)

    # Operands.

    def operand(self) -> Expression:
        cursor = self.cursor
        self.descend()
        if cursor.kind in ("-", "+", "~", "not") or (cursor.kind == "bar" and cursor.peek(1).kind != "{"):
            syntax = self._prefixed(cursor.pop())
        else:
            syntax = self._atom()
            if self._is_at_a_power():
                syntax = Chain(syntax, [("**", self._exponent())])
        self.ascend()
        return syntax

    def _prefixed(self, sign: Token) -> Expression:
        self._body.operators.append(sign)
        if sign.kind == "not":
            self._signs[sign.kind] = sign
        operand = self.operand()
        if sign.kind == "+":
            return operand
        return Unary("-" if sign.kind == "-" else "~", operand)

    def _is_at_a_power(self) -> bool:
        """`**` and `^{2}` are always powers. With more than two states, so is `^2`."""
        cursor = self.cursor
        if cursor.kind != "^":
            return cursor.kind == "**"
        first, second = cursor.peek(1), cursor.peek(2)
        if first.kind == "{" and first.glued and second.kind in ("number", "-"):
            return True
        exponent = second if first.kind == "(" else first
        if self._states == 2 or exponent.kind not in ("number", "-"):
            return False
        if not self._states_are_words:
            return True
        # Where the states are words of bits, x ^ 3 and x^1 are likelier to be XOR.
        return cursor.token.glued and first.glued and exponent.text not in ("0", "1")

    @property
    def _states_are_words(self) -> bool:
        """Whether the number of states is a power of two."""
        return self._states.bit_count() == 1

    def _exponent(self) -> Number:
        """Take the sign of a power, and the number after it."""
        sign = self.cursor.pop()
        if self._past_an_opener(0).kind == "-":
            raise self._negative_exponent(sign)
        exponent = self._whole_number("a whole number as the exponent")
        if exponent > MAX_MODULUS or self._is_at_a_power():
            raise self._error(sign, "needs one whole number as its exponent, up to the limit of 2^64")
        self._body.operators.append(sign._replace(kind="**"))
        if self._states == 2 and exponent > 1:
            reading = f"mod 2, the power {exponent} changes nothing"
            self._note("power", f"{reading}; for another modulus give " + option("--states"))
        elif sign.text == "^" and self.cursor.previous.kind == "number" and self._states_are_words:
            self._note("power", f"^{exponent} was read as a power, and not as XOR; write **{exponent}")
        return Number(exponent)

    def _atom(self) -> Expression:
        cursor = self.cursor
        if cursor.kind == "letter":
            letter = cursor.pop()
            if cursor.accept("macron"):
                return Unary("~", self._cell(letter))
            return self._cell(letter)
        if cursor.accept("bar"):
            return Unary("~", self._under_a_bar())
        if function := cursor.accept(*MOVES):
            return self._call(function.kind)
        if opener := cursor.accept(*CLOSERS):
            return self._up_to(CLOSERS[opener.kind], "an operator or a closing bracket")
        return self._constant()

    def _under_a_bar(self) -> Expression:
        cursor = self.cursor
        letter = cursor.peek(1)
        if letter.kind != "letter" or cursor.peek(2).kind != "}":
            return self._atom()
        # In \bar{x}_i the index comes after the brace.
        cursor.move_to(cursor.at + len("{x}"))
        return self._cell(letter)

    def _cell(self, letter: Token) -> Place:
        found = reference(self.cursor, letter)
        self._body.references.append(found)
        return Place(found.name.label)

    def _constant(self) -> Number:
        cursor = self.cursor
        token = cursor.expect("number", "a number, a cell or a bracket")
        if token.text == "0":
            self._refuse_another_base(token)
        self._body.constants.append(token)
        value = int(token.text)
        if value >= self._states:
            self._body.notes.append(residue_note(token, self._states))
        elif _may_be_octal(token):
            self._note("constant", f"{quoted(token.text)} was read as decimal, and not as octal")
        return Number(value)

    def _refuse_another_base(self, zero: Token) -> None:
        base, digit = self.cursor.token, self.cursor.peek(1)
        has_a_base = self.cursor.is_glued("letter") and base.text in "xXbBoO"
        if has_a_base and digit.glued and digit.text[:1].lower() in _HEX_DIGITS:
            raise self._error(
                zero._replace(text=f"0{base.text}"),
                "may start a number in hex or binary, which a formula does not take",
                "write it in decimal, or a product as 0*x1, or for a word give " + option("--as", "code"),
            )

    def _call(self, function: str) -> Chain:
        """Take the rest of `rotr(x, 2)`, or of `ROTR^2(x)` as standards print it. It has the tree of `x ⋙ 2`."""
        cursor = self.cursor
        amount = self._amount() if cursor.accept("^") else None
        opener = cursor.accept("[", "{") or cursor.expect("(", f"a bracket, as in {function}(x, 3),")
        if amount is None:
            word = self._up_to(",", "a comma and a number of cells")
            amount = self._amount()
            cursor.expect(CLOSERS[opener.kind], "a closing bracket")
        else:
            word = self._up_to(CLOSERS[opener.kind], "a closing bracket")
        sign = _SIGN_OF_FUNCTION[function]
        self._body.moves.append(Moved(MOTIONS[sign], amount))
        return Chain(word, [(sign, Number(amount))])

    def _amount(self) -> int:
        token = self.cursor.token
        amount = self._whole_number("a whole number of cells")
        if amount > MAX_OFFSET:
            raise self._error(token, f"is past the limit of {MAX_OFFSET:,} on an offset")
        return amount

    def _whole_number(self, wanted: str) -> int:
        """Take a number, which may be in brackets."""
        opener = self.cursor.accept(*CLOSERS)
        token = self.cursor.expect("number", wanted)
        if _may_be_octal(token):
            raise self._error(token, "may be decimal or octal", "leave out the leading zero")
        if opener:
            self.cursor.expect(CLOSERS[opener.kind], wanted)
        return int(token.text)

    def _note(self, topic: str, text: Text) -> None:
        self._body.notes.append(Note(topic, text))

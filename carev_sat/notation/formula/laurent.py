"""The grammar of a Laurent polynomial, and of a matrix of them. Each is multiplied out as it is read.

matrix  = "[", row, { ",", row }, "]"          row  = "[", sum, { ",", sum }, "]"
sum     = [sign], product, { sign, product }   product = power, { ["*"], power }
power   = (number | letter | "(", sum, ")"), ["^", exponent]
"""

from __future__ import annotations

from collections import Counter
from itertools import product
from math import gcd

from carev_sat.notation.expressions.parser import InfixParser
from carev_sat.notation.expressions.tokens import CLOSERS, Token
from carev_sat.notation.formula.tokens import FormulaCursor, residue_note
from carev_sat.notation.values import Note
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_NESTING, MAX_OFFSET
from carev_sat.runtime.messages import option

# The coefficient of each power of x, y and z. None of them is zero.
Laurent = dict[tuple[int, ...], int]

_MOST_PRODUCTS = 2 * 10**6
_STARTS_A_FACTOR = ("letter", "(", "{")
_SPELLINGS = {"+": "+", "-": "-", **dict.fromkeys(("*", *_STARTS_A_FACTOR), "*")}
_SPELLINGS_FOR_TWO_STATES = _SPELLINGS | {"⊕": "+"}


class LaurentParser(InfixParser[Laurent]):
    """`axes` gives the axis of each letter. The parser adds to `notes`."""

    cursor: FormulaCursor

    def __init__(
        self, cursor: FormulaCursor, axes: dict[str, int], dimensions: int, states: int, notes: list[Note]
    ) -> None:
        super().__init__(cursor, _SPELLINGS_FOR_TWO_STATES if states == 2 else _SPELLINGS, MAX_NESTING)
        self._axes = axes
        self._states = states
        self._notes = notes
        self._origin = (0,) * dimensions
        self._products = 0

    def matrix(self) -> list[list[Laurent]]:
        """Take the whole text. One polynomial is a matrix with one entry."""
        cursor = self.cursor
        if cursor.kind in ("[", "{") and cursor.peek(1).kind == cursor.kind:
            opener = cursor.pop().kind
            rows = [self._row(opener)]
            while cursor.accept(","):
                rows.append(self._row(opener))
            cursor.expect(CLOSERS[opener], "a comma or a closing bracket")
        else:
            rows = [[self.operation()]]
        cursor.expect("end", "+, - or *")
        return rows

    def _row(self, opener: str) -> list[Laurent]:
        self.cursor.expect(opener, "a row of the matrix")
        entries = [self.operation()]
        while self.cursor.accept(","):
            entries.append(self.operation())
        self.cursor.expect(CLOSERS[opener], "a comma or a closing bracket")
        return entries

    def take_operator(self) -> str:
        if self.cursor.kind in _STARTS_A_FACTOR:
            return "*"
        return super().take_operator()

    def chain(self, first: Laurent, rest: list[tuple[str, Laurent]]) -> Laurent:
        if rest[0][0] != "*":
            return self._sum([("+", first), *rest])
        found = first
        for _, factor in rest:
            found = self._times(found, factor)
        return found

    def operand(self) -> Laurent:
        cursor = self.cursor
        starts_a_sum = cursor.at == 0 or cursor.previous.kind in (",", *CLOSERS)
        if starts_a_sum and cursor.kind in ("+", "-"):
            sign = cursor.pop().kind
            return self._sum([(sign, self.operand())])
        base = self._atom()
        if caret := cursor.accept("^", "**"):
            return self._raised(base, caret)
        return base

    def _atom(self) -> Laurent:
        cursor = self.cursor
        if letter := cursor.accept("letter"):
            if cursor.is_glued("number", "_", "["):
                mend = "write x^2, or give " + option("--as", "formula")
                raise cursor.source.error(letter, "has an index, which a polynomial does not take", mend)
            powers = list(self._origin)
            powers[self._axes[letter.text.lower()]] = 1
            return {tuple(powers): 1}
        if cursor.kind in ("(", "{"):
            self.descend()
            opener = cursor.pop()
            inner = self.operation()
            self.ascend()
            cursor.expect(CLOSERS[opener.kind], "+, -, * or a closing bracket")
            return inner
        token = cursor.expect("number", "a number, a letter or a bracket")
        value = int(token.text)
        if value >= self._states:
            self._notes.append(residue_note(token, self._states))
        return self._reduced({self._origin: value})

    def _raised(self, base: Laurent, caret: Token) -> Laurent:
        """Take the exponent after the caret, and return the power of the base."""
        cursor = self.cursor
        opener = cursor.accept("(", "{")
        is_negative = bool(cursor.accept("-"))
        exponent = int(cursor.expect("number", "a whole number as the exponent").text)
        if opener:
            cursor.expect(CLOSERS[opener.kind], "a closing bracket")
        if is_negative:
            base = self._reciprocal(base, caret)
        result = {self._origin: 1}
        for bit in f"{exponent:b}":
            result = self._times(result, result)
            if bit == "1":
                result = self._times(result, base)
        return result

    # Arithmetic.

    def _reciprocal(self, base: Laurent, caret: Token) -> Laurent:
        if len(base) == 1:
            ((powers, coefficient),) = base.items()
            if gcd(coefficient, self._states) == 1:
                return {tuple(-power for power in powers): pow(coefficient, -1, self._states)}
        raise self.cursor.source.error(caret, "inverts more than a power of x", "for that use `carev-sat invert`")

    def _sum(self, signed_terms: list[tuple[str, Laurent]]) -> Laurent:
        total: Counter[tuple[int, ...]] = Counter()
        for sign, term in signed_terms:
            for powers, coefficient in term.items():
                total[powers] += -coefficient if sign == "-" else coefficient
        return self._reduced(total)

    def _times(self, a: Laurent, b: Laurent) -> Laurent:
        self._products += len(a) * len(b)
        if self._products > _MOST_PRODUCTS:
            cause = f"multiplying it out passes the limit of {_MOST_PRODUCTS:,} products"
            raise InputError(cause, mend="use then, or " + option("--rounds"))
        total: Counter[tuple[int, ...]] = Counter()
        for (ours, x), (theirs, y) in product(a.items(), b.items()):
            total[tuple(map(int.__add__, ours, theirs))] += x * y
        if any(abs(power) > MAX_OFFSET for powers in total for power in powers):
            cause = f"a power passes the limit of {MAX_OFFSET:,} on an offset"
            raise InputError(cause, mend="on a ring, reduce it mod n")
        return self._reduced(total)

    def _reduced(self, terms: Laurent) -> Laurent:
        return {powers: value % self._states for powers, value in terms.items() if value % self._states}

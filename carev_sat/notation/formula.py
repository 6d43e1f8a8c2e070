"""Rules written as arithmetic mod d. The text is parsed here, and never evaluated as Python."""

import operator
import re
from collections.abc import Callable

from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.limits import vertex_count, whole_number

MAX_LENGTH = 20_000
MAX_DEPTH = 50
MAX_EXPONENT = 10**6
MAX_WORK = 5 * 10**6

_TOKEN = re.compile(r"[0-9]+|[a-z_][a-z_0-9]*|\*\*|\S")
_VARIABLE = re.compile(r"x_?([0-9]{1,4})")
_LETTERS = ("x", "y", "z")
# Loosest first, as in Python and C.
_PRECEDENCE: tuple[dict[str, Callable[[int, int], int]], ...] = (
    {"|": operator.or_},
    {"^": operator.xor},
    {"&": operator.and_},
    {"+": operator.add, "-": operator.sub},
    {"*": operator.mul},
)
Column = list[int]


def read_formula(text: str, states: int, width: int | None) -> tuple[bytes, int]:
    """The formula's table, and its width: as given, or up to the last variable."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"the formula is longer than the limit of {MAX_LENGTH:,} characters")
    tokens = _TOKEN.findall(text.lower().replace("−", "-"))
    if not tokens:
        raise InputError("the formula is empty")
    cells = _variables(tokens)
    needed = max(cells.values(), default=2) + 1
    width = max(needed, 2) if width is None else whole_number(width, "width", 2)
    if cells and needed > width:
        raise InputError(f"the formula reads {needed} cells, more than the width of {width}")
    if vertex_count(states, width) * states * len(tokens) > MAX_WORK:
        raise InputError("the formula has too many terms for a table of this size; give the table")
    return bytes(_Parser(tokens, cells, states, width).table()), width


def _variables(tokens: list[str]) -> dict[str, int]:
    cells = {}
    for token in tokens:
        if token in _LETTERS:
            cells[token] = _LETTERS.index(token)
        elif match := _VARIABLE.fullmatch(token):
            cells[token] = int(match[1])
        elif token[0].isalpha() or token[0] == "_":
            raise InputError(f"unknown name {quoted(token)} in the formula; use x0, x1, ... or x, y, z")
    if len({name in _LETTERS for name in cells}) > 1:
        raise InputError("the formula mixes x, y, z with x0, x1, ...; use one kind")
    return cells


class _Parser:
    """Recursive descent, where the value of a term is its column of the table."""

    def __init__(self, tokens: list[str], cells: dict[str, int], states: int, width: int) -> None:
        self.ahead = ["", *reversed(tokens)]
        self.cells, self.states, self.width = cells, states, width
        self.entries = range(states**width)

    def table(self) -> Column:
        if self.states > 2 and "^" in self.ahead:
            raise InputError("^ is ambiguous with more than two states; write a power as **")
        if self.states > 2 and {"&", "|", "~"}.intersection(self.ahead):
            raise InputError("&, | and ~ are for two states only")
        column = self._binary(0, 0)
        self._expect("", "an operator")
        return column

    def _binary(self, level: int, depth: int) -> Column:
        if level == len(_PRECEDENCE):
            return self._unary(depth)
        column = self._binary(level + 1, depth)
        while self.ahead[-1] in _PRECEDENCE[level]:
            combine = _PRECEDENCE[level][self.ahead.pop()]
            column = [value % self.states for value in map(combine, column, self._binary(level + 1, depth))]
        return column

    def _unary(self, depth: int) -> Column:
        if depth > MAX_DEPTH:
            raise InputError(f"the formula is nested deeper than the limit of {MAX_DEPTH}")
        if self.ahead[-1] in ("-", "+", "~"):
            offset, sign = {"-": (0, -1), "+": (0, 1), "~": (1, -1)}[self.ahead.pop()]
            return [(offset + sign * value) % self.states for value in self._unary(depth + 1)]
        column = self._atom(depth)
        if self.ahead[-1] == "**":
            self.ahead.pop()
            exponent = self._number("a whole number as the exponent")
            if exponent > MAX_EXPONENT or self.ahead[-1] == "**":
                raise InputError(f"an exponent must be one whole number, at most {MAX_EXPONENT:,}")
            powers = [pow(value, exponent, self.states) for value in range(self.states)]
            return [powers[value] for value in column]
        return column

    def _atom(self, depth: int) -> Column:
        if self.ahead[-1] in self.cells:
            place = self.states ** (self.width - 1 - self.cells[self.ahead.pop()])
            return [entry // place % self.states for entry in self.entries]
        if self.ahead[-1] == "(":
            self.ahead.pop()
            column = self._binary(0, depth + 1)
            self._expect(")", "an operator or a closing bracket")
            return column
        return [self._number("a number, a variable or a bracket") % self.states] * len(self.entries)

    def _number(self, wanted: str) -> int:
        token = self.ahead[-1]
        if not (token.isascii() and token.isdecimal()):
            raise self._unexpected(wanted)
        if len(token) > 100:
            raise InputError("a number in the formula has more than 100 digits")
        return int(self.ahead.pop())

    def _expect(self, token: str, wanted: str) -> None:
        if self.ahead[-1] != token:
            raise self._unexpected(wanted)
        self.ahead.pop()

    def _unexpected(self, wanted: str) -> InputError:
        found = f"has {quoted(self.ahead[-1])}" if self.ahead[-1] else "ends"
        return InputError(f"the formula {found} where {wanted} should be")

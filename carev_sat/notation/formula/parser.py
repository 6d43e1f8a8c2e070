"""The grammar of a formula's body, by recursive descent. The ASCII signs bind as in Python and C."""

from __future__ import annotations

from dataclasses import dataclass, field

from carev_sat.model.rows.cells import DIGITS
from carev_sat.notation.formula.references import Reference, looks_like_an_index, reference
from carev_sat.notation.formula.syntax import Chain, Moved, Number, Operator, Prefixed, Raised, Syntax, Variable
from carev_sat.notation.formula.tokens import CLOSERS, MOVES, Cursor, Source, Token
from carev_sat.notation.values import Note
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.limits import MAX_MODULUS, MAX_NESTING, MAX_OFFSET

# The ranks, loosest first.
_OR, _XOR, _AND, _MOVE, _SUM, _PRODUCT = range(6)
_OPERATORS: dict[int, Operator] = {_OR: "|", _XOR: "^", _AND: "&", _SUM: "+", _PRODUCT: "*"}
_INFIX_MOVES = {"<<": "shl", ">>": "shr", "<<<": "rotl", "⋙": "rotr", ">>>": "shr"}
_STARTS_A_FACTOR = frozenset(["letter", "~", "bar", *CLOSERS, *MOVES])
_CONJUNCTIONS = ("∧", "and")
_RANKS_FOR_CELLS = {
    **dict.fromkeys(("|", "∨", "or"), _OR),
    **dict.fromkeys(("^", "⊕"), _XOR),
    "&": _AND,
    **dict.fromkeys(_INFIX_MOVES, _MOVE),
    **dict.fromkeys(("+", "-"), _SUM),
    **dict.fromkeys(("*", *_CONJUNCTIONS, *_STARTS_A_FACTOR), _PRODUCT),
}
# Beside sums, ∧ is a product. Beside shifts it is C's &, which binds more loosely than they do.
_RANKS_FOR_WORDS = _RANKS_FOR_CELLS | dict.fromkeys(_CONJUNCTIONS, _AND)
_BINARY_ONLY = frozenset(["|", "∨", "or", "⊕", "&", *_CONJUNCTIONS, "~", "not", "bar", "macron", *_INFIX_MOVES, *MOVES])
# Sources rank these against each other in different ways, so they need brackets.
_UNRANKED = {
    "∨": ("^", "⊕", "+", "-"),
    "or": ("^", "⊕", "+", "-"),
    "and": ("^", "⊕", "+", "-", "|"),
    "not": ("&", "|", "*", "∧", "∨", "side by side", *_INFIX_MOVES),
    "side by side": tuple(_INFIX_MOVES),
}


@dataclass
class Body:
    """The right side of a statement, and lists of all that it holds, for the checks of each kind of formula.

    `constants` leaves out exponents and the amounts of moves. `operators` has the prefixes and powers too.
    """

    syntax: Syntax = Number(0)  # noqa: RUF009
    references: list[Reference] = field(default_factory=list)
    constants: list[Token] = field(default_factory=list)
    operators: list[Token] = field(default_factory=list)
    moves: list[Moved] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)


def body_of(source: Source, tokens: list[Token], states: int, may_be_a_grid: bool = False) -> Body:
    body = _Parser(source, tokens, states).whole()
    for each in () if may_be_a_grid else body.references:
        if each.name.style == "grid":
            raise source.error(each.token, "is a cell of a grid, whose rule is one formula; write x[i,j] + x[i,j+1]")
    return body


def moves_a_word(tokens: list[Token]) -> bool:
    return any(token.kind in MOVES or token.kind in _INFIX_MOVES for token in tokens)


class _Parser:
    def __init__(self, source: Source, tokens: list[Token], states: int) -> None:
        self._source, self._states, self._body = source, states, Body()
        self._after_a_break = {tokens[at + 1].start for at, each in enumerate(tokens[:-1]) if each.kind == "newline"}
        self._tokens = [token for token in tokens if token.kind != "newline"]
        self._cursor = Cursor(source, self._tokens)
        self._ranks = _RANKS_FOR_WORDS if moves_a_word(tokens) else _RANKS_FOR_CELLS
        self._depth = 0
        # The signs met so far within the innermost bracket.
        self._signs: dict[str, Token] = {}

    def whole(self) -> Body:
        if not self._tokens:
            raise InputError("the formula is empty")
        for token in self._tokens if self._states > 2 else ():
            if token.kind in _BINARY_ONLY:
                raise self._source.error(token, "is for two states only; write arithmetic with +, - and *")
        self._body.syntax = self._bracketed("end", "an operator")
        return self._body

    def _bracketed(self, closer: str, wanted: str) -> Syntax:
        outer, self._signs = self._signs, {}
        syntax = self._from_rank(_OR)
        for sign, token in self._signs.items():
            for rival in (rival for rival in _UNRANKED.get(sign, ()) if rival in self._signs):
                other = quoted(self._signs[rival].text)
                raise self._source.error(token, f"may bind before or after {other}; add brackets")
        self._signs = outer
        self._cursor.expect(closer, wanted)
        return syntax

    def _rank_ahead(self) -> int:
        return self._ranks.get(self._cursor.kind, -1)

    def _from_rank(self, loosest: int) -> Syntax:
        syntax = self._prefixed()
        while (rank := self._rank_ahead()) >= loosest:
            if rank == _MOVE:
                syntax = self._infix_move(syntax)
                continue
            operands = [syntax]
            while self._rank_ahead() == rank:
                sign = self._operator()
                operand = self._from_rank(rank + 1)
                operands.append(Prefixed("-", operand) if sign == "-" else operand)
            syntax = Chain(_OPERATORS[rank], operands)
        return syntax

    def _operator(self) -> str:
        """Take the infix sign ahead. Two factors side by side have none."""
        cursor, token = self._cursor, self._cursor.peek()
        if token.kind not in _STARTS_A_FACTOR:
            self._signs[token.kind] = cursor.pop()
            self._body.operators.append(token)
            if token.kind == "^":
                self._check_xor(token)
            return token.kind
        if token.start in self._after_a_break:
            raise self._source.error(token, "starts a line with no operator; write *, or for a rule a line give --file")
        if self._body.references and cursor.previous.kind not in (")", "}") and looks_like_an_index(cursor):
            raise self._source.error(token, "may start an index or a factor; write one index, as x[i+1], or write *")
        self._signs["side by side"] = token
        return "*"

    def _check_xor(self, sign: Token) -> None:
        """After a `^` that is no power to us, but may be one to its writer."""
        if self._states > 2:
            raise self._source.error(sign, "is ambiguous with more than two states; write a power as **")
        is_bracketed = self._cursor.kind in CLOSERS
        first, second = self._cursor.peek(is_bracketed), self._cursor.peek(is_bracketed + 1)
        if first.kind == "-" and second.kind == "number":
            raise self._negative_exponent(sign)
        if first.kind == "number" and int(first.text) > 1:
            self._note("constant", f"^{first.text} was read as XOR with a number; write a power as **{first.text}")
        elif self._cursor.kind == "{":
            self._note("xor", "^{...} was read as XOR; write a power as **2, with one whole number")

    def _negative_exponent(self, sign: Token) -> InputError:
        return self._source.error(sign, "has a negative exponent, which only a polynomial takes; give --as polynomial")

    def _infix_move(self, word: Syntax) -> Syntax:
        sign = self._cursor.pop()
        self._signs[sign.kind] = sign
        if sign.kind == ">>>":
            complaint = "is a rotation in papers and a shift in Java; write rotr(x, k) or shr(x, k)"
            raise self._source.error(sign, complaint)
        moved = self._moved(_INFIX_MOVES[sign.kind], word, self._amount())
        if self._rank_ahead() >= _MOVE:
            raise self._source.error(self._cursor.peek(), "follows a shift or rotation; add brackets")
        return moved

    def _prefixed(self) -> Syntax:
        cursor = self._cursor
        self._depth += 1
        if self._depth > MAX_NESTING + 1:
            raise self._source.error(cursor.peek(), f"is nested deeper than the limit of {MAX_NESTING}")
        if cursor.kind in ("-", "+", "~", "not") or (cursor.kind == "bar" and cursor.peek(1).kind != "{"):
            self._body.operators.append(sign := cursor.pop())
            if sign.kind == "not":
                self._signs[sign.kind] = sign
            syntax = self._prefixed()
            if sign.kind != "+":
                syntax = Prefixed("-" if sign.kind == "-" else "~", syntax)
        else:
            syntax = self._raised(self._atom())
        self._depth -= 1
        return syntax

    def _raised(self, base: Syntax) -> Syntax:
        if not self._is_at_a_power():
            return base
        sign = self._cursor.pop()
        if "-" in (self._cursor.kind, self._cursor.kind in CLOSERS and self._cursor.peek(1).kind):
            raise self._negative_exponent(sign)
        exponent = self._whole_number("a whole number as the exponent")
        if exponent > MAX_MODULUS or self._is_at_a_power():
            raise self._source.error(sign, "needs one whole number as its exponent, up to the limit of 2^64")
        self._body.operators.append(sign._replace(kind="**"))
        if self._states == 2 and exponent > 1:
            self._note("power", f"mod 2, the power {exponent} changes nothing; for another modulus give --states")
        elif sign.text == "^" and self._cursor.previous.kind == "number" and self._states.bit_count() == 1:
            self._note("power", f"^{exponent} was read as a power, and not as XOR; write **{exponent}")
        return Raised(base, exponent)

    def _is_at_a_power(self) -> bool:
        """`**` and `^{2}` are always powers. With more than two states, so is `^2`."""
        cursor = self._cursor
        if cursor.kind != "^":
            return cursor.kind == "**"
        sign, first, second = cursor.peek(), cursor.peek(1), cursor.peek(2)
        if first.kind == "{" and first.glued and second.kind in ("number", "-"):
            return True
        exponent = second if first.kind == "(" else first
        if self._states == 2 or exponent.kind not in ("number", "-"):
            return False
        # Where the states are words of bits, x ^ 3 and x^1 are likelier to be XOR.
        return self._states.bit_count() > 1 or (sign.glued and first.glued and exponent.text not in ("0", "1"))

    def _atom(self) -> Syntax:
        cursor = self._cursor
        if letter := cursor.accept("letter"):
            return self._cell(letter, is_barred=bool(cursor.accept("macron")))
        if cursor.accept("bar"):
            if (cursor.peek(1).kind, cursor.peek(2).kind) != ("letter", "}"):
                return Prefixed("~", self._atom())
            # In \bar{x}_i the index comes after the brace.
            _, letter, _ = cursor.pop(), cursor.pop(), cursor.pop()
            return self._cell(letter, is_barred=True)
        if move := cursor.accept(*MOVES):
            return self._call(move.kind)
        if opener := cursor.accept(*CLOSERS):
            return self._bracketed(CLOSERS[opener.kind], "an operator or a closing bracket")
        return self._constant()

    def _cell(self, letter: Token, is_barred: bool) -> Syntax:
        self._body.references.append(found := reference(self._cursor, letter))
        return Prefixed("~", Variable(found.name)) if is_barred else Variable(found.name)

    def _constant(self) -> Syntax:
        cursor = self._cursor
        token = cursor.expect("number", "a number, a cell or a bracket")
        base, digit = cursor.peek(), cursor.peek(1)
        has_a_base = token.text == "0" and cursor.is_glued("letter") and base.text in "xXbBoO"
        if has_a_base and digit.glued and digit.text[:1].lower() in DIGITS[:16]:
            raise self._source.error(
                token._replace(text=f"0{base.text}"),
                "may start a number in hex or binary, which a formula does not take; write it in decimal, "
                "or a product as 0*x1, or for a word give --as code",
            )
        self._body.constants.append(token)
        if (value := int(token.text)) >= self._states:
            residue = f"{value % self._states} mod {self._states}"
            self._note("constant", f"{quoted(token.text)} was read as {residue}; for another modulus give --states")
        elif token.text[0] == "0" and value > 7:
            self._note("constant", f"{quoted(token.text)} was read as decimal, and not as octal")
        return Number(value)

    def _call(self, move: str) -> Syntax:
        """`rotr(x, 2)`, or as standards print it, `ROTR^2(x)`."""
        cursor = self._cursor
        amount = self._amount() if cursor.accept("^") else None
        closer = CLOSERS[(cursor.accept("[", "{") or cursor.expect("(", f"a bracket, as in {move}(x, 3),")).kind]
        if amount is not None:
            return self._moved(move, self._bracketed(closer, "a closing bracket"), amount)
        word = self._bracketed(",", "a comma and a number of cells")
        moved = self._moved(move, word, self._amount())
        cursor.expect(closer, "a closing bracket")
        return moved

    def _moved(self, move: str, word: Syntax, amount: int) -> Moved:
        self._body.moves.append(Moved(move, word, amount))
        return self._body.moves[-1]

    def _amount(self) -> int:
        token, amount = self._cursor.peek(), self._whole_number("a whole number of cells")
        if amount > MAX_OFFSET:
            raise self._source.error(token, f"is past the limit of {MAX_OFFSET:,} on an offset")
        return amount

    def _whole_number(self, wanted: str) -> int:
        opener = self._cursor.accept(*CLOSERS)
        token = self._cursor.expect("number", wanted)
        if token.text[0] == "0" and int(token.text) > 7:
            raise self._source.error(token, "may be decimal or octal; leave out the leading zero")
        if opener:
            self._cursor.expect(CLOSERS[opener.kind], wanted)
        return int(token.text)

    def _note(self, topic: str, text: str) -> None:
        self._body.notes.append(Note(topic, text))

"""From tokens to a tree, by recursive descent. The ASCII signs bind as in Python and C."""

from carev_sat.notation.formula.nodes import MINUS_ONE, Node, combined, complement
from carev_sat.notation.formula.tokens import MOVES, Name, Token
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.limits import MAX_MODULUS, MAX_NESTING, MAX_OFFSET

# Loosest first.
_LEVELS = (("|", "∨", "or"), ("^", "⊕"), ("&",), ("<<", ">>", "<<<", "⋙", ">>>"), ("+", "-"), ("*", "∧", "and"))
_LEVEL_OF = {sign: level for level, signs in enumerate(_LEVELS) for sign in signs}
_OR, _XOR, _AND, _MOVE, _SUM, _PRODUCT = range(len(_LEVELS))
_INFIX_MOVES = {"<<": "shl", ">>": "shr", "<<<": "rotl", "⋙": "rotr"}
_STARTS_A_FACTOR = ("cell", "barred", "(", "~", *MOVES)
_BINARY_ONLY = ("|", "∨", "or", "⊕", "&", "∧", "and", "~", "not", "barred", *_INFIX_MOVES, *MOVES)
# Sources rank these against each other in different ways, so they need brackets.
_UNRANKED = {
    "∨": ("^", "⊕", "+", "-"),
    "or": ("^", "⊕", "+", "-"),
    "and": ("^", "⊕", "+", "-", "|"),
    "not": ("&", "|", "*", "∧", "∨"),
}


class Parser:
    """In the tree, a cell's number is its place in `names`."""

    def __init__(self, tokens: list[Token], states: int) -> None:
        self.names: dict[Name, int] = {}
        self.moves: list[str] = []
        self._ahead, self._states = tokens[::-1], states
        self._depth = 0
        self._signs: dict[str, Token] = {}

    def whole(self) -> Node:
        if self._states > 2:
            for token in reversed(self._ahead):
                if token.kind == "^":
                    raise _at(token, "is ambiguous with more than two states; write a power as **")
                if token.kind in _BINARY_ONLY:
                    raise _at(token, "is for two states only; write arithmetic with +, - and *")
        return self._bracketed("end", "an operator")

    def _bracketed(self, closer: str, wanted: str) -> Node:
        outer, self._signs = self._signs, {}
        node = self._from_level(0)
        for sign, token in self._signs.items():
            for rival in (rival for rival in _UNRANKED.get(sign, ()) if rival in self._signs):
                raise _at(token, f"may bind before or after {quoted(self._signs[rival].text)}; add brackets")
        self._signs = outer
        self._take(closer, wanted)
        return node

    def _level_ahead(self) -> int:
        kind = self._ahead[-1].kind
        return _PRODUCT if kind in _STARTS_A_FACTOR else _LEVEL_OF.get(kind, -1)

    def _from_level(self, lowest: int) -> Node:
        node = self._unary()
        while (level := self._level_ahead()) >= lowest:
            if level == _MOVE:
                node = self._infix_moves(node)
                continue
            parts = [node]
            while self._level_ahead() == level:
                sign = "*" if self._ahead[-1].kind in _STARTS_A_FACTOR else self._sign().kind
                part = self._from_level(level + 1)
                parts.append(Node("product", 0, (MINUS_ONE, part)) if sign == "-" else part)
            if level == _OR:
                node = complement(combined("product", list(map(complement, parts))))
            else:
                node = combined("sum" if level in (_XOR, _SUM) else "product", parts)
        return node

    def _infix_moves(self, node: Node) -> Node:
        sign = self._sign()
        if sign.kind == ">>>":
            raise _at(sign, "is a rotation in papers and a shift in Java; write rotr(x, k) or shr(x, k)")
        node = self._moved(node, _INFIX_MOVES[sign.kind], self._amount())
        if self._level_ahead() >= _MOVE:
            raise _at(self._ahead[-1], "follows a shift or rotation; add brackets")
        return node

    def _unary(self) -> Node:
        self._depth += 1
        if self._depth > MAX_NESTING + 1:
            raise _at(self._ahead[-1], f"is nested deeper than the limit of {MAX_NESTING}")
        if self._ahead[-1].kind in ("-", "+", "~", "not"):
            sign, node = self._ahead.pop(), self._unary()
            if sign.kind == "not":
                self._signs[sign.kind] = sign
            if sign.kind != "+":
                node = Node("product", 0, (MINUS_ONE, node)) if sign.kind == "-" else complement(node)
        else:
            node = self._raised(self._atom())
        self._depth -= 1
        return node

    def _raised(self, node: Node) -> Node:
        if self._ahead[-1].kind not in ("**", "power"):
            return node
        token = self._ahead.pop()
        exponent = token.number if token.kind == "power" else self._whole_number("a whole number as the exponent")
        if exponent > MAX_MODULUS or self._ahead[-1].kind in ("**", "power"):
            raise _at(token, "needs one whole number as its exponent, up to the limit of 2^64")
        return Node("power", exponent, (node,))

    def _atom(self) -> Node:
        token = self._ahead[-1]
        if token.kind in ("cell", "barred"):
            cell = Node("cell", self.names.setdefault(self._ahead.pop().name, len(self.names)))
            return cell if token.kind == "cell" else complement(cell)
        if token.kind in MOVES:
            return self._call(self._ahead.pop().kind)
        if token.kind == "(":
            self._ahead.pop()
            return self._bracketed(")", "an operator or a closing bracket")
        return Node("const", self._take("number", "a number, a cell or a bracket").number % self._states)

    def _call(self, move: str) -> Node:
        """`rotr(x, 2)`, or as standards print it, `ROTR^2(x)`."""
        if self._ahead[-1].kind in ("^", "power"):
            raised = self._ahead.pop()
            amount = raised.number if raised.kind == "power" else self._amount()
            self._take("(", "a bracket")
            return self._moved(self._bracketed(")", "a closing bracket"), move, amount)
        self._take("(", f"a bracket, as in {move}(x, 3),")
        node = self._bracketed(",", "a comma and a number of cells")
        node = self._moved(node, move, self._amount())
        self._take(")", "a closing bracket")
        return node

    def _moved(self, node: Node, move: str, amount: int) -> Node:
        self.moves.append(move)
        kind, direction = MOVES[move]
        return Node(kind, direction * amount, (node,))

    def _amount(self) -> int:
        token, amount = self._ahead[-1], self._whole_number("a whole number of cells")
        if amount > MAX_OFFSET:
            raise _at(token, f"is past the limit of {MAX_OFFSET:,} on an offset")
        return amount

    def _whole_number(self, wanted: str) -> int:
        if self._ahead[-1].kind != "(":
            return self._take("number", wanted).number
        self._ahead.pop()
        number = self._take("number", wanted).number
        self._take(")", wanted)
        return number

    def _sign(self) -> Token:
        token = self._ahead.pop()
        self._signs[token.kind] = token
        return token

    def _take(self, kind: str, wanted: str) -> Token:
        token = self._ahead[-1]
        if token.kind != kind:
            found = "ends" if token.kind == "end" else f"has {quoted(token.text)} at position {token.position}"
            raise InputError(f"the formula {found} where {wanted} should be")
        return self._ahead.pop()


def _at(token: Token, complaint: str) -> InputError:
    return InputError(f"{quoted(token.text)} at position {token.position} of the formula {complaint}")

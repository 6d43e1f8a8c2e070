"""A linear rule as a Laurent polynomial, in which x^k reads cell i - k; or as a square matrix of them, for tracks.

    matrix  = "[", row, { ",", row }, "]"          row  = "[", sum, { ",", sum }, "]"
    sum     = [sign], product, { sign, product }   product = power, { ["*"], power }
    power   = (number | letter | "(", sum, ")"), ["^", exponent]

On a grid x, y and z are the axes. Row r of a matrix gives track r.
"""

from __future__ import annotations

from collections import Counter
from itertools import product

from carev_sat.circuits.polynomials import Polynomial, circuit_of
from carev_sat.circuits.stencil import Neighbour, Weights, linear_stencil
from carev_sat.model.maps.local_formula import LocalFormulaMap
from carev_sat.model.maps.stencil import StencilMap
from carev_sat.notation.formula import naming
from carev_sat.notation.formula.equations import check_length
from carev_sat.notation.formula.heads import head_of
from carev_sat.notation.formula.statements import statements_of, states_of
from carev_sat.notation.formula.tokens import CLOSERS, Cursor, Token, tokenized
from carev_sat.notation.formula.writing import local_text, with_modulus
from carev_sat.notation.values import Given, Note, Parsed
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.limits import MAX_NESTING, MAX_OFFSET

AXES = "xyz"
MAX_TRACKS = 64
_MOST_PRODUCTS = 2 * 10**6
# The coefficient of each power of x, y and z.
Laurent = dict[tuple[int, ...], int]


def read(text: str, given: Given) -> Parsed:
    check_length(text)
    source, notes = tokenized(text), list[Note]()
    statements = statements_of(source, one_a_line=False, notes=notes)
    if len(statements) != 1 or statements[0].update:
        raise InputError("a polynomial is one expression, such as 1 + x^3 + x^-1; for a rule on each line give --file")
    (statement,), states = statements, states_of(statements, given)
    if any(index.number for index in head_of(source, statement.head).indices if index.counter):
        raise InputError("the head has an offset, but a polynomial gives the whole row; leave it out")
    tokens = [token for token in statement.body if token.kind != "newline"]
    axes = _axes({token.text.lower() for token in tokens if token.kind == "letter"}, given.dimensions)
    dimensions = max([given.dimensions, *(axis + 1 for axis in axes.values())])
    matrix = _Parser(Cursor(source, tokens), axes, dimensions, states, notes).whole()
    weights = [
        {
            Neighbour(track, tuple(-each for each in powers)): value
            for track, entry in enumerate(row)
            for powers, value in entry.items()
        }
        for row in matrix
    ]
    if dimensions == len(matrix) == 1:
        return Parsed(_on_a_line(weights[0], states, given), tuple(notes))
    if given.width is not None or given.left is not None:
        raise InputError("a rule on tracks or on a grid has no --width or --left; leave them out")
    return Parsed(polynomial_map(weights, states, dimensions), tuple(notes))


def polynomial_map(weights: Weights, states: int, dimensions: int) -> StencilMap:
    return StencilMap(linear_stencil(f"polynomial: {written(weights, states)}", states, dimensions, weights))


def _axes(letters: set[str], dimensions: int) -> dict[str, int]:
    """On a line any one letter will do, as papers also write t, z or D."""
    if len(letters) == dimensions == 1:
        return dict.fromkeys(letters, 0)
    if strangers := sorted(letters.difference(AXES)):
        raise InputError(
            f"the polynomial has the letter {strangers[0]}; on a line use one letter, and on a grid x, y and z"
        )
    return {letter: AXES.index(letter) for letter in letters}


def _on_a_line(weights: dict[Neighbour, int], states: int, given: Given) -> LocalFormulaMap:
    terms: Polynomial = {((neighbour.offsets[0], 1),): weight for neighbour, weight in weights.items()}
    window = naming.around_own_cell([neighbour.offsets[0] for neighbour in weights] or [0], given)
    text = with_modulus(local_text(terms, window.width, window.left), states)
    return LocalFormulaMap(text, text, states, circuit_of(terms), window.width, window.left)


def terms_of(track: dict[Neighbour, int], source: int = 0) -> list[str]:
    """Of one entry of the matrix, lowest power first."""
    terms = []
    for neighbour in sorted((each for each in track if each.track == source), reverse=True):
        powers = zip(AXES, neighbour.offsets, strict=False)
        factors = [letter if offset == -1 else f"{letter}^{-offset}" for letter, offset in powers if offset]
        terms.append("*".join(factors if factors and track[neighbour] == 1 else [str(track[neighbour]), *factors]))
    return terms


def written(weights: Weights, states: int) -> str:
    rows = [[" + ".join(terms_of(track, source)) or "0" for source in range(len(weights))] for track in weights]
    # An axis that nothing moves along still counts.
    offsets = [neighbour.offsets for track in weights for neighbour in track]
    if offsets and len(offsets[0]) > 1 and not (any(each[-1] for each in offsets) and any(each[0] for each in offsets)):
        rows[0][0] += f" + 0*x*{AXES[len(offsets[0]) - 1]}"
    matrix = "[" + ", ".join(f"[{', '.join(row)}]" for row in rows) + "]"
    return with_modulus(rows[0][0] if len(rows) == 1 else matrix, states)


class _Parser:
    def __init__(self, cursor: Cursor, axes: dict[str, int], dimensions: int, states: int, notes: list[Note]) -> None:
        self._cursor, self._axes, self._states, self._notes = cursor, axes, states, notes
        self._origin, self._depth, self._products = (0,) * dimensions, 0, 0

    def whole(self) -> list[list[Laurent]]:
        cursor = self._cursor
        if cursor.kind not in ("[", "{") or cursor.peek(1).kind != cursor.kind:
            matrix = [[self._sum()]]
        else:
            matrix, closer = [], CLOSERS[(opener := cursor.pop().kind)]
            while not matrix or cursor.accept(","):
                cursor.expect(opener, "a row of the matrix")
                matrix.append([self._sum()])
                while cursor.accept(","):
                    matrix[-1].append(self._sum())
                cursor.expect(closer, "a comma or a closing bracket")
            cursor.expect(closer, "a comma or a closing bracket")
        cursor.expect("end", "+, - or *")
        if any(len(row) != len(matrix) for row in matrix) or len(matrix) > MAX_TRACKS:
            raise InputError(f"the matrix must be square, within the limit of {MAX_TRACKS} tracks; give a row for each")
        return matrix

    def _sum(self) -> Laurent:
        total, signs = Counter[tuple[int, ...]](), ("+", "-", "⊕") if self._states == 2 else ("+", "-")
        sign, is_first = self._cursor.accept("+", "-"), True
        while sign or is_first:
            for powers, value in self._product().items():
                total[powers] += -value if sign and sign.kind == "-" else value
            sign, is_first = self._cursor.accept(*signs), False
        return self._reduced(total)

    def _product(self) -> Laurent:
        found = self._power()
        while self._cursor.accept("*") or self._cursor.kind in ("letter", "(", "{"):
            found = self._times(found, self._power())
        return found

    def _power(self) -> Laurent:
        cursor, base = self._cursor, self._atom()
        if not (sign := cursor.accept("^", "**")):
            return base
        opener, minus = cursor.accept("(", "{"), cursor.accept("-")
        exponent = int(cursor.expect("number", "a whole number as the exponent").text)
        if opener:
            cursor.expect(CLOSERS[opener.kind], "a closing bracket")
        if minus:
            base = self._reciprocal(base, sign)
        result = {self._origin: 1}
        for bit in f"{exponent:b}":
            result = self._times(result, result)
            result = self._times(result, base) if bit == "1" else result
        return result

    def _reciprocal(self, base: Laurent, sign: Token) -> Laurent:
        try:
            ((powers, value),) = base.items()
            return {tuple(-each for each in powers): pow(value, -1, self._states)}
        except ValueError:
            raise self._cursor.source.error(
                sign, "inverts more than a power of x; for that use `carev-sat invert`"
            ) from None

    def _atom(self) -> Laurent:
        cursor = self._cursor
        if letter := cursor.accept("letter"):
            if cursor.is_glued("number", "_", "["):
                raise cursor.source.error(
                    letter, "has an index, which a polynomial does not take; write x^2, or give --as formula"
                )
            axis = self._axes[letter.text.lower()]
            return {tuple(int(each == axis) for each in range(len(self._origin))): 1}
        if opener := cursor.accept("(", "{"):
            self._depth += 1
            if self._depth > MAX_NESTING:
                raise cursor.source.error(opener, f"is nested deeper than the limit of {MAX_NESTING}")
            inner, self._depth = self._sum(), self._depth - 1
            cursor.expect(CLOSERS[opener.kind], "+, -, * or a closing bracket")
            return inner
        token = cursor.expect("number", "a number, a letter or a bracket")
        if (value := int(token.text)) >= self._states:
            residue = f"{value % self._states} mod {self._states}"
            self._notes.append(
                Note("constant", f"{quoted(token.text)} was read as {residue}; for another modulus give --states")
            )
        return self._reduced({self._origin: value})

    def _times(self, a: Laurent, b: Laurent) -> Laurent:
        self._products += len(a) * len(b)
        if self._products > _MOST_PRODUCTS:
            raise InputError(
                f"multiplying it out passes the limit of {_MOST_PRODUCTS:,} products; use then, or --rounds"
            )
        total = Counter[tuple[int, ...]]()
        for (ours, x), (theirs, y) in product(a.items(), b.items()):
            total[tuple(map(int.__add__, ours, theirs))] += x * y
        if any(abs(each) > MAX_OFFSET for powers in total for each in powers):
            raise InputError(f"a power passes the limit of {MAX_OFFSET:,} on an offset; on a ring, reduce it mod n")
        return self._reduced(total)

    def _reduced(self, terms: Laurent) -> Laurent:
        return {powers: value % self._states for powers, value in terms.items() if value % self._states}

"""A linear rule as a Laurent polynomial, in which x^k reads cell i - k; or as a square matrix of them, for tracks.

On a grid x, y and z are the axes. Row r of a matrix gives track r. The grammar is in `formula/laurent.py`.
"""

from __future__ import annotations

from carev_sat.circuits.polynomials import Polynomial, circuit_of
from carev_sat.circuits.stencil import Neighbour, Weights, linear_stencil
from carev_sat.model.maps.local_formula import LocalFormulaMap
from carev_sat.model.maps.stencil import StencilMap
from carev_sat.notation.formula import naming
from carev_sat.notation.formula.equations import check_length
from carev_sat.notation.formula.heads import head_of
from carev_sat.notation.formula.laurent import Laurent, LaurentParser
from carev_sat.notation.formula.statements import statements_of, states_of
from carev_sat.notation.formula.tokens import FormulaCursor, tokenized, without_line_breaks
from carev_sat.notation.formula.writing import local_text, term_text, with_modulus
from carev_sat.notation.values import Given, Note, Parsed
from carev_sat.runtime.errors import InputError, Kind
from carev_sat.runtime.messages import option

AXES = "xyz"
MAX_TRACKS = 64


def read(text: str, given: Given) -> Parsed:
    check_length(text)
    source = tokenized(text)
    notes: list[Note] = []
    statements = statements_of(source, one_a_line=False, notes=notes)
    if len(statements) != 1 or statements[0].update:
        mend = "for a rule on each line give " + option("--file")
        raise InputError("a polynomial is one expression, such as 1 + x^3 + x^-1", mend=mend, kind=Kind.SUGGESTS_A_FILE)
    (statement,) = statements
    states = states_of(statements, given)
    if any(index.number for index in head_of(source, statement.head).indices if index.counter):
        raise InputError("the head has an offset, but a polynomial gives the whole row", mend="leave it out")
    tokens = without_line_breaks(statement.body)
    axes = _axes({token.text.lower() for token in tokens if token.kind == "letter"}, given.dimensions)
    dimensions = max([given.dimensions, *(axis + 1 for axis in axes.values())])
    matrix = LaurentParser(FormulaCursor(source, tokens), axes, dimensions, states, notes).matrix()
    if any(len(row) != len(matrix) for row in matrix) or len(matrix) > MAX_TRACKS:
        cause = f"the matrix must be square, within the limit of {MAX_TRACKS} tracks"
        raise InputError(cause, mend="give a row for each")
    weights = [_weights_of(row) for row in matrix]
    if dimensions == len(matrix) == 1:
        return Parsed(_on_a_line(weights[0], states, given), tuple(notes))
    naming.refuse_a_window(given, "a rule on tracks or on a grid has")
    return Parsed(polynomial_map(weights, states, dimensions), tuple(notes))


def _weights_of(row: list[Laurent]) -> dict[Neighbour, int]:
    """The weight that one track gives to each neighbour. Entry t of its row reads track t."""
    weights = {}
    for track, entry in enumerate(row):
        for powers, coefficient in entry.items():
            offsets = tuple(-power for power in powers)
            weights[Neighbour(track, offsets)] = coefficient
    return weights


def polynomial_map(weights: Weights, states: int, dimensions: int) -> StencilMap:
    return StencilMap(linear_stencil(f"polynomial: {written(weights, states)}", states, dimensions, weights))


def _axes(letters: set[str], dimensions: int) -> dict[str, int]:
    """The axis of each letter. On a line any one letter will do, as papers also write t, z or D."""
    if len(letters) == dimensions == 1:
        return dict.fromkeys(letters, 0)
    strangers = letters.difference(AXES)
    if strangers:
        mend = "on a line use one letter, and on a grid x, y and z"
        raise InputError(f"the polynomial has the letter {min(strangers)}", mend=mend)
    return {letter: AXES.index(letter) for letter in letters}


def _on_a_line(weights: dict[Neighbour, int], states: int, given: Given) -> LocalFormulaMap:
    terms: Polynomial = {((neighbour.offsets[0], 1),): weight for neighbour, weight in weights.items()}
    window = naming.around_own_cell([neighbour.offsets[0] for neighbour in weights] or [0], given)
    text = with_modulus(local_text(terms, window.width, window.left), states)
    return LocalFormulaMap(text, text, states, circuit_of(terms), window.width, window.left)


def terms_of(track: dict[Neighbour, int], source: int = 0) -> list[str]:
    """The terms of the entry by which a track reads the track `source`, lowest power first."""
    terms = []
    for neighbour in sorted((each for each in track if each.track == source), reverse=True):
        powers = zip(AXES, neighbour.offsets, strict=False)
        factors = [letter if offset == -1 else f"{letter}^{-offset}" for letter, offset in powers if offset]
        terms.append(term_text(track[neighbour], factors))
    return terms


def written(weights: Weights, states: int) -> str:
    """The polynomial, or the matrix of them, as text that reads back."""
    rows = [[" + ".join(terms_of(track, source)) or "0" for source in range(len(weights))] for track in weights]
    offsets = [neighbour.offsets for track in weights for neighbour in track]
    if offsets and len(offsets[0]) > 1:
        uses_first_axis = any(each[0] for each in offsets)
        uses_last_axis = any(each[-1] for each in offsets)
        # An axis that nothing moves along still counts, so a zero term names it.
        if not (uses_first_axis and uses_last_axis):
            last_axis = AXES[len(offsets[0]) - 1]
            rows[0][0] += f" + 0*x*{last_axis}"
    if len(rows) == 1:
        return with_modulus(rows[0][0], states)
    matrix = ", ".join(f"[{', '.join(row)}]" for row in rows)
    return with_modulus(f"[{matrix}]", states)

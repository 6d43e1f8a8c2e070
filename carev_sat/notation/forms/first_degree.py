"""First-degree rules: the coefficients of xyz, xy, xz, yz, x, y, z and 1, mod d."""

from carev_sat.circuits.polynomials import multilinear_coefficients
from carev_sat.circuits.tables import Table
from carev_sat.mathematics.digits import index_of
from carev_sat.model.maps.local_formula import LocalFormulaMap
from carev_sat.notation.formula import form as formula
from carev_sat.notation.text.structure import listed_words
from carev_sat.notation.values import Given, Parsed
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.messages import option

# What follows each coefficient in the formula.
_TERMS = ("*x*y*z", "*x*y", "*x*z", "*y*z", "*x", "*y", "*z", "")
_LONGEST_COEFFICIENT = 20


def read(text: str, given: Given) -> Parsed:
    states = given.usual_states
    coefficients = _coefficients(text, states)
    given.confirm("a first-degree rule", width=3)
    terms = [f"{coefficient}{term}" for coefficient, term in zip(coefficients, _TERMS, strict=True) if coefficient]
    polynomial = " + ".join(terms) or "0"
    return Parsed(formula.read(polynomial, Given(states, 3, given.left)).map)


def _coefficients(text: str, states: int) -> list[int]:
    words = listed_words(text, "list of coefficients")
    # Eight digits need no commas.
    if len(words) == 1 and len(words[0]) == len(_TERMS):
        words = list(words[0])
    if len(words) != len(_TERMS):
        raise InputError(f"there are {len(words):,} coefficients", mend="give 8, for xyz, xy, xz, yz, x, y, z and 1")
    for position, word in enumerate(words, 1):
        is_a_number = word.isascii() and word.isdecimal() and len(word) <= _LONGEST_COEFFICIENT
        if not (is_a_number and int(word) < states):
            cause = f"coefficient {position}, {quoted(word)}, is not one of {states} states"
            raise InputError(cause, mend="give " + option("--states"))
    return list(map(int, words))


def write(table: Table) -> str:
    if table.width != 3:
        raise InputError("a first-degree rule has width 3")
    coefficients = multilinear_coefficients(table)
    text = ",".join(str(coefficients[_index_of_term(term)]) for term in _TERMS)
    # Every table gives coefficients, so they are read back to see whether they give the table.
    read_back = read(text, Given(table.states)).map
    assert isinstance(read_back, LocalFormulaMap)
    if read_back.table().outputs != table.outputs:
        raise InputError("it is not a polynomial of degree 1 in each cell")
    return text


def _index_of_term(term: str) -> int:
    """Return the number whose three bits are the powers of x, y and z in the term."""
    return index_of((term.count(name) for name in "xyz"), 2)

"""First-degree rules: the coefficients of xyz, xy, xz, yz, x, y, z and 1, mod d."""

from carev_sat.circuits.polynomials import multilinear_coefficients
from carev_sat.circuits.tables import Table
from carev_sat.mathematics.digits import index_of
from carev_sat.model.maps.local_formula import LocalFormulaMap
from carev_sat.notation.formula import form as formula
from carev_sat.notation.text.structure import listed_words
from carev_sat.notation.values import Given, Parsed
from carev_sat.runtime.errors import InputError, quoted

_TERMS = ("*x*y*z", "*x*y", "*x*z", "*y*z", "*x", "*y", "*z", "")


def read(text: str, given: Given) -> Parsed:
    words = listed_words(text, "list of coefficients")
    words = list(words[0]) if len(words) == 1 and len(words[0]) == len(_TERMS) else words
    if len(words) != len(_TERMS):
        raise InputError(f"there are {len(words):,} coefficients; give 8, for xyz, xy, xz, yz, x, y, z and 1")
    for position, word in enumerate(words, 1):
        if not (word.isascii() and word.isdecimal() and len(word) <= 20 and int(word) < given.usual_states):
            raise InputError(
                f"coefficient {position}, {quoted(word)}, is not one of {given.usual_states} states; give --states"
            )
    given.confirm("a first-degree rule", width=3)
    terms = [f"{int(word)}{term}" for word, term in zip(words, _TERMS, strict=True) if int(word)]
    return Parsed(formula.read(" + ".join(terms) or "0", Given(given.usual_states, 3, given.left)).map)


def write(table: Table) -> str:
    if table.width != 3:
        raise InputError("a first-degree rule has width 3")
    coefficients = multilinear_coefficients(table)
    text = ",".join(str(coefficients[index_of((name in term for name in "xyz"), 2)]) for term in _TERMS)
    expression = read(text, Given(table.states)).map
    assert isinstance(expression, LocalFormulaMap)
    if expression.table().outputs != table.outputs:
        raise InputError("it is not a polynomial of degree 1 in each cell")
    return text

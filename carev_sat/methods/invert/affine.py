"""The inverse of an affine map on one lattice, as a formula."""

from functools import cache

from carev_sat.circuits.circuit import Circuit
from carev_sat.circuits.nodes import ONE, Cell, Node, Sum
from carev_sat.circuits.polynomials import Polynomial, circuit_of
from carev_sat.engines.algebra import ring
from carev_sat.mathematics.residues import cyclic_product
from carev_sat.methods.invert.unit_rows import inverse_at_units
from carev_sat.model.automaton import Automaton
from carev_sat.model.maps.local_formula import LocalFormulaMap
from carev_sat.notation.formula import equations, form
from carev_sat.notation.formula.writing import terms_of, with_modulus
from carev_sat.rules.formula import Formula, formula_of
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import FaultError
from carev_sat.runtime.limits import MAX_OFFSET

MAX_EQUATIONS = 512


def affine_inverse(automaton: Automaton, rotation: str | None, deadline: Deadline) -> Formula | None:
    """Returns None if there is none, or it is too long to write.

    `rotation` is the function by which the rule turned its word, if it did. The inverse is then written so too.
    """
    if automaton.is_uniform_ring:
        return _on_a_ring(automaton, rotation, deadline)
    return _as_equations(automaton, deadline)


def _on_a_ring(automaton: Automaton, rotation: str | None, deadline: Deadline) -> Formula | None:
    """The rule is a polynomial mod x^n - 1, and the inverse's weights are those of its reciprocal."""
    n, states = automaton.n, automaton.states
    if n > 2 * MAX_OFFSET + 1:
        return None
    rule = automaton.affine_rules[0]
    weights = ring.folded(rule, n, states)
    inverse = ring.inverse_weights(weights, states, deadline)
    if inverse is None:
        return None
    if cyclic_product(weights, inverse, states) != [1] + [0] * (n - 1):
        raise FaultError("the inverse does not multiply to 1")
    constant = (-rule.constant * sum(inverse)) % states
    lowest = _lowest_offset(n, rotation)
    offsets = [offset for offset in range(lowest, lowest + n) if inverse[offset % n]]

    if rotation:
        text, circuit = _as_turns(offsets, constant)
    else:
        polynomial = _polynomial({offset: inverse[offset % n] for offset in offsets}, constant)
        text = " + ".join(terms_of(polynomial))
        circuit = circuit_of(polynomial)
    if len(text) > form.MAX_LENGTH:
        return None
    left = max(0, -offsets[0])
    right = max(0, offsets[-1])
    width = max(left + 1 + right, 2)
    # A bare x would not be recognised as a formula.
    written = with_modulus("x[i]" if text == "x" else text, states)
    return formula_of(LocalFormulaMap(text, written, states, circuit, width, left, rotation=rotation))


def _lowest_offset(n: int, rotation: str | None) -> int:
    """Returns the first of n offsets that reach each cell. They all turn the rule's way, or else they are centred."""
    if rotation and n <= MAX_OFFSET + 1:
        return {"rotl": 0, "rotr": 1 - n}[rotation]
    return -((n - 1) // 2)


def _as_turns(offsets: list[int], constant: int) -> tuple[str, Circuit]:
    """Returns the text and the circuit of the XOR of a word's turns, which a constant of 1 complements."""
    turns, cells = zip(*map(_turn, sorted(offsets, key=abs)), strict=True)
    text = " ^ ".join(turns)
    if constant:
        return f"~{text}", Circuit([Sum((*cells, ONE))])
    return text, Circuit([Sum(cells)])


@cache
def _turn(offset: int) -> tuple[str, Node]:
    if offset == 0:
        return "x", Cell(0)
    function = "rotl" if offset > 0 else "rotr"
    return f"{function}(x,{abs(offset)})", Cell(offset)


def _as_equations(automaton: Automaton, deadline: Deadline) -> Formula | None:
    """An affine map is fixed by its values on the row of zeros and on the unit rows."""
    if automaton.n > MAX_EQUATIONS:
        return None
    cells = range(automaton.n)
    inverse = inverse_at_units(automaton, cells, deadline)
    if inverse is None:
        return None
    sides = (_polynomial(inverse.weights(cell), inverse.of_zero[cell]) for cell in cells)
    text = equations.write([" + ".join(terms_of(side, "x{}".format)) for side in sides])
    if len(text) > equations.MAX_LENGTH:
        return None
    return formula_of(equations.map_of_text(text, automaton.states))


def _polynomial(weights: dict[int, int], constant: int) -> Polynomial:
    """No weight may be 0."""
    polynomial: Polynomial = {((cell, 1),): weight for cell, weight in weights.items()}
    if constant:
        polynomial[()] = constant
    return polynomial

"""The inverse of an affine map on one lattice, as a formula."""

from functools import cache

from carev_sat.circuits.circuit import Circuit
from carev_sat.circuits.nodes import ONE, Cell, Node, Sum
from carev_sat.circuits.polynomials import Polynomial, circuit_of
from carev_sat.engines.algebra import ring
from carev_sat.engines.algebra.elimination import System
from carev_sat.mathematics.residues import cyclic_product
from carev_sat.model.automaton import Automaton
from carev_sat.model.maps.local_formula import LocalFormulaMap
from carev_sat.model.rows.cells import as_row
from carev_sat.notation.formula import equations, form
from carev_sat.notation.formula.writing import terms_of, with_modulus
from carev_sat.rules.formula import Formula, formula_of
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import FaultError
from carev_sat.runtime.limits import MAX_OFFSET

MAX_EQUATIONS = 512


def affine_inverse(automaton: Automaton, rotation: str | None, deadline: Deadline) -> Formula | None:
    n = automaton.n
    if automaton.is_uniform_ring:
        return _on_a_ring(automaton, rotation, deadline) if n <= 2 * MAX_OFFSET + 1 else None
    return _as_equations(automaton, deadline) if n <= MAX_EQUATIONS else None


def _on_a_ring(automaton: Automaton, rotation: str | None, deadline: Deadline) -> Formula | None:
    n, states, rule = automaton.n, automaton.states, automaton.affine_rules[0]
    weights = ring.folded(rule, n, states)
    if (inverse := ring.inverse_weights(weights, states, deadline)) is None:
        return None
    if cyclic_product(weights, inverse, states) != [1] + [0] * (n - 1):
        raise FaultError("the inverse does not multiply to 1")
    constant = -rule.constant * sum(inverse) % states
    lowest = {"rotl": 0, "rotr": 1 - n}[rotation] if rotation and n <= MAX_OFFSET + 1 else -((n - 1) // 2)
    offsets = [offset for offset in range(lowest, lowest + n) if inverse[offset % n]]
    left = max(0, -offsets[0])
    width = max(left + max(0, offsets[-1]) + 1, 2)
    if rotation:
        turns, cells = zip(*map(_turn, sorted(offsets, key=abs)), strict=True)
        text, circuit = "~" * constant + " ^ ".join(turns), Circuit([Sum(cells + (ONE,) * constant)])
    else:
        polynomial = _polynomial({offset: inverse[offset % n] for offset in offsets}, constant)
        text, circuit = " + ".join(terms_of(polynomial)), circuit_of(polynomial)
    # A bare x would not be recognised as a formula.
    written = with_modulus("x[i]" if text == "x" else text, states)
    expression = LocalFormulaMap(text, written, states, circuit, width, left, rotation=rotation)
    return formula_of(expression) if len(text) <= form.MAX_LENGTH else None


@cache
def _turn(offset: int) -> tuple[str, Node]:
    return f"rot{'l' if offset > 0 else 'r'}(x,{abs(offset)})" if offset else "x", Cell(offset)


def _as_equations(automaton: Automaton, deadline: Deadline) -> Formula | None:
    """An affine map is fixed by its values on the row of zeros and on the unit rows."""
    n, states = automaton.n, automaton.states
    images = [as_row((int(cell == unit) for cell in range(n)), states) for unit in range(n + 1)]
    system = System(automaton, images, deadline)
    if system.kernel_size > 1:
        return None
    *units, origin = rows = [next(system.solutions(index)) for index in range(n + 1)]
    if list(map(automaton.step, rows)) != images:
        raise FaultError("a row that elimination found does not replay")
    sides = (
        _polynomial({source: (row[cell] - origin[cell]) % states for source, row in enumerate(units)}, origin[cell])
        for cell in range(n)
    )
    text = equations.write([" + ".join(terms_of(side, "x{}".format)) for side in sides])
    return formula_of(equations.map_of_text(text, states)) if len(text) <= equations.MAX_LENGTH else None


def _polynomial(weights: dict[int, int], constant: int) -> Polynomial:
    polynomial: Polynomial = {((cell, 1),): weight for cell, weight in weights.items() if weight}
    return polynomial | ({(): constant} if constant else {})

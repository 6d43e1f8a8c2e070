"""The inverse on a lattice so small that all rows can be listed."""

import numpy as np

from carev_sat.circuits.polynomials import normal_form
from carev_sat.circuits.tables import Table
from carev_sat.engines.arrays import all_images
from carev_sat.mathematics.primes import is_small_prime
from carev_sat.model.automaton import Automaton
from carev_sat.notation.formula import equations
from carev_sat.notation.formula.writing import terms_of
from carev_sat.rules.formula import Formula, formula_of
from carev_sat.rules.placing import automaton_of
from carev_sat.rules.rule import Rule
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import FaultError
from carev_sat.runtime.limits import MAX_STATES, MAX_TABLE, MAX_WIDTH

_MAX_ROWS_FOR_EQUATIONS = 2**12


def listed_inverse(automaton: Automaton, deadline: Deadline) -> Rule | Formula | None:
    """On a ring of one rule it is a rule that sees all n cells, and otherwise an equation for each cell."""
    n, states = automaton.n, automaton.states
    as_table = automaton.is_uniform_ring and states <= MAX_STATES
    if n > MAX_WIDTH or states**n > (MAX_TABLE if as_table else _MAX_ROWS_FOR_EQUATIONS * is_small_prime(states)):
        return None
    images = all_images(automaton, deadline)
    predecessor = np.full(len(images), -1, np.int32)
    predecessor[images] = np.arange(len(images))
    if predecessor.min() < 0:
        return None
    cells = [
        (predecessor // states ** (n - 1 - cell) % states).astype(np.uint8) for cell in range(1 if as_table else n)
    ]
    inverse: Rule | Formula
    if as_table:
        inverse = Rule(np.repeat(cells[0], states if n == 1 else 1).tobytes(), states, max(n, 2), 0)
    else:
        forms = (normal_form(Table(cell.tobytes(), states, n, 0)) for cell in cells)
        text = equations.write([" + ".join(terms_of(each, "x{}".format)) for each in forms])
        if len(text) > equations.MAX_LENGTH:
            return None
        inverse = formula_of(equations.map_of_text(text, states))
    if (all_images(automaton_of(inverse, n, "periodic"), deadline)[images] != np.arange(len(images))).any():
        raise FaultError("the inverse that was found does not undo the rule")
    return inverse

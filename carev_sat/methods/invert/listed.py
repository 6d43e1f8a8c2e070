"""The inverse on a lattice so small that all rows can be listed."""

import numpy as np

from carev_sat.circuits.polynomials import normal_form
from carev_sat.circuits.tables import Table
from carev_sat.engines.arrays import Images, all_images, predecessors_in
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
    """Returns None if there is no inverse, or it is too large to write.

    On a ring of one rule it is a rule that sees all n cells, and otherwise an equation for each cell.
    """
    n, states = automaton.n, automaton.states
    as_a_table = automaton.is_uniform_ring and states <= MAX_STATES
    most_rows = MAX_TABLE if as_a_table else _MAX_ROWS_FOR_EQUATIONS
    if n > MAX_WIDTH or states**n > most_rows:
        return None
    # Only over a prime field is every function a polynomial.
    if not as_a_table and not is_small_prime(states):
        return None
    images = all_images(automaton, deadline)
    predecessors = predecessors_in(images)
    if predecessors.min() < 0:
        return None
    write = _as_a_table if as_a_table else _as_equations
    inverse = write(predecessors, states, n)
    if inverse is None:
        return None
    undone = all_images(automaton_of(inverse, n, "periodic"), deadline)[images]
    if (undone != np.arange(len(images))).any():
        raise FaultError("the inverse that was found does not undo the rule")
    return inverse


def _as_a_table(predecessors: Images, states: int, n: int) -> Rule:
    table = _table_of_cell(0, predecessors, states, n)
    if n == 1:
        # A rule has a width of at least 2, so it gets a second cell, which it ignores.
        return Rule(bytes(output for output in table for _ in range(states)), states, 2, 0)
    return Rule(table, states, n, 0)


def _as_equations(predecessors: Images, states: int, n: int) -> Formula | None:
    sides = []
    for cell in range(n):
        polynomial = normal_form(Table(_table_of_cell(cell, predecessors, states, n), states, n, 0))
        sides.append(" + ".join(terms_of(polynomial, "x{}".format)))
    text = equations.write(sides)
    if len(text) > equations.MAX_LENGTH:
        return None
    return formula_of(equations.map_of_text(text, states))


def _table_of_cell(cell: int, predecessors: Images, states: int, n: int) -> bytes:
    """Returns the state of this cell in the predecessor of each row."""
    weight = states ** (n - 1 - cell)
    digits: Images = (predecessors // weight) % states
    return digits.astype(np.uint8).tobytes()

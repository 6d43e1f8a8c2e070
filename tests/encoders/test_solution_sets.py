"""Each encoding has just the collisions as its solutions."""

import random

import pytest
from pysat.solvers import Solver

from carev_sat.engines.sat.formula import encode
from carev_sat.model.automaton import Automaton
from tests import oracle


@pytest.mark.parametrize("name", ["plain", "pairs"])
def test_the_whole_decoded_solution_set(name):
    rng, solutions = random.Random(1), 0
    for _ in range(150):
        subject, n, boundary = oracle.small_case(rng, most_rows=64)
        automaton = Automaton.of(subject, n, boundary)
        groups = oracle.predecessors(subject, n, boundary).values()
        expected = {(a, b) for rows in groups for a in rows for b in rows if a != b}
        if automaton.is_uniform_ring:
            expected = {(a, b) for a, b in expected if a[0] < b[0]}
        encoding, found = encode(automaton, name), []
        row_variables = 2 * encoding.x.positions * encoding.x.choices
        with Solver(name="glucose4", bootstrap_with=encoding.clauses()) as solver:
            while solver.solve():
                model = solver.get_model()
                found.append(tuple("".join(map(str, row)) for row in encoding.decode(model)))
                solver.add_clause([-literal for literal in model[:row_variables]])
        assert sorted(found) == sorted(expected), (subject, n, boundary)
        solutions += len(found)
    assert solutions > 1000

"""Each encoding of tables has just the collisions as its solutions."""

import random
import re

import pytest
from pysat.solvers import Solver

from carev_sat.engines.sat.formula import encode
from carev_sat.rules.placing import automaton_of
from encoders.cnf.dimacs import dimacs_lines
from tests import oracle

NAMES = ["plain", "pairs"]


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("seed", range(5))
def test_the_whole_decoded_solution_set(name, seed):
    rng, solutions = random.Random(seed), 0
    for _ in range(30):
        subject, n, boundary = oracle.small_case(rng, most_rows=64)
        automaton = automaton_of(subject, n, boundary)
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
    assert solutions > 200


def exported(rule, n, boundary, name):
    """The comments, the two numbers of the header, and the clauses of a DIMACS file."""
    text = "".join(dimacs_lines(encode(automaton_of(rule, n, boundary), name), ["χ and more"]))
    comments, header, body = re.fullmatch(r"((?:c .*\n)+)p cnf (\d+ \d+)\n((?:(?:-?[1-9]\d* )+0\n)+)", text).groups()
    return comments, list(map(int, header.split())), [list(map(int, line.split()[:-1])) for line in body.splitlines()]


@pytest.mark.parametrize("name", [*NAMES, "circuit"])
@pytest.mark.parametrize(("rule", "boundary"), [(30, "periodic"), (30, "null"), ("000111222" * 2 + "012" * 3, "null")])
def test_a_dimacs_file_has_a_true_header_and_a_true_legend(name, rule, boundary):
    comments, header, clauses = exported(rule, 5, boundary, name)
    assert header == [max(abs(literal) for clause in clauses for literal in clause), len(clauses)]
    assert comments.startswith("c \\u03c7 and more\n")
    with Solver(name="glucose4", bootstrap_with=clauses) as solver:
        assert solver.solve()
        true = set(solver.get_model())
    x, y = rows_by_the_legend(comments, true, 5)
    assert x != y
    assert oracle.step(rule, x, boundary) == oracle.step(rule, y, boundary)


def rows_by_the_legend(comments, true, n):
    """The two rows of a solution, as a reader of the file's comments would find them."""
    if binary := re.search(rf"for i < {n}:.*x\(i\) = (\d+) \+ i:.*differ\(i\) = (\d+) \+ i:", comments, re.DOTALL):
        x, differ = ([int(first) + cell in true for cell in range(n)] for first in binary.groups())
        return "".join(f"{a:d}" for a in x), "".join(f"{a ^ b:d}" for a, b in zip(x, differ, strict=True))
    padding = re.search(r"position p = i \+ (\d+)", comments)
    positions = [cell + int(padding[1]) if padding else cell for cell in range(n)]
    rows = []
    for name in "xy":
        first, states = map(int, re.search(rf" {name}\([ip],k\) = (\d+) \+ (\d+)\*[ip] \+ k", comments).groups())
        rows.append("".join(str(k) for p in positions for k in range(states) if first + states * p + k in true))
    return rows


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("rule", [30, oracle.PAPER_RULE, "0110100110010110"])
def test_the_estimate_of_a_formulas_size_is_close(name, rule):
    """The limit on formulas rests on it."""
    encoding = encode(automaton_of(rule, 40, "periodic"), name)
    assert encoding.literal_count() == pytest.approx(sum(map(len, encoding.clauses())), rel=0.15)

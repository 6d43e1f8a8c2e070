"""Every walker of a circuit, against a plain recursive evaluation, on graphs with shared parts and lookups."""

import random
from functools import cache
from itertools import product
from math import prod

import pytest
from pysat.solvers import Solver

from carev_sat import Formula
from carev_sat.circuits.circuit import Circuit
from carev_sat.circuits.evaluation import on_lists, tabulated
from carev_sat.circuits.nodes import ONE, Cell, Constant, Lookup, Power, Product, Sum
from carev_sat.circuits.polynomials import circuit_of, expanded
from carev_sat.engines.arrays import all_images
from carev_sat.engines.sat.formula import encode
from carev_sat.model.maps.equations import EquationsMap
from carev_sat.rules.formula import formula_of
from carev_sat.rules.placing import automaton_of
from carev_sat.runtime.deadline import Deadline

CELLS = 3


def random_nodes(rng, states):
    nodes = [*map(Cell, range(CELLS)), Constant(rng.randrange(-1, states))]
    for _ in range(8):
        parts = tuple(rng.choices(nodes, k=rng.randint(1, 3)))
        table = bytes(rng.choices(range(states), k=states ** len(parts)))
        nodes.append(rng.choice([Sum(parts), Product(parts), Power(parts[0], rng.randrange(4)), Lookup(table, parts)]))
    return nodes


def plainly(root, row, states):
    @cache
    def value(node):
        match node:
            case Cell():
                return row[node.place]
            case Constant():
                return node.value % states
            case Power():
                return value(node.base) ** node.exponent % states
            case Lookup():
                return node.table[int("".join(str(value(part)) for part in node.parts), states)]
        return (sum if isinstance(node, Sum) else prod)(map(value, node.parts)) % states

    return value(root)


@pytest.mark.parametrize("states", [2, 3, 4])
def test_every_walker(states):
    rng, rows, collisions = random.Random(states), list(product(range(states), repeat=CELLS)), 0
    for _ in range(25):
        outputs = rng.choices(random_nodes(rng, states)[-6:], k=CELLS)
        images = [tuple(plainly(output, row, states) for output in outputs) for row in rows]
        table = bytes(image[0] for image in images)
        assert tabulated(Circuit(outputs[:1]), states, CELLS, 0) == table
        if states < 4:
            assert tabulated(circuit_of(expanded(Circuit(outputs[:1]), states, 10**7)), states, CELLS, 0) == table
        automaton = automaton_of(formula_of(EquationsMap("", "", states, Circuit(outputs))), CELLS, "periodic")
        assert [tuple(automaton.step(bytes(row))) for row in rows] == images
        assert all_images(automaton, Deadline()).tolist() == list(map(rows.index, images))
        encoding, found = encode(automaton, "circuit"), set()
        with Solver(name="glucose4", bootstrap_with=encoding.clauses()) as solver:
            solver.add_clause([1, encoding.variable_count])
            while states < 4 and solver.solve():
                found.add(encoding.decode(solver.get_model()))
                solver.add_clause([-literal for literal in solver.get_model()[: 1 + 2 * CELLS * encoding.per_cell]])
        pairs = product(zip(rows, images, strict=True), repeat=2)
        expected = {(bytes(a), bytes(b)) for (a, ours), (b, theirs) in pairs if a != b and ours == theirs}
        assert found == (expected if states < 4 else set())
        collisions += len(expected)
    assert collisions > 100


def test_a_deep_graph_with_shared_parts_takes_no_recursion():
    doubled = counted = Cell(0)
    for _ in range(5000):
        doubled, counted = Sum((doubled, doubled)), Sum((counted, ONE))
    values = on_lists(Circuit([doubled, counted]).renumbered(lambda _: 7), lambda place: [place], 1, 10**9 + 7)
    assert list(values) == [[7 * 2**5000 % (10**9 + 7)], [5007]]


def test_formulas_are_equal_by_their_text():
    assert Formula("x0 + x20") == Formula("x0  + x20") != Formula("x0 + x20", states=3)
    assert len({Formula("x ^ shr(x,3)"), Formula("x ^ shr(x,3)")}) == 1

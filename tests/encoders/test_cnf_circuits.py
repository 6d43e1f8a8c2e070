"""The encodings of a circuit have just its collisions, or a row's predecessors, as their solutions."""

import random
from collections import defaultdict
from itertools import permutations, product
from math import prod

import pytest
from pysat.solvers import Solver

from encoders.cnf.binary_gates import BinaryGates, Parity
from encoders.cnf.circuit import CircuitEncoding, Preimage
from encoders.cnf.gates import TRUE
from encoders.cnf.netlist import Gate, Netlist

SHAPES = [(2, 1), (2, 2), (2, 3), (2, 4), (2, 6), (3, 1), (3, 2), (4, 2)]


def random_netlist(rng, states, n):
    """Parts may repeat, and constants are common, since the encoder has a short way for each."""
    gates = [Gate("cell", cell) for cell in range(n)]
    gates += [Gate("constant", rng.randrange(2 * states)) for _ in range(2)]
    for kind in rng.choices(["sum", "sum", "product", "product", "power", "lookup"], k=rng.randint(1, 7)):
        most_parts = {"sum": 2 * n if states == 2 else 3, "product": 3, "power": 1, "lookup": 2}[kind]
        parts = tuple(rng.choices(range(len(gates)), k=rng.randint(1, most_parts)))
        table = rng.choices(range(states), k=states ** len(parts)) if kind == "lookup" else b""
        gates.append(Gate(kind, rng.randrange(4), parts, table))
    # An output that adds a gate to its own cell keeps collisions few, and so quick to list.
    outputs = []
    for cell in range(n):
        outputs.append(rng.randrange(len(gates)))
        if n > 2 or rng.random() < 0.5:
            gates.append(Gate("sum", 0, (cell, outputs[-1])))
            outputs[-1] = len(gates) - 1
    return Netlist(gates, outputs)


def image(netlist, states, row):
    values = []
    for kind, number, parts, table in netlist.gates:
        inputs = [values[part] for part in parts]
        if kind == "cell":
            value = row[number]
        elif kind == "constant":
            value = number
        elif kind == "power":
            value = inputs[0] ** number
        elif kind == "lookup":
            value = table[int("".join(map(str, inputs)), states)]
        else:
            value = sum(inputs) if kind == "sum" else prod(inputs)
        values.append(value % states)
    return bytes(values[place] for place in netlist.outputs)


def predecessors(netlist, states):
    found = defaultdict(list)
    for row in map(bytes, product(range(states), repeat=len(netlist.outputs))):
        found[image(netlist, states, row)].append(row)
    return found


def models(encoding, other_than):
    """One for each choice of the variables that `other_than` rules out."""
    clauses = list(encoding.clauses())
    assert all(0 < abs(literal) <= encoding.variable_count for clause in clauses for literal in clause)
    with Solver(name="glucose4", bootstrap_with=clauses) as solver:
        # A solver's model ends at the last variable that it has met.
        solver.add_clause([1, encoding.variable_count])
        while solver.solve():
            yield (model := solver.get_model())
            solver.add_clause(other_than(model))


def collisions(netlist, states, rotatable):
    encoding = CircuitEncoding(netlist, states, rotatable)
    last_of_the_rows = encoding.variables(1, encoding.n - 1)[-1]
    found = models(encoding, lambda model: [-literal for literal in model[:last_of_the_rows]])
    return sorted(map(encoding.decode, found))


@pytest.mark.parametrize(("states", "n"), SHAPES)
@pytest.mark.parametrize("rotatable", [False, True])
def test_collisions(states, n, rotatable):
    rng, counts = random.Random(n + 10 * rotatable), []
    for _ in range(40 if states**n <= 16 else 8):
        netlist = random_netlist(rng, states, n)
        pairs = [pair for rows in predecessors(netlist, states).values() for pair in permutations(rows, 2)]
        expected = sorted((a, b) for a, b in pairs if a[0] != b[0] or not rotatable)
        assert collisions(netlist, states, rotatable) == expected, netlist
        counts.append(len(expected))
    assert min(counts) == 0 < max(counts)


@pytest.mark.parametrize(("states", "n"), SHAPES)
def test_predecessors(states, n):
    rng, counts = random.Random(n), set()
    for _ in range(30):
        netlist, row = random_netlist(rng, states, n), bytes(rng.choices(range(states), k=n))
        encoding = Preimage(netlist, states, row)
        found = sorted(map(encoding.decode, models(encoding, encoding.other_than)))
        assert found == predecessors(netlist, states)[row], (netlist, row)
        counts.add(len(found))
    assert counts >= {0, 1, 2}


@pytest.mark.parametrize("length", [4, 5, 8, 11])
def test_a_long_sum_is_cut_into_a_chain(length):
    cells = [Gate("cell", cell) for cell in range(length)]
    netlist = Netlist([*cells, Gate("sum", 0, tuple(range(length)))], [length, *range(1, length)])
    encoding = Preimage(netlist, 2, bytes([1] * length))
    assert list(map(encoding.decode, models(encoding, encoding.other_than))) == [
        bytes([length % 2, *[1] * (length - 1)])
    ]
    assert max(map(len, encoding.clauses())) == 4


def test_a_product_of_factors_that_are_one_on_the_row_x():
    """Only their changes are unknown, and the product changes if either does."""
    gates, one = BinaryGates(2), Parity([TRUE])
    value, change = gates.value(None, Gate("product"), [(one, Parity([2])), (one, Parity([3]))])
    is_one, changes = gates.literal(value), gates.literal(change)
    with Solver(name="glucose4", bootstrap_with=gates.taken()) as solver:
        assert not solver.solve([-is_one])
        for first, second in product((2, -2), (3, -3)):
            assert solver.solve([first, second, changes]) is (first > 0 or second > 0)

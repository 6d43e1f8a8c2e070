"""From an automaton to its formula."""

from collections.abc import Callable
from typing import assert_never

from carev_sat.circuits.nodes import Cell, Constant, Lookup, Node, Power, Product, Sum, parts_of
from carev_sat.circuits.polynomials import circuit_of, normal_form
from carev_sat.circuits.tables import Table
from carev_sat.mathematics.primes import is_small_prime
from carev_sat.model.automaton import Automaton
from carev_sat.model.maps.local_formula import LocalFormulaMap
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError, UndecidedError
from carev_sat.runtime.limits import MAX_TABLE
from encoders.cnf.circuit import CircuitEncoding
from encoders.cnf.dimacs import Collisions
from encoders.cnf.netlist import Gate, Netlist
from encoders.cnf.pairs import PairsEncoding
from encoders.cnf.plain import PlainEncoding
from encoders.cnf.rows import Encoding, Question

MAX_LITERALS = 40_000_000
_MAX_STATES = 256
_PLAIN_UP_TO_BITS = 12
_LITERALS_A_BINARY_WIRE = 40
_FOR_TABLES: dict[str, Callable[[Question], Encoding]] = {"plain": PlainEncoding, "pairs": PairsEncoding}


def literals_and_name(automaton: Automaton, name: str) -> tuple[int, str]:
    """About how large the formula is, and the encoding that `name` stands for. Too large a one is refused."""
    n, states = automaton.n, automaton.states
    if name == "auto" and not automaton.is_tabulated:
        name = "circuit"
    if name == "circuit":
        literals = _as_gates(automaton).circuit_size * _literals_a_wire(states)
    elif not automaton.has_tables(MAX_TABLE):
        raise InputError(f"the encoding {name} needs a table, which this formula is too large for; use circuit")
    else:
        sizes = {each: encoder(_question(automaton)).literal_count() for each, encoder in _FOR_TABLES.items()}
        if name == "auto":
            # A tiny lattice is quick either way, and the plain formula is the smaller by far.
            tiny = n * (states - 1).bit_length() <= _PLAIN_UP_TO_BITS
            name = "plain" if tiny or sizes["pairs"] > MAX_LITERALS else "pairs"
        literals = sizes[name]
    if literals > MAX_LITERALS or states > _MAX_STATES:
        raise InputError(
            f"the SAT formula would pass the limit of {MAX_LITERALS:,} literals or {_MAX_STATES} states; "
            "use the tree or algebra (verify without --engine), which take any size"
        )
    return literals, name


def encode(automaton: Automaton, name: str, deadline: Deadline | None = None) -> Collisions:
    _, name = literals_and_name(automaton, name)
    if name in _FOR_TABLES:
        return _FOR_TABLES[name](_question(automaton))
    return CircuitEncoding(netlist_of(automaton, deadline or Deadline()), automaton.states, automaton.is_uniform_ring)


def netlist_of(automaton: Automaton, deadline: Deadline) -> Netlist:
    """The circuit as the plain data that the encoders take."""
    circuit, places, gates = _as_gates(automaton).whole_circuit(deadline), dict[Node, int](), list[Gate]()
    for node in deadline.watched(circuit.nodes):
        places[node] = len(gates)
        gates.append(_gate(node, tuple(map(places.__getitem__, parts_of(node)))))
    # Each entry of a lookup is a clause for each of the two rows, which `circuit_size` does not count.
    if sum(2 * len(gate.table) * (len(gate.parts) + 1) for gate in gates) > MAX_LITERALS:
        raise UndecidedError(f"the circuit's tables pass the limit of {MAX_LITERALS:,} literals")
    return Netlist(gates, [places[output] for output in circuit.outputs])


def _gate(node: Node, parts: tuple[int, ...]) -> Gate:
    match node:
        case Cell():
            return Gate("cell", node.place)
        case Constant():
            return Gate("constant", node.value)
        case Sum():
            return Gate("sum", 0, parts)
        case Product():
            return Gate("product", 0, parts)
        case Power():
            return Gate("power", node.exponent, parts)
        case Lookup():
            return Gate("lookup", 0, parts, node.table)
        case _:
            assert_never(node)


def _literals_a_wire(states: int) -> int:
    """With more than two states, a gate has a clause for each pair of states."""
    return _LITERALS_A_BINARY_WIRE if states == 2 else 10 * states**2


def _as_gates(automaton: Automaton) -> Automaton:
    """A bare table over a prime becomes its algebraic normal form, in which the encoder sees what is linear."""
    local = automaton.local_circuit if automaton.is_tabulated and automaton.period == 1 else None
    is_bare_table = local is not None and isinstance(local.outputs[0], Lookup)
    if not (is_bare_table and is_small_prime(automaton.states)):
        return automaton
    wiring = automaton.wiring
    circuit = circuit_of(normal_form(Table(automaton.tables[0], wiring.states, wiring.width, wiring.rule_left)))
    formula = LocalFormulaMap("", "", wiring.states, circuit, wiring.width, wiring.rule_left)
    return Automaton(formula, automaton.lattice)


def _question(automaton: Automaton) -> Question:
    wiring, copies, constants = automaton.wiring, [], []
    for cell in (*range(-wiring.left, 0), *range(wiring.n, wiring.n + wiring.right)):
        source = wiring.boundary.source(cell, wiring.n)
        if source is None:
            constants.append((cell + wiring.left, wiring.boundary.constant(cell)))
        else:
            copies.append((cell + wiring.left, source + wiring.left))
    return Question(
        tables=automaton.tables,
        states=wiring.states,
        width=wiring.width,
        left=wiring.left,
        n=wiring.n,
        ring=wiring.boundary.is_ring,
        copies=tuple(copies),
        constants=tuple(constants),
    )

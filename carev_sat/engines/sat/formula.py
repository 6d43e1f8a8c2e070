"""From an automaton to its formula: choosing the encoding, and making the plain data that the encoders take."""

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
from carev_sat.runtime.messages import option
from encoders.cnf.circuit import CircuitEncoding
from encoders.cnf.dimacs import Collisions
from encoders.cnf.netlist import Gate, Netlist
from encoders.cnf.pairs import PairsEncoding
from encoders.cnf.plain import PlainEncoding
from encoders.cnf.rows import Encoding, Question

MAX_LITERALS = 40_000_000
# A decoded row has a byte for each cell.
_MAX_STATES = 256
# A row of up to this many bits is quick in either encoding of tables, and the plain formula is the smaller by far.
_PLAIN_UP_TO_BITS = 12
_LITERALS_A_BINARY_WIRE = 40
_LITERALS_A_PAIR_OF_STATES = 10
_FOR_TABLES: dict[str, Callable[[Question], Encoding]] = {"plain": PlainEncoding, "pairs": PairsEncoding}


def literals_and_name(automaton: Automaton, name: str) -> tuple[int, str]:
    """About how many literals the formula has, and the name of its encoding, which is chosen if `name` is "auto".

    No clause is made to find out. A formula that would be too large is refused.
    """
    if name == "auto":
        name = _best_encoding(automaton)
    literals = _literal_count(automaton, name)
    if literals > MAX_LITERALS or automaton.states > _MAX_STATES:
        raise InputError(
            f"the SAT formula would pass the limit of {MAX_LITERALS:,} literals or {_MAX_STATES} states",
            mend="use the tree or algebra (verify without " + option("--engine") + "), which take any size",
        )
    return literals, name


def _best_encoding(automaton: Automaton) -> str:
    if not automaton.is_tabulated:
        return "circuit"
    bits_a_cell = (automaton.states - 1).bit_length()
    is_tiny = automaton.n * bits_a_cell <= _PLAIN_UP_TO_BITS
    if is_tiny or not automaton.has_tables(MAX_TABLE) or _literal_count(automaton, "pairs") > MAX_LITERALS:
        return "plain"
    return "pairs"


def _literal_count(automaton: Automaton, name: str) -> int:
    if name == "circuit":
        return _as_gates(automaton).circuit_size * _literals_a_wire(automaton.states)
    if not automaton.has_tables(MAX_TABLE):
        raise InputError(f"the encoding {name} needs a table, which this formula is too large for", mend="use circuit")
    return _FOR_TABLES[name](_question(automaton)).literal_count()


def encode(automaton: Automaton, name: str, deadline: Deadline | None = None) -> Collisions:
    """The formula that is satisfiable iff the automaton is irreversible. Its clauses are made only when listed."""
    _, name = literals_and_name(automaton, name)
    if name in _FOR_TABLES:
        return _FOR_TABLES[name](_question(automaton))
    netlist = netlist_of(automaton, deadline or Deadline())
    return CircuitEncoding(netlist, automaton.states, rotatable=automaton.is_uniform_ring)


def netlist_of(automaton: Automaton, deadline: Deadline) -> Netlist:
    """The circuit as the plain data that the encoders take."""
    circuit = _as_gates(automaton).whole_circuit(deadline)
    gates: list[Gate] = []
    places: dict[Node, int] = {}
    for node in deadline.watched(circuit.nodes):
        places[node] = len(gates)
        parts = tuple(map(places.__getitem__, parts_of(node)))
        gates.append(_gate(node, parts))
    # Each entry of a lookup is a clause for each of the two rows, which `circuit_size` does not count.
    literals_of_lookups = sum(2 * len(gate.table) * (len(gate.parts) + 1) for gate in gates)
    if literals_of_lookups > MAX_LITERALS:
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
    if states == 2:
        return _LITERALS_A_BINARY_WIRE
    return _LITERALS_A_PAIR_OF_STATES * states**2


def _as_gates(automaton: Automaton) -> Automaton:
    """The same automaton, in the form whose circuit is best to encode.

    A bare table over a prime becomes its algebraic normal form, in which the encoder sees what is linear.
    """
    if not (_is_a_bare_table(automaton) and is_small_prime(automaton.states)):
        return automaton
    wiring = automaton.wiring
    table = Table(automaton.tables[0], wiring.states, wiring.width, wiring.rule_left)
    circuit = circuit_of(normal_form(table))
    formula = LocalFormulaMap("", "", wiring.states, circuit, wiring.width, wiring.rule_left)
    return Automaton(formula, automaton.lattice)


def _is_a_bare_table(automaton: Automaton) -> bool:
    """Whether it is one table for all cells, and has no better circuit than a lookup in that table."""
    if not automaton.is_tabulated or automaton.period != 1:
        return False
    circuit = automaton.local_circuit
    return circuit is not None and isinstance(circuit.outputs[0], Lookup)


def _question(automaton: Automaton) -> Question:
    """The tables and the boundary as plain data. The encoders count positions from the first cell of the padding."""
    wiring = automaton.wiring
    copies, constants = [], []
    beyond_the_ends = [*range(-wiring.left, 0), *range(wiring.n, wiring.n + wiring.right)]
    for cell in beyond_the_ends:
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

"""From an automaton to its formula."""

from collections.abc import Callable

from carev_sat.circuits.nodes import Node
from carev_sat.model.automaton import Automaton
from carev_sat.notation.values import Expression, Table
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_TABLE
from encoders.cnf.circuit import Circuit
from encoders.cnf.dimacs import Collisions
from encoders.cnf.pairs import PairsEncoding
from encoders.cnf.plain import PlainEncoding
from encoders.cnf.rows import Encoding, Question

MAX_LITERALS = 40_000_000
_MAX_STATES = 256
_PLAIN_UP_TO_BITS = 12
_LITERALS_A_BINARY_NODE = 40
_FOR_TABLES: dict[str, Callable[[Question], Encoding]] = {"plain": PlainEncoding, "pairs": PairsEncoding}


def literals_and_name(automaton: Automaton, name: str) -> tuple[int, str]:
    """About how large the formula is, and the encoding that `name` stands for. Too large a one is refused."""
    wiring = automaton.wiring
    if name == "auto" and automaton.expression is not None:
        name = "circuit"
    if name == "circuit":
        per_node = _LITERALS_A_BINARY_NODE if wiring.states == 2 else 10 * wiring.states**2
        literals = _as_formula(automaton).nodes_in_all * per_node
    elif not automaton.has_tables(MAX_TABLE):
        raise InputError(f"the encoding {name} needs a table, which this formula is too large for; use circuit")
    else:
        sizes = {each: encoder(_question(automaton)).literal_count() for each, encoder in _FOR_TABLES.items()}
        if name == "auto":
            # A tiny lattice is quick either way, and the plain formula is the smaller by far.
            tiny = wiring.n * (wiring.states - 1).bit_length() <= _PLAIN_UP_TO_BITS
            name = "plain" if tiny or sizes["pairs"] > MAX_LITERALS else "pairs"
        literals = sizes[name]
    if literals > MAX_LITERALS or wiring.states > _MAX_STATES:
        raise InputError(
            f"the SAT formula would pass the limit of {MAX_LITERALS:,} literals or {_MAX_STATES} states; "
            "use the tree or algebra (verify without --engine), which take any size"
        )
    return literals, name


def encode(automaton: Automaton, name: str, deadline: Deadline | None = None) -> Collisions:
    _, name = literals_and_name(automaton, name)
    if name in _FOR_TABLES:
        return _FOR_TABLES[name](_question(automaton))
    formulas = cell_formulas(_as_formula(automaton), deadline or Deadline())
    return Circuit(formulas, automaton.wiring.states, automaton.is_uniform_ring)


def cell_formulas(automaton: Automaton, deadline: Deadline) -> list[Node]:
    formulas = []
    for cell in range(automaton.wiring.n):
        deadline.check()
        formulas.append(automaton.node_at(cell))
    return formulas


def _as_formula(automaton: Automaton) -> Automaton:
    """A table's circuit is its algebraic normal form."""
    if automaton.expression is not None:
        return automaton
    if automaton.table_formula is not None:
        return Automaton(automaton.rule, automaton.wiring, automaton.table_formula)
    if automaton.period > 1:
        raise InputError("the encoding circuit is for one rule or formula; use plain or pairs")
    from carev_sat.circuits.polynomials import node_of
    from carev_sat.notation.formula.writing import polynomial_of

    shape = automaton.wiring.states, automaton.wiring.width, automaton.wiring.rule_left
    node = node_of(polynomial_of(Table(automaton.tables[0], *shape)))
    return Automaton(automaton.rule, automaton.wiring, Expression("", "", "local", (node,), *shape))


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

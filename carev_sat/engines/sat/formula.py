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
    lattice = automaton.lattice
    if name == "auto" and automaton.expression is not None:
        name = "circuit"
    if name == "circuit":
        per_node = _LITERALS_A_BINARY_NODE if lattice.states == 2 else 10 * lattice.states**2
        literals = _as_formula(automaton).nodes_in_all * per_node
    elif not automaton.has_tables(MAX_TABLE):
        raise InputError(f"the encoding {name} needs a table, which this formula is too large for; use circuit")
    else:
        sizes = {each: encoder(_question(automaton)).literal_count() for each, encoder in _FOR_TABLES.items()}
        if name == "auto":
            # A tiny lattice is quick either way, and the plain formula is the smaller by far.
            tiny = lattice.n * (lattice.states - 1).bit_length() <= _PLAIN_UP_TO_BITS
            name = "plain" if tiny or sizes["pairs"] > MAX_LITERALS else "pairs"
        literals = sizes[name]
    if literals > MAX_LITERALS or lattice.states > _MAX_STATES:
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
    return Circuit(formulas, automaton.lattice.states, automaton.is_uniform_ring)


def cell_formulas(automaton: Automaton, deadline: Deadline) -> list[Node]:
    formulas = []
    for cell in range(automaton.lattice.n):
        deadline.check()
        formulas.append(automaton.node_at(cell))
    return formulas


def _as_formula(automaton: Automaton) -> Automaton:
    """A table's circuit is its algebraic normal form."""
    if automaton.expression is not None:
        return automaton
    if automaton.table_formula is not None:
        return Automaton(automaton.subject, automaton.lattice, automaton.table_formula)
    if automaton.period > 1:
        raise InputError("the encoding circuit is for one rule or formula; use plain or pairs")
    from carev_sat.circuits.polynomials import node_of
    from carev_sat.notation.formula.writing import polynomial_of

    shape = automaton.lattice.states, automaton.lattice.width, automaton.lattice.rule_left
    node = node_of(polynomial_of(Table(automaton.tables[0], *shape)))
    return Automaton(automaton.subject, automaton.lattice, Expression("", "", "local", (node,), *shape))


def _question(automaton: Automaton) -> Question:
    lattice, copies, constants = automaton.lattice, [], []
    for cell in (*range(-lattice.left, 0), *range(lattice.n, lattice.n + lattice.right)):
        source = lattice.boundary.source(cell, lattice.n)
        if source is None:
            constants.append((cell + lattice.left, lattice.boundary.constant(cell)))
        else:
            copies.append((cell + lattice.left, source + lattice.left))
    return Question(
        tables=automaton.tables,
        states=lattice.states,
        width=lattice.width,
        left=lattice.left,
        n=lattice.n,
        ring=lattice.boundary.is_ring,
        copies=tuple(copies),
        constants=tuple(constants),
    )

"""The SAT engine's verdict."""

from carev_sat.engines.interface import Answer, Options
from carev_sat.engines.sat.formula import encode, literals_and_name
from carev_sat.engines.sat.options import solver_for
from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.configuration import from_cells
from carev_sat.results.evidence import Unsatisfiable
from carev_sat.runtime import costs
from carev_sat.runtime.deadline import Deadline

# After a larger formula the solver's process is ended, which returns its memory.
_REUSE_BELOW_LITERALS = 4_000_000
# Even a small formula can be hard, so an engine that is sure to finish in this time goes first.
_UNKNOWN_SECONDS = 5


def cost(automaton: Automaton, options: Options) -> float:
    literals, _ = literals_and_name(automaton, options.encoding)
    return _UNKNOWN_SECONDS + costs.A_LITERAL * literals


def decide(automaton: Automaton, deadline: Deadline, options: Options) -> Answer:
    """A solution of the formula is a collision. If it has none, the automaton is reversible."""
    from carev_sat.runtime import child

    literals, encoding = literals_and_name(automaton, options.encoding)
    solver = solver_for(options, table_on_a_ring=automaton.is_uniform_ring and encoding != "circuit")
    formula = encode(automaton, encoding, deadline)
    reuses_the_process = literals < _REUSE_BELOW_LITERALS
    request = formula, solver, options.proving
    proof_or_rows = child.call("carev_sat.engines.sat.worker:solve", request, deadline, reuses_the_process)
    if isinstance(proof_or_rows, bytes):
        return Answer(True, evidence=Unsatisfiable(solver, encoding, proof_or_rows))
    x, y = proof_or_rows
    return Answer(False, collision=(from_cells(x), from_cells(y)))

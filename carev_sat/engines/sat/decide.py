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
    return _UNKNOWN_SECONDS + costs.A_LITERAL * literals_and_name(automaton, options.encoding)[0]


def decide(automaton: Automaton, deadline: Deadline, options: Options) -> Answer:
    from carev_sat.runtime import child

    literals, name = literals_and_name(automaton, options.encoding)
    solver = solver_for(options, automaton.is_uniform_ring and name != "circuit")
    request = encode(automaton, name, deadline), solver, options.proving
    reply = child.call("carev_sat.engines.sat.worker:solve", request, deadline, literals < _REUSE_BELOW_LITERALS)
    if isinstance(reply, bytes):
        return Answer(True, evidence=Unsatisfiable(solver, name, reply))
    return Answer(False, (from_cells(reply[0]), from_cells(reply[1])))

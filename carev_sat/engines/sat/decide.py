"""The SAT engine's verdict."""

from carev_sat.engines.interface import Answer, Options
from carev_sat.engines.sat.formula import encode
from carev_sat.engines.sat.options import solver_for
from carev_sat.model.automaton import Automaton
from carev_sat.model.configuration import from_cells
from carev_sat.runtime.deadline import Deadline

# A process that has held a larger formula is ended, which returns its memory.
_REUSE_BELOW_LITERALS = 4_000_000


def cost(automaton: Automaton, options: Options) -> float:
    return 0.2 + 1e-6 * encode(automaton, options.encoding).literal_count()


def decide(automaton: Automaton, deadline: Deadline, options: Options) -> Answer:
    from carev_sat.engines.sat import process

    encoding = encode(automaton, options.encoding)
    reuse = encoding.literal_count() < _REUSE_BELOW_LITERALS
    solver = solver_for(options, automaton.is_uniform_ring)
    rows = process.ask((encoding, solver, options.proof_path), deadline, reuse)
    return Answer(True) if rows is None else Answer(False, (from_cells(rows[0]), from_cells(rows[1])))

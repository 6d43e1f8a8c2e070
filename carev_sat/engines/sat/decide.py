"""The SAT engine's verdict."""

from carev_sat.engines.sat import process
from carev_sat.engines.sat.formula import encode
from carev_sat.engines.sat.options import SatOptions
from carev_sat.model.automaton import Automaton
from carev_sat.model.configuration import from_cells
from carev_sat.results.verdict import Answer
from carev_sat.runtime.deadline import Deadline

# A process that has held a larger formula is ended, which returns its memory.
_REUSE_BELOW_LITERALS = 4_000_000


def decide(automaton: Automaton, deadline: Deadline, options: SatOptions) -> Answer:
    encoding = encode(automaton, options.encoding)
    reuse = encoding.literal_count() < _REUSE_BELOW_LITERALS
    solver = options.solver_for(automaton.is_uniform_ring)
    rows = process.ask((encoding, solver, options.proof_path), deadline, reuse)
    return Answer(True) if rows is None else Answer(False, (from_cells(rows[0]), from_cells(rows[1])))

"""The solvers and encodings on offer."""

from carev_sat.engines.interface import Options
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import one_of
from carev_sat.runtime.messages import option

ENCODINGS = ("auto", "plain", "pairs", "circuit")
PROVING_SOLVERS = ("cadical153", "cadical195", "cadical300", "glucose3", "glucose4", "glucose42", "lingeling")
SOLVERS = (*PROVING_SOLVERS, "kissat404", "maplechrono", "maplecm", "maplesat", "mergesat3", "minisat22")


def checked_options(encoding: str | None, solver: str | None, proving: bool = False) -> Options:
    """The options with None as "auto". Unknown names are refused, and so is a proof from a solver that gives none."""
    solver = one_of(solver or "auto", "solver", ("auto", *SOLVERS))
    if proving and solver not in ("auto", *PROVING_SOLVERS):
        raise InputError(
            f"{solver} is not offered with " + option("--proof"), mend=f"choose from {', '.join(PROVING_SOLVERS)}"
        )
    encoding = one_of(encoding or "auto", "encoding", ENCODINGS)
    return Options(encoding=encoding, solver=solver, proving=proving)


def solver_for(options: Options, table_on_a_ring: bool) -> str:
    """The solver that was asked for, or else the winner of the comparison in docs/benchmarks.md.

    MiniSat wins on the encodings of one table on a ring, but it gives no proofs.
    """
    if options.solver != "auto":
        return options.solver
    if table_on_a_ring and not options.proving:
        return "minisat22"
    return "cadical153"

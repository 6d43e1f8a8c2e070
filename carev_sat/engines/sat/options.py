"""The solvers and encodings on offer."""

from carev_sat.engines.interface import Options
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import one_of

ENCODINGS = ("auto", "plain", "pairs", "circuit")
PROVING_SOLVERS = ("cadical153", "cadical195", "cadical300", "glucose3", "glucose4", "glucose42", "lingeling")
SOLVERS = (*PROVING_SOLVERS, "kissat404", "maplechrono", "maplecm", "maplesat", "mergesat3", "minisat22")


def checked_options(encoding: str | None, solver: str | None, proving: bool = False) -> Options:
    solver = one_of(solver or "auto", "solver", ("auto", *SOLVERS))
    if proving and solver not in ("auto", *PROVING_SOLVERS):
        raise InputError(f"{solver} is not offered with --proof; choose from {', '.join(PROVING_SOLVERS)}")
    return Options(encoding=one_of(encoding or "auto", "encoding", ENCODINGS), solver=solver, proving=proving)


def solver_for(options: Options, uniform_ring: bool) -> str:
    """The winners of the comparison in docs/benchmarks.md. MiniSat gives no proofs."""
    if options.solver != "auto":
        return options.solver
    return "minisat22" if uniform_ring and not options.proving else "cadical153"

"""The solvers and encodings on offer."""

from typing import NamedTuple

from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import one_of

ENCODINGS = ("auto", "plain", "pairs")
PROVING_SOLVERS = ("cadical153", "cadical195", "cadical300", "glucose3", "glucose4", "glucose42", "lingeling")
SOLVERS = (*PROVING_SOLVERS, "kissat404", "maplechrono", "maplecm", "maplesat", "mergesat3", "minisat22")


class SatOptions(NamedTuple):
    encoding: str = "auto"
    solver: str = "auto"
    proof_path: str | None = None

    @classmethod
    def checked(cls, encoding: str | None, solver: str | None, proving: bool = False) -> "SatOptions":
        solver = one_of(solver or "auto", "solver", ("auto", *SOLVERS))
        if proving and solver not in ("auto", *PROVING_SOLVERS):
            raise InputError(f"{solver} is not offered with --proof; choose from {', '.join(PROVING_SOLVERS)}")
        return cls(one_of(encoding or "auto", "encoding", ENCODINGS), solver)

    def solver_for(self, uniform_ring: bool) -> str:
        """The winners of the comparison in docs/benchmarks.md. MiniSat gives no proofs."""
        if self.solver != "auto":
            return self.solver
        return "minisat22" if uniform_ring and not self.proof_path else "cadical153"

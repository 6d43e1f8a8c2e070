"""The solvers and encodings on offer."""

from dataclasses import dataclass

from carev_sat.model.errors import InputError
from carev_sat.model.limits import one_of

ENCODINGS = ("auto", "plain", "pairs")
DEFAULT_SOLVER = "glucose4"
PROVING_SOLVERS = ("cadical153", "cadical195", "cadical300", "glucose3", "glucose4", "glucose42", "lingeling")
SOLVERS = (*PROVING_SOLVERS, "kissat404", "maplechrono", "maplecm", "maplesat", "mergesat3", "minisat22")


@dataclass(frozen=True)
class SatOptions:
    encoding: str = "auto"
    solver: str = DEFAULT_SOLVER
    proof_path: str | None = None

    @classmethod
    def checked(cls, encoding: str | None, solver: str | None, proving: bool = False) -> "SatOptions":
        options = cls(
            one_of(encoding or "auto", "encoding", ENCODINGS), one_of(solver or DEFAULT_SOLVER, "solver", SOLVERS)
        )
        if proving and options.solver not in PROVING_SOLVERS:
            raise InputError(f"{options.solver} gives no proof that checks; choose from {', '.join(PROVING_SOLVERS)}")
        return options

"""What runs in the solver's process."""

import os
from typing import Any

from pysat.solvers import Solver

from carev_sat.runtime.errors import InputError
from encoders.cnf.circuit import Preimage
from encoders.cnf.dimacs import Collisions

Rows = tuple[bytes, bytes]


def solve(formula: Collisions, name: str, proving: bool) -> Rows | bytes:
    """Two rows that collide, or else the DRAT proof, which is empty unless `proving`."""
    try:
        solver = Solver(name=name, **({"with_proof": True} if proving else {}))
    except OSError as error:
        raise _lost_proof(error.strerror or str(error)) from None
    with solver:
        add_clause = solver.solver.add_clause
        for clause in formula.clauses():
            add_clause(clause)
        if _is_satisfiable(solver):
            return formula.decode(_whole_model(solver, formula.variable_count))
        return _proof(solver, formula) if proving else b""


def predecessors(formula: Preimage, most: int) -> list[bytes]:
    found: list[bytes] = []
    with Solver(name="cadical153", bootstrap_with=formula.clauses()) as solver:
        while len(found) < most and _is_satisfiable(solver):
            model = _whole_model(solver, formula.variable_count)
            found.append(formula.decode(model))
            solver.add_clause(formula.other_than(model))
    return found


def _is_satisfiable(solver: Any) -> bool:
    if (satisfiable := solver.solve()) is None:
        raise MemoryError
    return bool(satisfiable)


def _whole_model(solver: Any, variables: int) -> list[int]:
    """A solver leaves out the last variables if no clause has them."""
    model: list[int] = solver.get_model()
    return model + [-variable for variable in range(len(model) + 1, variables + 1)]


def _proof(solver: Any, formula: Collisions) -> bytes:
    """python-sat logs to a temporary file and ignores write errors, so the log must be shown to be whole."""
    try:
        steps = solver.get_proof() or []
    finally:
        # A log that met a full disk or a size limit has no room for one more byte.
        log = solver.solver.prfile.fileno()
        try:
            os.lseek(log, 0, os.SEEK_END)
            os.write(log, b"\n")
        except OSError as error:
            raise _lost_proof(error.strerror or str(error)) from None
    if "0" not in steps:
        # A solver that meets the conflict while loading does not log the empty clause.
        if not _conflicts_at_once(formula, steps):
            raise _lost_proof("its log stops before the conflict")
        steps.append("0")
    return "".join(f"{step}\n" for step in steps).encode()


def _conflicts_at_once(formula: Collisions, steps: list[str]) -> bool:
    """Whether unit propagation alone refutes the formula with the logged clauses. MiniSat propagates as it loads."""
    learned = (list(map(int, step.split()[:-1])) for step in steps if not step.startswith("d"))
    with Solver(name="minisat22") as checker:
        add_clause = checker.solver.add_clause
        return any(add_clause(clause, False) is False for part in (formula.clauses(), learned) for clause in part)


def _lost_proof(cause: str) -> InputError:
    return InputError(
        f"the solver could not log its whole proof in the folder for temporary files: {cause}; "
        "make room there, or set TMPDIR"
    )

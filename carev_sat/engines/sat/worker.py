"""What runs in the solver's process."""

import os
from itertools import chain
from typing import Any

from pysat.solvers import Solver

from carev_sat.runtime.errors import InputError
from encoders.cnf.circuit import Preimage
from encoders.cnf.dimacs import Collisions

Rows = tuple[bytes, bytes]
_EMPTY_CLAUSE = "0"


def solve(formula: Collisions, name: str, proving: bool) -> Rows | bytes:
    """Two rows that collide, or else the DRAT proof, which is empty unless `proving`."""
    with _new_solver(name, proving) as solver:
        # The solver inside python-sat's wrapper is called directly, which saves a call for each clause.
        add_clause = solver.solver.add_clause
        for clause in formula.clauses():
            add_clause(clause)
        if _is_satisfiable(solver):
            return formula.decode(_whole_model(solver, formula.variable_count))
        if proving:
            return _proof(solver, formula)
        return b""


def predecessors(formula: Preimage, most: int) -> list[bytes]:
    """Up to `most` rows with the formula's image. Each one that is found is then ruled out."""
    found: list[bytes] = []
    with Solver(name="cadical153", bootstrap_with=formula.clauses()) as solver:
        while len(found) < most and _is_satisfiable(solver):
            model = _whole_model(solver, formula.variable_count)
            found.append(formula.decode(model))
            solver.add_clause(formula.other_than(model))
    return found


def _new_solver(name: str, proving: bool) -> Any:
    try:
        if proving:
            return Solver(name=name, with_proof=True)
        return Solver(name=name)
    except OSError as error:
        raise _lost_proof(error.strerror or str(error)) from None


def _is_satisfiable(solver: Any) -> bool:
    satisfiable = solver.solve()
    if satisfiable is None:
        # The solver was given no limit, so only a lack of memory stops it. That must never be taken for "no".
        raise MemoryError
    return bool(satisfiable)


def _whole_model(solver: Any, variables: int) -> list[int]:
    """The model with a literal for every variable. A solver leaves out the last ones if no clause has them."""
    model: list[int] = solver.get_model()
    return model + [-variable for variable in range(len(model) + 1, variables + 1)]


def _proof(solver: Any, formula: Collisions) -> bytes:
    """The DRAT proof, which ends in the empty clause.

    python-sat logs to a temporary file and ignores write errors, so the log must be shown to be whole.
    """
    try:
        steps = solver.get_proof() or []
    finally:
        _check_room_in_the_log(solver)
    if _EMPTY_CLAUSE not in steps:
        # A solver that meets the conflict while loading does not log the empty clause.
        if not _conflicts_at_once(formula, steps):
            raise _lost_proof("its log stops before the conflict")
        steps.append(_EMPTY_CLAUSE)
    return "".join(f"{step}\n" for step in steps).encode()


def _check_room_in_the_log(solver: Any) -> None:
    """A log that met a full disk or a size limit has no room for one more byte."""
    log = solver.solver.prfile.fileno()
    try:
        os.lseek(log, 0, os.SEEK_END)
        os.write(log, b"\n")
    except OSError as error:
        raise _lost_proof(error.strerror or str(error)) from None


def _conflicts_at_once(formula: Collisions, steps: list[str]) -> bool:
    """Whether unit propagation alone refutes the formula with the logged clauses. MiniSat propagates as it loads."""
    # A step is a clause and a closing 0. One that starts with "d" deletes its clause.
    learned = (list(map(int, step.split()[:-1])) for step in steps if not step.startswith("d"))
    with Solver(name="minisat22") as checker:
        add_clause = checker.solver.add_clause
        return any(add_clause(clause, no_return=False) is False for clause in chain(formula.clauses(), learned))


def _lost_proof(cause: str) -> InputError:
    return InputError(
        f"the solver could not log its whole proof in the folder for temporary files: {cause}",
        mend="make room there, or set TMPDIR",
    )

"""The solver's process: reads pickled formulas from its parent, and writes back collisions."""

import ctypes
import os
import pickle
import signal
import sys

from pysat.solvers import Solver

from encoders.cnf.rows import Encoding

_PR_SET_PDEATHSIG = 1


def solve(encoding: Encoding, name: str, proof_path: str | None) -> tuple[bytes, bytes] | None:
    with Solver(name=name, **({"with_proof": True} if proof_path else {})) as solver:
        add_clause = solver.solver.add_clause
        for clause in encoding.clauses():
            add_clause(clause)
        satisfiable = solver.solve()
        if satisfiable is None:
            raise MemoryError
        if satisfiable:
            return encoding.decode(solver.get_model())
        if proof_path:
            steps = solver.get_proof() or []
            with open(proof_path, "w", encoding="ascii") as proof:
                proof.writelines(f"{step}\n" for step in steps)
                # A solver that meets the conflict while loading does not log the empty clause.
                if "0" not in steps:
                    proof.write("0\n")
        return None


def serve(die_with_parent: bool) -> None:
    if die_with_parent and sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    # Some solvers print, so the replies get a descriptor of their own.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    while True:
        try:
            request = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        reply: object
        try:
            reply = solve(*request)
        except Exception as error:
            reply = error
        pickle.dump(reply, replies)
        replies.flush()

"""Running CP-SAT so that a seed repeats a run, and the caller can stop it."""

import threading
from collections.abc import Sequence
from typing import NamedTuple

from ortools.sat.python import cp_model

from encoders.cpsat.table import TableModel

_POLL_SECONDS = 0.05


class Outcome(NamedTuple):
    """`tables` are all the solutions if `complete`. `effort` is in CP-SAT's deterministic seconds."""

    tables: list[bytes]
    complete: bool
    effort: float


class _Collector(cp_model.CpSolverSolutionCallback):
    def __init__(self, most: int) -> None:
        super().__init__()
        self.most = most
        self.solutions: list[list[int]] = []

    def on_solution_callback(self) -> None:
        self.solutions.append(list(self.response_proto.solution))
        if len(self.solutions) >= self.most:
            self.stop_search()


def solve(
    table: TableModel, seed: int, effort: float, most: int = 1, given: Sequence[cp_model.LiteralT] = ()
) -> Outcome:
    """Up to `most` solutions in which the `given` literals hold."""
    model = table.model
    if given:
        model = model.clone()
        model.add_bool_and(given)
    solver, collector = cp_model.CpSolver(), _Collector(most)
    parameters = solver.parameters
    # One worker and a limit on effort, not on time, make the search repeatable.
    parameters.num_workers = 1
    parameters.max_deterministic_time = effort
    parameters.random_seed = seed
    parameters.enumerate_all_solutions = most > 1
    parameters.catch_sigint_signal = False
    # These models are nearly pure clauses: presolve, probing and LP cost more than they save.
    parameters.cp_model_presolve = False
    parameters.cp_model_probing_level = parameters.linearization_level = parameters.symmetry_level = 0
    parameters.initial_polarity = type(parameters).POLARITY_RANDOM
    parameters.preferred_variable_order = type(parameters).IN_RANDOM_ORDER

    results: list[object] = []
    done = threading.Event()

    def run() -> None:
        try:
            results.append(solver.solve(model, collector))
        except Exception as error:
            results.append(error)
        done.set()

    threading.Thread(target=run).start()
    try:
        while not done.wait(_POLL_SECONDS):
            table.tick()
    finally:
        while not done.is_set():
            solver.stop_search()
            done.wait(_POLL_SECONDS)
    status = results[0]
    if isinstance(status, Exception):
        raise status
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"invalid CP-SAT model: {model.validate()}")
    complete = status == cp_model.INFEASIBLE or (status == cp_model.OPTIMAL and len(collector.solutions) < most)
    return Outcome(list(map(table.decode, collector.solutions)), complete, solver.deterministic_time)

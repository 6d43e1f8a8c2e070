"""Running CP-SAT so that a seed repeats a run, and the caller can stop it."""

import threading
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ortools.sat.python import cp_model

from encoders.cpsat.table import TableModel

_POLL_SECONDS = 0.05


class Outcome(NamedTuple):
    """What a run found.

    Attributes:
        tables: The table of each solution.
        complete: Whether it is proved that there are no other solutions.
        effort: What it spent, in CP-SAT's deterministic seconds.
    """

    tables: list[bytes]
    complete: bool
    effort: float


class _Collector(cp_model.CpSolverSolutionCallback):
    """Keeps the solutions, and stops the search once it has `most`."""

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
    """Up to `most` solutions in which the `given` literals hold. The table's model is left as it was."""
    model = table.model
    if given:
        model = model.clone()
        model.add_bool_and(given)
    solver = repeatable_solver(seed, effort)
    parameters = solver.parameters
    parameters.enumerate_all_solutions = most > 1
    # These models are nearly pure clauses, so presolve costs more than it saves.
    parameters.cp_model_presolve = False
    # Another seed should give another table.
    parameters.initial_polarity = type(parameters).POLARITY_RANDOM
    parameters.preferred_variable_order = type(parameters).IN_RANDOM_ORDER

    collector = _Collector(most)
    status = _solve_in_a_thread(solver, model, collector, table.tick)
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"invalid CP-SAT model: {model.validate()}")
    ran_out_of_solutions = status == cp_model.OPTIMAL and len(collector.solutions) < most
    complete = status == cp_model.INFEASIBLE or ran_out_of_solutions
    return Outcome(list(map(table.decode, collector.solutions)), complete, solver.deterministic_time)


def repeatable_solver(seed: int, effort: float) -> cp_model.CpSolver:
    """A solver whose run depends only on the seed. It has one worker, and a limit on its effort, not on its time."""
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.num_workers = 1
    parameters.max_deterministic_time = effort
    parameters.random_seed = seed
    # Ctrl-C is left to Python.
    parameters.catch_sigint_signal = False
    # On our models these cost more than they save.
    parameters.cp_model_probing_level = 0
    parameters.linearization_level = 0
    parameters.symmetry_level = 0
    return solver


def _solve_in_a_thread(
    solver: cp_model.CpSolver, model: cp_model.CpModel, collector: _Collector, tick: Callable[[], None]
) -> object:
    """The solver's status. Meanwhile this thread calls `tick`, and stops the solver if that or Ctrl-C raises."""
    status_or_error: list[object] = []
    done = threading.Event()

    def run() -> None:
        try:
            status_or_error.append(solver.solve(model, collector))
        except Exception as error:
            status_or_error.append(error)
        done.set()

    threading.Thread(target=run).start()
    try:
        while not done.wait(_POLL_SECONDS):
            tick()
    finally:
        # A request to stop is lost if the search has not begun, so it is repeated.
        while not done.is_set():
            solver.stop_search()
            done.wait(_POLL_SECONDS)
    (result,) = status_or_error
    if isinstance(result, Exception):
        raise result
    return result

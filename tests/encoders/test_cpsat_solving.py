"""Running CP-SAT: what it reports as complete, its seed, and stopping it. Also the model of a relabelling."""

import random
import threading
from itertools import permutations

import pytest
from ortools.sat.python import cp_model

from encoders.cpsat.certificates import require_ranks
from encoders.cpsat.relabelling import relabelling
from encoders.cpsat.solving import solve
from encoders.cpsat.table import TableModel
from tests.encoders.definitions import words
from tests.encoders.listing import new_table


def pigeonhole(table, pigeons):
    """Has no solution, and takes long to refute."""
    holes = [[table.new_bool() for _ in range(pigeons - 1)] for _ in range(pigeons)]
    for choices in holes:
        table.model.add_bool_or(choices)
    for one, other in permutations(holes, 2):
        for a, b in zip(one, other, strict=True):
            table.model.add_bool_or([~a, ~b])
    return table


@pytest.mark.parametrize(("most", "count", "complete"), [(1, 1, False), (2, 2, False), (16, 16, False), (17, 16, True)])
def test_a_list_is_complete_only_if_it_ends_before_its_limit(most, count, complete):
    outcome = solve(new_table(2, 2), 0, 10, most)
    assert (len(set(outcome.tables)), outcome.complete) == (count, complete)


def test_no_solution_is_a_complete_list():
    outcome = solve(pigeonhole(new_table(2, 2), 5), 0, 10)
    assert (outcome.tables, outcome.complete) == ([], True)
    assert 0 < outcome.effort < 10


def test_a_search_that_runs_out_of_effort_is_not_complete():
    outcome = solve(pigeonhole(new_table(2, 2), 14), 0, 0.002)
    assert (outcome.tables, outcome.complete) == ([], False)
    some = solve(new_table(3, 3), 0, 0.0005, most=10**9)
    assert some.tables
    assert not some.complete


def test_given_literals_hold_for_one_call():
    table = new_table(2, 2)
    assert {found[3] for found in solve(table, 0, 10, 99, [table.output[3][1]]).tables} == {1}
    assert len(solve(table, 0, 10, 99).tables) == 16


def test_a_seed_repeats_a_run_and_another_seed_does_not():
    table = new_table(3, 2)
    require_ranks(table, 4, 1)
    first, again = ([solve(table, seed, 10).tables[0] for seed in range(6)] for _ in range(2))
    assert first == again
    assert len(set(first)) > 2


def test_the_caller_stops_a_search_by_raising():
    def tick():
        raise TimeoutError

    table, before = pigeonhole(TableModel(2, 2, tick), 16), set(threading.enumerate())
    with pytest.raises(TimeoutError):
        solve(table, 0, 1000)
    for thread in set(threading.enumerate()) - before:
        thread.join(30)
        assert not thread.is_alive()


def test_an_invalid_model_is_no_proof_that_none_exists():
    table = new_table(2, 2)
    table.model.new_int_var(1, 0, "")
    with pytest.raises(RuntimeError, match="invalid CP-SAT model"):
        solve(table, 0, 10)


def test_an_error_of_the_solver_reaches_the_caller(monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr(cp_model.CpSolver, "solve", exhausted)
    with pytest.raises(MemoryError):
        solve(new_table(2, 2), 0, 10)


def fits(table, states, width, fixed, inputs):
    """Whether the fixed entries have one output just when `fixed` gives them one, once states are read as `inputs`."""
    listed = words(states, width)
    output_at = dict(zip(listed, table, strict=True))
    pairs = {(output_at[tuple(inputs[state] for state in listed[entry])], wanted) for entry, wanted in fixed.items()}
    return len(pairs) == len({output for output, _ in pairs}) == len({wanted for _, wanted in pairs})


@pytest.mark.parametrize(("states", "width"), [(2, 3), (3, 2), (4, 2), (3, 3)])
def test_a_relabelling_is_found_just_when_one_exists(states, width):
    rng, exists = random.Random(0), []
    for seed in range(14):
        table = rng.choices(range(states), k=states**width)
        fixed = {entry: rng.randrange(states) for entry in rng.sample(range(len(table)), rng.randint(2, 4))}
        fitting = [list(each) for each in permutations(range(states)) if fits(table, states, width, fixed, each)]
        inputs, effort = relabelling(table, states, width, fixed, seed, 10)
        assert inputs in (fitting or [None])
        assert 0 <= effort < 10
        exists.append(bool(fitting))
    assert 2 <= sum(exists) <= 12


def test_the_solver_has_one_worker_and_leaves_ctrl_c_to_python(monkeypatch):
    """Several workers would not repeat a run."""
    run, settings = cp_model.CpSolver.solve, []

    def watched(solver, *arguments):
        settings.append((solver.parameters.num_workers, solver.parameters.catch_sigint_signal))
        return run(solver, *arguments)

    monkeypatch.setattr(cp_model.CpSolver, "solve", watched)
    solve(new_table(2, 2), 0, 10)
    relabelling([0, 1, 1, 0], 2, 2, {0: 1}, 0, 10)
    assert settings == [(1, False)] * 2

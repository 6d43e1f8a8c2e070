"""A solution relabels a table's states so that given entries fall into given classes of equal output."""

from ortools.sat.python import cp_model


def relabelling(
    table: list[int], states: int, width: int, fixed: dict[int, int], seed: int, effort: float
) -> tuple[list[int] | None, float]:
    """The state to read in place of each, so that entries have one output just when `fixed` gives them one.

    Also gives the effort spent, in CP-SAT's deterministic seconds.
    """
    model = cp_model.CpModel()
    inputs = [model.new_int_var(0, states - 1, "") for _ in range(states)]
    outputs = {state: model.new_int_var(0, states - 1, "") for state in sorted(set(fixed.values()))}
    model.add_all_different(inputs)
    model.add_all_different(outputs.values())
    for entry, state in fixed.items():
        read = model.new_int_var(0, len(table) - 1, "")
        model.add(read == sum(inputs[entry // states**place % states] * states**place for place in range(width)))
        model.add_element(read, table, outputs[state])
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.num_workers, parameters.max_deterministic_time, parameters.random_seed = 1, effort, seed
    parameters.catch_sigint_signal = False
    parameters.cp_model_probing_level = parameters.linearization_level = parameters.symmetry_level = 0
    found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return [solver.value(each) for each in inputs] if found else None, solver.deterministic_time

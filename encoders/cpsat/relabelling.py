"""Renaming the states of a known table, so that it takes given outputs at given entries.

A solution is two renamings. `inputs[a]` is the state that the table reads in place of a, and `outputs[c]` is the
table's own output that is to be called c. For each fixed entry, `read` is that entry with its cells renamed.
"""

from ortools.sat.python import cp_model

from encoders.cpsat.solving import repeatable_solver


def relabelling(
    table: list[int], states: int, width: int, fixed: dict[int, int], seed: int, effort: float
) -> tuple[list[int] | None, float]:
    """The state to read in place of each, so that two entries of `fixed` have one output just if it gives them one.

    That is None if none was found within `effort`. Beside it is the effort spent, in CP-SAT's deterministic seconds.
    """
    model = cp_model.CpModel()
    inputs = [model.new_int_var(0, states - 1, "") for _ in range(states)]
    outputs = {state: model.new_int_var(0, states - 1, "") for state in sorted(set(fixed.values()))}
    model.add_all_different(inputs)
    model.add_all_different(outputs.values())
    places = [states**power for power in range(width)]
    for entry, state in fixed.items():
        read = model.new_int_var(0, len(table) - 1, "")
        model.add(read == sum(inputs[(entry // place) % states] * place for place in places))
        model.add_element(read, table, outputs[state])
    solver = repeatable_solver(seed, effort)
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, solver.deterministic_time
    return [solver.value(each) for each in inputs], solver.deterministic_time

"""Running an automaton forward or backward."""

import random
from itertools import islice

from carev_sat.methods.preimages.choosing import Predecessors, predecessors_for
from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.cells import Row, spell
from carev_sat.model.rows.configuration import row_value
from carev_sat.notation.rows import ConfigurationLike
from carev_sat.notation.sizes import Size
from carev_sat.results.run import Run
from carev_sat.rules.placing import automaton_of
from carev_sat.rules.reading import AnyRuleLike, read_rule
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import FaultError, ImpossibleError, InputError, quoted
from carev_sat.runtime.limits import MAX_SPELLED_CELLS, MAX_STATES, whole_number
from carev_sat.runtime.messages import option
from carev_sat.runtime.seeds import chosen_seed
from carev_sat.tasks.rows import automaton_and_row

MAX_STEPS = 10**6
MAX_CELLS_KEPT = 2 * 10**8
MAX_CELLS_STEPPED = 10**10
_CELLS_QUOTED = 80


def run(
    rule: AnyRuleLike,
    configuration: ConfigurationLike | None = None,
    *,
    steps: int = 1,
    backward: bool = False,
    n: Size | None = None,
    seed: int | None = None,
    boundary: str = "periodic",
    timeout: float | None = None,
    form: str | None = None,
    states: int | None = None,
    width: int | None = None,
    left: int | None = None,
    rounds: int | str = 1,
    update: str = "parallel",
) -> Run:
    """Step a row forward or backward.

    Args:
        rule: A rule in any form, as text, a number or an object.
        configuration: The first row. Without one, a random row of `n` cells.
        steps: How many steps.
        backward: Goes to predecessors.
        n: The number of cells, or a grid's shape such as `"5x7"`. A map that tells its own size needs none.
        seed: Makes the random choices repeat.
        boundary: `"periodic"`, `"null"`, `"fixed:A,B"`, `"reflective"` or `"adiabatic"`.
        timeout: The most seconds to spend.
        form: How the text is written, such as `"formula"` or `"code"`, where that cannot be seen.
        states: The states of a cell, where the rule's text does not tell.
        width: The cells in a neighbourhood, likewise.
        left: How many of those lie to the left of the cell. By default they are centred.
        rounds: How often the map is applied.
        update: `"parallel"`, or `"staggered"` for the even cells and then the odd ones.

    Returns:
        The rows, the first one included.

    Raises:
        InputError: The input is malformed or past a limit.
        ImpossibleError: Going backward, a row has no predecessor or several.
        UndecidedError: Time or memory ran out.

    Examples:
        >>> from carev_sat import run
        >>> run(210, "1011000", backward=True).rows
        ('1011000', '0110000')
    """
    steps = whole_number(steps, "steps", 0, MAX_STEPS)
    deadline = Deadline(timeout)
    reading = read_rule(rule, form, states, width, left, n, boundary, rounds, update)
    if configuration is None:
        if n is None and not reading.map.fit.own_size:
            raise InputError("give a configuration, or " + option("-n") + " for a random one")
        automaton = automaton_of(reading, n, boundary)
        seed = chosen_seed(seed)
        _check_limits(automaton, steps)
        cells = _random_row(automaton, random.Random(seed), deadline)
    else:
        if seed is not None:
            mend = "leave out the configuration, and give " + option("-n")
            raise InputError(option("--seed") + " is for a random row", mend=mend)
        automaton, row = automaton_and_row(reading, configuration, n, boundary)
        _check_limits(automaton, steps)
        cells = row.cells()
    predecessors = predecessors_for(automaton, deadline) if backward else None
    rows = [row_value(cells, automaton.lattice.line)]
    for step in range(steps):
        deadline.check()
        if predecessors:
            cells = _step_back(automaton, predecessors, cells, step, deadline)
        else:
            cells = automaton.step(cells, deadline)
        rows.append(row_value(cells, automaton.lattice.line))
    return Run(
        reading.rule_on(automaton),
        str(automaton.boundary),
        bool(backward),
        seed,
        tuple(rows),
        _reading=reading,
        _setting=automaton.setting,
    )


def _check_limits(automaton: Automaton, steps: int) -> None:
    size = automaton.n
    if size > MAX_SPELLED_CELLS or size * (steps + 1) > MAX_CELLS_KEPT:
        raise InputError(f"a run is limited to {MAX_SPELLED_CELLS:,} cells a row and {MAX_CELLS_KEPT:,} in all")
    passes_in_a_step = automaton.rounds * max(len(automaton.steps), 1)
    if size * steps * passes_in_a_step > MAX_CELLS_STEPPED:
        raise InputError(f"a run is limited to {MAX_CELLS_STEPPED:,} updates of a cell, with all rounds counted")


def _random_row(automaton: Automaton, rng: random.Random, deadline: Deadline) -> Row:
    states = automaton.states
    if states <= MAX_STATES:
        return bytes(rng.choices(range(states), k=automaton.n))
    return tuple(rng.randrange(states) for _ in deadline.watched(range(automaton.n)))


def _step_back(automaton: Automaton, predecessors: Predecessors, cells: Row, step: int, deadline: Deadline) -> Row:
    """The one predecessor of the row. Two are asked for, which is enough to tell whether there are several."""
    found = list(islice(predecessors.of(cells, 2), 2))
    if any(automaton.step(row, deadline) != cells for row in found):
        raise FaultError(f"a predecessor of {quoted(spell(cells))} does not replay")
    if len(found) == 1:
        return found[0]
    which = f"row {step}, {quoted(spell(cells), _CELLS_QUOTED)},"
    if not found:
        raise ImpossibleError(f"{which} has no predecessor")
    a, b = (quoted(spell(row), _CELLS_QUOTED) for row in found)
    raise ImpossibleError(f"{which} has several predecessors, such as {a} and {b}", mend="`preimages` counts them")

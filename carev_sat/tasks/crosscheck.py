"""Putting many cases to every engine."""

import random
from collections import Counter
from collections.abc import Callable, Iterable
from itertools import islice

from carev_sat.engines.sat.options import checked_options
from carev_sat.methods.crosscheck.formulas import formula_cases
from carev_sat.methods.crosscheck.tables import cases
from carev_sat.notation.sizes import parse_size
from carev_sat.results.crosscheck import Case, Crosscheck
from carev_sat.results.verdict import Check
from carev_sat.rules.placing import automaton_of, wiring_for
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.limits import whole_number
from carev_sat.runtime.messages import option
from carev_sat.runtime.seeds import chosen_seed
from carev_sat.tasks.comparing import compared, disagree, disagreement

MAX_RULES = 10**7


def crosscheck(
    states: int = 3,
    rules: int = 100,
    *,
    max_n: int | str = 12,
    seed: int | None = None,
    width: int = 3,
    left: int | None = None,
    boundary: str = "periodic",
    encoding: str | None = None,
    solver: str | None = None,
    timeout: float | None = None,
    on_case: Callable[[Case], None] | None = None,
    formulas: bool = False,
) -> Crosscheck:
    """Put random cases to every engine, and compare their verdicts.

    Args:
        states: The states of a cell.
        rules: The number of cases.
        max_n: The largest size.
        seed: Makes the random choices repeat.
        width: The cells in a neighbourhood.
        left: How many of those lie to the left of the cell. By default they are centred.
        boundary: `"periodic"`, `"null"`, `"fixed:A,B"`, `"reflective"` or `"adiabatic"`.
        encoding: The SAT encoding: `"plain"`, `"pairs"` or `"circuit"`.
        solver: The name of a SAT solver.
        timeout: The most seconds for each engine on each case.
        on_case: Gets each case as it is decided.
        formulas: Draws every other kind of map in place of tables.

    Returns:
        The counts. A case that fewer than two engines decide is undecided.

    Raises:
        InputError: The input is malformed or past a limit.

    Examples:
        >>> from carev_sat import crosscheck
        >>> crosscheck(2, 3, seed=1).disagreements
        0
    """
    shape = wiring_for(1, states, width, left, boundary)
    rules = whole_number(rules, "the number of rules", 1, MAX_RULES)
    seed = chosen_seed(seed)
    options = checked_options(encoding, solver)
    longest = parse_size(max_n, option("--max-n"))
    rng = random.Random(seed)
    drawn = formula_cases(shape, longest, rng, timeout) if formulas else cases(shape, longest, rng)

    outcomes: Counter[bool | None] = Counter()
    # An engine that decides no case is listed too.
    decided_by: dict[str, int] = {}
    reports = []
    for kind, rule, n in islice(drawn, rules):
        automaton = automaton_of(rule, n, boundary)
        _, checks = compared(automaton, lambda: Deadline(timeout), options)
        for check in checks:
            decided_by.setdefault(check.engine, 0)
            if check.reversible is not None:
                decided_by[check.engine] += 1
        report = None
        reversible = None
        if disagree(checks):
            report = disagreement(automaton, checks, options)
            reports.append(report)
        else:
            reversible = _confirmed_verdict(checks)
            outcomes[reversible] += 1
        if on_case:
            on_case(Case(kind, rule, automaton.lattice.size, str(automaton.boundary), reversible, checks, report))
    return Crosscheck(
        rules, outcomes[True], outcomes[None], len(reports), seed, tuple(decided_by.items()), tuple(reports)
    )


def _confirmed_verdict(checks: Iterable[Check]) -> bool | None:
    """The verdict of engines that agree, or None unless at least two of them gave one."""
    verdicts = [check.reversible for check in checks if check.reversible is not None]
    if len(verdicts) < 2:
        return None
    return verdicts[0]

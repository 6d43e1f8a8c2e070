"""Putting many cases to every engine."""

import random
from collections import Counter
from collections.abc import Callable
from dataclasses import asdict, dataclass
from itertools import islice
from typing import Any

from carev_sat.engines.sat.options import SatOptions
from carev_sat.model.automaton import Automaton
from carev_sat.model.lattice import lattice_for
from carev_sat.model.rule import Rule
from carev_sat.notation.sizes import parse_size
from carev_sat.results.report import Report, counted
from carev_sat.results.verdict import Check
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.limits import whole_number
from carev_sat.runtime.seeds import chosen_seed
from carev_sat.tasks.crosscheck_cases import cases
from carev_sat.tasks.verify import ask_all, disagree, disagreement

MAX_RULES = 10**7


@dataclass(frozen=True)
class Case:
    """`reversible` is None unless two or more engines decided, and all alike."""

    kind: str
    rule: Rule
    n: int
    boundary: str
    reversible: bool | None
    checks: tuple[Check, ...]
    disagreement: str | None

    def to_json(self) -> dict[str, Any]:
        fields = {name: value for name, value in vars(self).items() if name != "rule"}
        return self.rule.to_json() | fields | {"checks": [asdict(check) for check in self.checks]}


@dataclass(frozen=True)
class Crosscheck(Report):
    """`decided_by` counts each engine's verdicts. `reports` has the command that repeats each disagreement."""

    cases: int
    reversible: int
    undecided: int
    disagreements: int
    seed: int
    decided_by: tuple[tuple[str, int], ...]
    reports: tuple[str, ...]

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"decided_by": dict(self.decided_by), "reports": list(self.reports)}

    def __str__(self) -> str:
        summary = (
            f"{counted(self.cases, 'case')}: {self.reversible:,} reversible, {self.undecided:,} undecided, "
            f"{counted(self.disagreements, 'disagreement')} (seed {self.seed})"
        )
        engines = ", ".join(f"{engine} {count:,}" for engine, count in self.decided_by)
        return "\n".join([*self.reports, f"verdicts by engine: {engines}", summary])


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
) -> Crosscheck:
    """Draw `rules` rules, each with a size up to `max_n`, and compare the engines' verdicts.

    `timeout` is for each engine on each case. A case that fewer than two engines decide is undecided.
    """
    shape = lattice_for(1, states, width, left, boundary)
    rules, seed = whole_number(rules, "the number of rules", 1, MAX_RULES), chosen_seed(seed)
    options = SatOptions.checked(encoding, solver)
    outcomes: Counter[bool | None] = Counter()
    decided_by: Counter[str] = Counter()
    reports = []
    for kind, rule, n in islice(cases(shape, parse_size(max_n, "--max-n"), random.Random(seed)), rules):
        automaton = Automaton.of(rule, n, boundary)
        _, checks = ask_all(automaton, lambda: Deadline(timeout), options)
        verdicts = [check.reversible for check in checks if check.reversible is not None]
        decided_by.update({check.engine: int(check.reversible is not None) for check in checks})
        report = disagreement(automaton, checks, options) if disagree(checks) else None
        reversible = verdicts[0] if len(verdicts) >= 2 and not report else None
        if report:
            reports.append(report)
        else:
            outcomes[reversible] += 1
        if on_case:
            on_case(Case(kind, rule, n, str(shape.boundary), reversible, checks, report))
    return Crosscheck(
        rules, outcomes[True], outcomes[None], len(reports), seed, tuple(decided_by.items()), tuple(reports)
    )

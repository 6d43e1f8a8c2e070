"""Sharing the time among the models, and confirming what they find."""

import random
from collections.abc import Iterator
from itertools import islice

from carev_sat.model.families import Families
from carev_sat.model.lattice import lattice_for
from carev_sat.model.rule import Rule
from carev_sat.model.strategies import STRATEGIES, check_strategy_width, linear_form
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import FaultError, ImpossibleError, InputError, UndecidedError
from carev_sat.runtime.limits import one_of, whole_number
from carev_sat.runtime.seeds import chosen_seed
from carev_sat.search.design.request import Fixes, Request, Sizes, read_fixes, read_share, read_sizes
from carev_sat.tasks.spectrum import spectrum
from carev_sat.tasks.verify import verify

MAX_ENTRIES = 1728


def generate(
    states: int = 2,
    n: Sizes = None,
    *,
    all_sizes: bool = False,
    irreversible_at: Sizes = None,
    strategy: str = "any",
    width: int = 3,
    left: int | None = None,
    boundary: str = "periodic",
    fix: Fixes = (),
    quiescent: bool = False,
    uses_all_cells: bool = False,
    nonlinear: bool = False,
    min_sensitivity: float = 0.0,
    inequivalent: bool = False,
    count: int | None = 1,
    seed: int | None = None,
    timeout: float | None = None,
) -> Iterator[Rule]:
    """Yield `count` different rules, or all with `count=None`, that are reversible at each size in `n`.

    With no size, they are the strategy's candidates, unverified. Ending early means that no more exist.
    Iterating raises `ImpossibleError` if none exists at all, and `UndecidedError` when time runs out.
    """
    shape = lattice_for(1, states, width, left, boundary)
    if states**width > MAX_ENTRIES:
        raise InputError(f"generate takes tables of up to {MAX_ENTRIES:,} entries (12 states at width 3)")
    request = Request(
        shape=shape,
        strategy=one_of(strategy, "strategy", (*STRATEGIES, "any")),
        sizes=read_sizes(n),
        all_sizes=bool(all_sizes),
        irreversible_at=read_sizes(irreversible_at),
        fixes=read_fixes(fix, quiescent, states, width),
        uses_all_cells=uses_all_cells,
        nonlinear=nonlinear,
        min_sensitivity=read_share(min_sensitivity),
    )
    check_strategy_width(request.strategy, width)
    count = None if count is None else whole_number(count, "the count", 1, 10**15)
    rules = _search(request, inequivalent, count is None, random.Random(chosen_seed(seed)), Deadline(timeout))
    return islice(rules, count)


def _search(
    request: Request, inequivalent: bool, exhaustive: bool, rng: random.Random, deadline: Deadline
) -> Iterator[Rule]:
    if clash := request.contradiction():
        raise _impossible(clash)

    from carev_sat.search.design.complete import CompleteSearch
    from carev_sat.search.design.fast import MAX_DIRECT_ENTRIES, ComposedSearch, DirectSearch, FastSearch

    shape, complete = request.shape, CompleteSearch(request, rng, deadline, exhaustive)
    entries = shape.states**shape.width
    # Each model's debt is its effort since it last found a rule; the least indebted goes next.
    # The larger a table, the longer the costly models wait for their first turn.
    debts: dict[FastSearch | CompleteSearch, float] = {}
    if request.wants_reversible and ComposedSearch.suits(request):
        debts[ComposedSearch(request, rng, deadline)] = 0
    if request.wants_reversible and entries <= MAX_DIRECT_ENTRIES:
        debts[DirectSearch(request, rng, deadline)] = (entries / 64) ** 2 if debts and entries > 32 else 0
    debts[complete] = 0 if exhaustive else entries / 200
    known: set[bytes] = set()
    families, produced = Families(deadline), False
    while not complete.finished:
        deadline.check()
        model = min(debts, key=debts.__getitem__)
        effort, fruitful = model.effort, False
        try:
            tables = list(model.attempt(known))
        except MemoryError:
            raise UndecidedError("out of memory") from None
        for rule in (shape.rule(table) for table in tables if table not in known):
            if model is not complete and not _meets_lazy_constraints(request, rule, deadline):
                continue
            known.add(rule.table)
            if not inequivalent or families.add(rule):
                _confirm(request, rule, deadline)
                fruitful = produced = True
                yield rule
        spent = model.effort - effort
        debts[model] = spent if fruitful else debts[model] + spent
    if not produced:
        raise _impossible(complete.conflict())


def _meets_lazy_constraints(request: Request, rule: Rule, deadline: Deadline) -> bool:
    """What a fast model leaves to chance."""
    if request.nonlinear and linear_form(rule.table, rule.states, rule.width):
        return False
    return not any(_is_reversible(request, rule, n, deadline) for n in request.irreversible_at)


def _confirm(request: Request, rule: Rule, deadline: Deadline) -> None:
    """Check the rule against the request by code that shares nothing with the models."""
    least = min(rule.sensitivities) if request.uses_all_cells or request.min_sensitivity else 1
    boundary = str(request.shape.boundary)
    if not (
        all(_is_reversible(request, rule, n, deadline) for n in request.sizes or range(1, 1 + 4 * request.all_sizes))
        and not any(_is_reversible(request, rule, n, deadline) for n in request.irreversible_at)
        and (not request.all_sizes or spectrum(rule, boundary=boundary).sentence == "at every size")
        and (request.strategy == "any" or request.strategy in rule.strategies)
        and all(rule.table[entry] == fix.state for fix in request.fixes for entry in fix.entries)
        and least >= request.min_sensitivity
        and (least > 0 or not request.uses_all_cells)
    ):
        raise FaultError(f"a model returned the rule {rule}, which does not meet the constraints")


def _is_reversible(request: Request, rule: Rule, n: int, deadline: Deadline) -> bool:
    deadline.check()
    return bool(verify(rule, n, boundary=str(request.shape.boundary), witness=False))


def _impossible(labels: list[str]) -> ImpossibleError:
    return ImpossibleError(f"proved that no such rule exists; these constraints conflict: {', '.join(labels)}")

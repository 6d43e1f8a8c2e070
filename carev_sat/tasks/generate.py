"""Designing rules, and confirming each before it is given out."""

import random
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Any

from carev_sat.circuits.polynomials import degree_of, normal_form
from carev_sat.circuits.tables import Table
from carev_sat.model.rule import Cells, Rule, RuleLike
from carev_sat.model.strategies import STRATEGIES, check_strategy_width, conserves_number
from carev_sat.model.wiring import wiring_for
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import FaultError, UndecidedError
from carev_sat.runtime.limits import one_of, whole_number
from carev_sat.runtime.seeds import chosen_seed
from carev_sat.search.design.checks import check_combination, read_pool
from carev_sat.search.design.method import Context
from carev_sat.search.design.request import Fixes, Request, Sizes, read_fixes, read_share, read_sizes
from carev_sat.search.design.scheduling import METHODS, designs, methods_for
from carev_sat.tasks.measure import measure
from carev_sat.tasks.spectrum import spectrum
from carev_sat.tasks.verify import verify

METHOD_NAMES = tuple(METHODS)
_SIZES_FOR_ALL = range(1, 5)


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
    max_degree: int | None = None,
    number_conserving: bool = False,
    min_cycle: float = 0.0,
    maximal: bool = False,
    max_differential: int | None = None,
    min_nonlinearity: int | None = None,
    cells_from: str | Iterable[RuleLike] | Cells | None = None,
    method: str = "auto",
    on_method: Callable[[str], None] | None = None,
) -> Iterator[Any]:
    """Yield `count` different rules, or all with `count=None`, that are reversible at each size in `n`.

    Each is a `Rule`, or with `cells_from` a `Cells`. `on_method` gets the name of its method just before it.
    With no size, they are the strategy's candidates, unverified. Ending early means that no more exist.
    Iterating raises `ImpossibleError` if none exists at all, and `UndecidedError` when time runs out.
    """
    shape = wiring_for(1, states, width, left, boundary)
    request = Request(
        shape=shape,
        strategy=one_of(strategy, "strategy", (*STRATEGIES, "any")),
        sizes=read_sizes(n),
        all_sizes=bool(all_sizes),
        irreversible_at=read_sizes(irreversible_at),
        fixes=read_fixes(fix, quiescent, states, width),
        uses_all_cells=uses_all_cells,
        nonlinear=nonlinear,
        min_sensitivity=read_share(min_sensitivity, "the minimum sensitivity"),
        max_degree=_optional(max_degree, "--max-degree"),
        number_conserving=bool(number_conserving),
        min_cycle=read_share(min_cycle, "--min-cycle"),
        maximal=bool(maximal),
        max_differential=_optional(max_differential, "--max-differential"),
        min_nonlinearity=_optional(min_nonlinearity, "--min-nonlinearity"),
        pool=() if cells_from is None else read_pool(cells_from, shape),
    )
    check_strategy_width(request.strategy, width)
    check_combination(request, inequivalent)
    count = None if count is None else whole_number(count, "the count", 1, 10**15)
    context = Context(request, random.Random(chosen_seed(seed)), Deadline(timeout), count)
    return islice(_confirmed(context, methods_for(request, method), inequivalent, on_method), count)


def _optional(value: int | None, name: str) -> int | None:
    return None if value is None else whole_number(value, name, 0)


def _confirmed(
    context: Context, methods: list[str], inequivalent: bool, on_method: Callable[[str], None] | None
) -> Iterator[Rule | Cells]:
    for tables, method in designs(context, methods, inequivalent):
        rule = context.request.rule(tables)
        if not _meets(context.request, rule, context.deadline):
            raise FaultError(f"the method {method} returned {rule}, which does not meet the constraints")
        if on_method:
            on_method(method)
        yield rule


def _meets(request: Request, rule: Rule | Cells, deadline: Deadline) -> bool:
    """Check against the request by `verify` and `measure`, and by code that shares nothing with the methods."""
    boundary, rules = str(request.shape.boundary), set(rule.rules if isinstance(rule, Cells) else [rule])
    # The pair graph is the quicker for one rule, and the tree for a list.
    engine = "auto" if request.pool else "pair"

    def is_reversible(n: int) -> bool:
        deadline.check()
        return bool(verify(rule, n, boundary=boundary, engine=engine, witness=False, timeout=deadline.timeout))

    def has_its_figures(n: int) -> bool:
        found = measure(rule, n, boundary=boundary, only=request.figure_labels, timeout=deadline.timeout)
        for key, reason in found.reasons.items():
            raise UndecidedError(f"{key} is {reason}")
        return request.allows(n, vars(found))

    # The spectrum covers all sizes, and the first few are put to `verify` as a second opinion.
    sizes = _SIZES_FOR_ALL if request.all_sizes and not request.sizes else request.sizes
    return (
        all(_meets_locally(request, each) for each in rules)
        and all(map(is_reversible, sizes))
        and not any(map(is_reversible, request.irreversible_at))
        and (not request.all_sizes or spectrum(rule, boundary=boundary).sentence == "at every size")
        and (not request.figure_labels or all(map(has_its_figures, request.sizes)))
    )


def _meets_locally(request: Request, rule: Rule) -> bool:
    least = min(rule.sensitivities) if request.uses_all_cells or request.min_sensitivity else 1
    table = Table(rule.table, rule.states, rule.width, rule.left)
    return (
        (request.strategy == "any" or request.strategy in rule.strategies)
        and all(rule.table[entry] == fix.state for fix in request.fixes for entry in fix.entries)
        and least >= request.min_sensitivity
        and (least > 0 or not request.uses_all_cells)
        and (request.max_degree is None or degree_of(normal_form(table)) <= request.max_degree)
        and (not request.number_conserving or conserves_number(rule.table, rule.states, rule.width))
        and (not request.pool or rule.table in request.pool)
    )

"""Designing rules, and confirming each before it is given out."""

import random
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Any

from carev_sat.circuits.polynomials import degree_of, normal_form
from carev_sat.circuits.tables import Table
from carev_sat.methods.generate.checks import check_combination
from carev_sat.methods.generate.method import Context
from carev_sat.methods.generate.reading import Fixes, Sizes, read_fixes, read_limit, read_pool, read_share, read_sizes
from carev_sat.methods.generate.request import Request
from carev_sat.methods.generate.scheduling import METHODS, methods_for
from carev_sat.methods.generate.turns import designs
from carev_sat.model.tables.strategies import STRATEGIES, check_strategy_width, conserves_number, linear_form
from carev_sat.rules.cells import Cells
from carev_sat.rules.placing import wiring_for
from carev_sat.rules.rule import Rule, RuleLike
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import FaultError, UndecidedError
from carev_sat.runtime.limits import one_of, whole_number
from carev_sat.runtime.messages import option
from carev_sat.runtime.seeds import chosen_seed
from carev_sat.tasks.measure import measure
from carev_sat.tasks.spectrum import spectrum
from carev_sat.tasks.verify import verify

METHOD_NAMES = tuple(METHODS)
_MAX_COUNT = 10**15
# The spectrum covers all sizes, and these are put to `verify` as a second opinion.
_FIRST_SIZES = range(1, 5)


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
    """Design rules that are reversible, and meet further constraints.

    Args:
        states: The states of a cell.
        n: A size, or several, at which the rules are reversible. With no size, they are unverified candidates.
        all_sizes: Asks for every size, in place of `n`.
        irreversible_at: A size, or several, at which they are not.
        strategy: `"I"` or `"II"`, a permutation in the leftmost or the rightmost cell; `"III"`, which ignores the
            rightmost and permutes another; or `"any"`.
        width: The cells in a neighbourhood.
        left: How many of those lie to the left of the cell. By default they are centred.
        boundary: `"periodic"`, `"null"`, `"fixed:A,B"`, `"reflective"` or `"adiabatic"`.
        fix: Outputs to fix, such as `["0*2=1"]`.
        quiescent: All zeros stay zero.
        uses_all_cells: Every cell of the neighbourhood matters.
        nonlinear: Not affine, however the outputs are relabelled.
        min_sensitivity: For each cell, the least share of its changes that change the output.
        inequivalent: One rule of each family under relabelling and mirroring.
        count: How many different rules, or None for all.
        seed: Makes the random choices repeat.
        timeout: The most seconds to spend.
        max_degree: The highest degree as a polynomial, for a prime number of states.
        number_conserving: Only rules that keep the sum of the states on every ring.
        min_cycle: The least share of all rows in the longest cycle.
        maximal: One cycle holds all rows but one.
        max_differential: The highest differential uniformity.
        min_nonlinearity: The least nonlinearity.
        cells_from: Rules, or `"all"`, from which each cell gets its own.
        method: `"auto"`, or the name of one method.
        on_method: Gets the name of each rule's method, just before the rule.

    Returns:
        An iterator of `Rule`, or with `cells_from` of `Cells`. It ends early only if no more exist.

    Raises:
        InputError: The input is malformed or past a limit.
        ImpossibleError: While iterating, if no such rule exists.
        UndecidedError: While iterating, if time runs out.

    Examples:
        >>> from carev_sat import generate
        >>> [rule.number for rule in generate(2, 5, fix=["00*=1", "01*=1", "1**=0"])]
        [15]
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
        max_degree=read_limit(max_degree, option("--max-degree")),
        number_conserving=bool(number_conserving),
        min_cycle=read_share(min_cycle, option("--min-cycle")),
        maximal=bool(maximal),
        max_differential=read_limit(max_differential, option("--max-differential")),
        min_nonlinearity=read_limit(min_nonlinearity, option("--min-nonlinearity")),
        pool=read_pool(cells_from, shape),
    )
    check_strategy_width(request.strategy, width)
    check_combination(request, inequivalent)
    if count is not None:
        count = whole_number(count, "the count", 1, _MAX_COUNT)
    context = Context(request, random.Random(chosen_seed(seed)), Deadline(timeout), count)
    return islice(_confirmed(context, methods_for(request, method), inequivalent, on_method), count)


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
    rules = set(rule.rules) if isinstance(rule, Cells) else {rule}
    if not all(_meets_locally(request, each) for each in rules):
        return False
    if request.nonlinear and all(linear_form(each.table, each.states, each.width) is not None for each in rules):
        return False
    return _has_its_verdicts(request, rule, deadline) and _has_its_figures(request, rule, deadline)


def _meets_locally(request: Request, rule: Rule) -> bool:
    """Whether it meets the constraints that can be read off its table."""
    if request.strategy != "any" and request.strategy not in rule.strategies:
        return False
    if any(rule.table[entry] != fix.state for fix in request.fixes for entry in fix.entries):
        return False
    if request.uses_all_cells or request.min_sensitivity:
        least = min(rule.sensitivities)
        if least == 0 or least < request.min_sensitivity:
            return False
    if request.max_degree is not None:
        table = Table(rule.table, rule.states, rule.width, rule.left)
        if degree_of(normal_form(table)) > request.max_degree:
            return False
    if request.number_conserving and not conserves_number(rule.table, rule.states, rule.width):
        return False
    return not request.pool or rule.table in request.pool


def _has_its_verdicts(request: Request, rule: Rule | Cells, deadline: Deadline) -> bool:
    """Whether it is reversible where it must be, and irreversible where it must be."""
    boundary = str(request.shape.boundary)
    # The pair graph is the quicker for one rule, and the tree for a list.
    engine = "auto" if request.pool else "pair"

    def is_reversible(n: int) -> bool:
        deadline.check()
        return bool(verify(rule, n, boundary=boundary, engine=engine, witness=False, timeout=deadline.timeout))

    sizes = _FIRST_SIZES if request.all_sizes and not request.sizes else request.sizes
    if not all(map(is_reversible, sizes)) or any(map(is_reversible, request.irreversible_at)):
        return False
    return not request.all_sizes or spectrum(rule, boundary=boundary).sentence == "at every size"


def _has_its_figures(request: Request, rule: Rule | Cells, deadline: Deadline) -> bool:
    if not request.figure_labels:
        return True
    boundary = str(request.shape.boundary)
    for n in request.sizes:
        found = measure(rule, n, boundary=boundary, only=request.figure_labels, timeout=deadline.timeout)
        for key, reason in found.reasons.items():
            raise UndecidedError(f"{key} is {reason}")
        if not request.allows(n, vars(found)):
            return False
    return True

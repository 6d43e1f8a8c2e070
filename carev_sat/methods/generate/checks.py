"""Refusing, before any search, constraints that cannot go together or cannot be measured."""

from collections.abc import Iterable
from itertools import product

from carev_sat.circuits.affine import affine_of_table
from carev_sat.mathematics.primes import is_small_prime
from carev_sat.methods.generate.request import Request
from carev_sat.methods.measure.planning import plan
from carev_sat.methods.measure.question import Question
from carev_sat.model.wiring import Wiring
from carev_sat.rules.cells import Cells
from carev_sat.rules.placing import automaton_of
from carev_sat.rules.rule import RuleLike, rule_for
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.display import size_text
from carev_sat.runtime.errors import InputError

MAX_POOL, MAX_LIST, MAX_LIST_ENTRIES = 2**16, 10_000, 64
MAX_MEASURING_SECONDS = 30


def read_pool(rules: str | Iterable[RuleLike] | Cells, shape: Wiring) -> tuple[bytes, ...]:
    states, entries = shape.states, shape.states**shape.width
    if isinstance(rules, str) and rules.strip().lower() == "all":
        if states**entries > MAX_POOL:
            raise InputError(
                f"--cells-from all has a limit of {MAX_POOL:,} rules, and there are {states}^{entries}; list some"
            )
        return tuple(map(bytes, product(range(states), repeat=entries)))
    listed = rules.rules if isinstance(rules, Cells) else rules
    return tuple(dict.fromkeys(rule.table for rule in Cells(listed, states=states, width=shape.width).rules))


def check_combination(request: Request, inequivalent: bool) -> None:
    shape = request.shape
    if request.max_degree is not None and not is_small_prime(shape.states):
        raise InputError(f"--max-degree needs a prime number of states, as {shape.states} states have no normal form")
    if request.pool:
        others = {
            "--all-sizes": request.all_sizes,
            "--irreversible-at": request.irreversible_at,
            "--number-conserving": request.number_conserving,
            "--inequivalent": inequivalent,
            "--left outside the neighbourhood": shape.shift,
        }
        for option in (option for option, given in others.items() if given):
            raise InputError(f"--cells-from and {option} cannot go together, as a list has one length and many rules")
        if len(request.sizes) != 1:
            raise InputError("--cells-from needs one size, as in -n 64")
        if request.sizes[0] > MAX_LIST or request.entries > MAX_LIST_ENTRIES:
            raise InputError(
                f"--cells-from has a limit of {MAX_LIST:,} cells, and of {MAX_LIST_ENTRIES} entries a table"
            )
    for key, label in request.figure_labels.items():
        if not request.sizes:
            raise InputError(f"{label} is about one lattice; give its size with -n")
        if shape.states > 2 and key in ("differential_uniformity", "nonlinearity"):
            raise InputError(f"{label} is for two states")
        n = request.sizes[-1]
        if not (
            can_measure(request, key, n, affine=False) or (wants_affine(request) and can_measure(request, key, n, True))
        ):
            raise InputError(
                f"{label} cannot be measured at n = {size_text(n)} within the limit of {MAX_MEASURING_SECONDS} s; "
                "give a smaller n, or for cycles ask for affine rules by --cells-from or --max-degree 1"
            )


def wants_affine(request: Request) -> bool:
    """Whether affine rules can meet the request, and are all that is wanted or are on offer."""
    shape = request.shape
    offered = any(affine_of_table(table, shape.states, shape.width, shape.left) for table in request.pool)
    return not request.nonlinear and (request.max_degree in (0, 1) or offered)


def can_measure(request: Request, key: str, n: int, affine: bool) -> bool:
    """Of a typical candidate."""
    shape = request.shape
    # The shift is affine, and one changed entry makes it not. A list needs two different tables.
    shift = bytes(entry % shape.states for entry in range(request.entries))
    table = shift if affine else b"\1" + shift[1:]
    tables = [table, table[::-1]] if request.pool else [table]
    automaton = automaton_of(
        Cells(rule_for(shape, table) for table in tables) if request.pool else rule_for(shape, tables[0]),
        n,
        str(shape.boundary),
    )
    if key == "maximal" and automaton.is_uniform_ring:
        return True
    question = Question(automaton, Deadline(), patient=True)
    costs = (method.cost(question) or 0 for method in plan(question, [key])[0])
    return any(0 < cost <= MAX_MEASURING_SECONDS for cost in costs)

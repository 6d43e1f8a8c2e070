"""Refusing, before any search, constraints that cannot go together or cannot be measured."""

from carev_sat.circuits.affine import affine_of_table
from carev_sat.mathematics.primes import is_small_prime
from carev_sat.methods.generate.request import CELLS_FROM, NUMBER_CONSERVING, Request
from carev_sat.methods.measure.planning import plan
from carev_sat.methods.measure.question import Question
from carev_sat.rules.cells import Cells
from carev_sat.rules.placing import automaton_of
from carev_sat.rules.rule import Rule, rule_for
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.display import size_text
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.messages import option

MAX_LIST = 10_000
MAX_LIST_ENTRIES = 64
MAX_MEASURING_SECONDS = 30


def check_combination(request: Request, inequivalent: bool) -> None:
    states = request.shape.states
    if request.max_degree is not None and not is_small_prime(states):
        raise InputError(
            option("--max-degree") + f" needs a prime number of states, as {states} states have no normal form"
        )
    if request.pool:
        _check_list(request, inequivalent)
    for key in request.figure_labels:
        _check_figure(request, key)


def _check_list(request: Request, inequivalent: bool) -> None:
    not_for_lists = {
        option("--all-sizes"): request.all_sizes,
        option("--irreversible-at"): request.irreversible_at,
        NUMBER_CONSERVING: request.number_conserving,
        option("--inequivalent"): inequivalent,
        option("--left") + " outside the neighbourhood": request.shape.shift,
    }
    for other, is_given in not_for_lists.items():
        if is_given:
            raise InputError(
                CELLS_FROM + " and " + other + " cannot go together, as a list has one length and many rules"
            )
    if len(request.sizes) != 1:
        raise InputError(CELLS_FROM + " needs one size, as in " + option("-n", 64))
    if request.sizes[0] > MAX_LIST or request.entries > MAX_LIST_ENTRIES:
        raise InputError(CELLS_FROM + f" has a limit of {MAX_LIST:,} cells, and of {MAX_LIST_ENTRIES} entries a table")


def _check_figure(request: Request, key: str) -> None:
    label = request.figure_labels[key]
    if not request.sizes:
        raise InputError(label + " is about one lattice", mend="give its size with " + option("-n"))
    if request.shape.states > 2 and key in ("differential_uniformity", "nonlinearity"):
        raise InputError(label + " is for two states")
    n = request.sizes[-1]
    if can_measure(request, key, n, affine=False):
        return
    if _wants_affine(request) and can_measure(request, key, n, affine=True):
        return
    asking_for_affine = CELLS_FROM + " or " + option("--max-degree", 1)
    raise InputError(
        label + f" cannot be measured at n = {size_text(n)} within the limit of {MAX_MEASURING_SECONDS} s",
        mend="give a smaller n, or for cycles ask for affine rules by " + asking_for_affine,
    )


def _wants_affine(request: Request) -> bool:
    """Whether affine rules can meet the request, and are all that is wanted or are on offer."""
    shape = request.shape
    offered = any(affine_of_table(table, shape.states, shape.width, shape.left) for table in request.pool)
    return not request.nonlinear and (request.max_degree in (0, 1) or offered)


def can_measure(request: Request, key: str, n: int, affine: bool) -> bool:
    """Whether the figure `key` of a typical candidate on n cells can be found within the limit."""
    automaton = automaton_of(_typical_candidate(request, affine), n, str(request.shape.boundary))
    if key == "maximal" and automaton.is_uniform_ring:
        return True
    question = Question(automaton, Deadline(), patient=True)
    costs = (method.cost(question) or 0 for method in plan(question, [key])[0])
    return any(0 < cost <= MAX_MEASURING_SECONDS for cost in costs)


def _typical_candidate(request: Request, affine: bool) -> Rule | Cells:
    shape = request.shape
    # The shift is affine, and one changed entry makes it not.
    table = bytes(entry % shape.states for entry in range(request.entries))
    if not affine:
        table = b"\1" + table[1:]
    if request.pool:
        # A list needs two different tables.
        return Cells([rule_for(shape, table), rule_for(shape, table[::-1])])
    return rule_for(shape, table)

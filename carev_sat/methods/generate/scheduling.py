"""The list of methods: which of them suit a request, and how long each waits for its first turn."""

from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

from carev_sat.mathematics.primes import is_small_prime
from carev_sat.methods.generate.method import Context, Method
from carev_sat.methods.generate.request import Request
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import one_of

_MAX_DIRECT_ENTRIES = 343
# The propagating search's own limit, repeated here so that a larger request does not load its kernels.
_MAX_PROPAGATED_ENTRIES = 64


class Entry(NamedTuple):
    """`suits` says whether the method is for a request. `wait` is the effort that others get before its first turn."""

    suits: Callable[[Request], bool]
    wait: Callable[[Request], float] = lambda _: 0
    # Whether it can give every rule, and so show that no further one exists.
    can_finish: bool = False


def _one_rule(request: Request) -> bool:
    return not request.pool


def _one_reversible_rule(request: Request) -> bool:
    return request.wants_reversible and not request.pool


def _propagates(request: Request) -> bool:
    if not _one_reversible_rule(request) or request.entries > _MAX_PROPAGATED_ENTRIES:
        return False
    from carev_sat.methods.searches.propagating.setup import suits

    return suits(request.largest_lattice, request.strategy)


def _composes(request: Request) -> bool:
    if not _one_reversible_rule(request):
        return False
    shape = request.shape
    if shape.boundary.is_ring:
        return True
    # With open ends, each factor is undone cell by cell from a constant boundary, so it permutes its own cell.
    permutes_its_own_cell = {"any": True, "I": shape.left == 0, "II": shape.right == 0, "III": False}[request.strategy]
    return shape.boundary.kind in ("null", "fixed") and permutes_its_own_cell and not request.irreversible_at


def _fits_one_model(request: Request) -> bool:
    return _one_reversible_rule(request) and request.entries <= _MAX_DIRECT_ENTRIES


def _on_short_rings(request: Request) -> bool:
    if request.all_sizes or not (_one_reversible_rule(request) and request.shape.boundary.is_ring):
        return False
    return request.sizes[-1] <= request.shape.width


def _solver_wait(request: Request) -> float:
    """Loading OR-Tools takes a while, and building a model of a large table far longer."""
    return 0.3 + request.entries / 400


def _has_tracks(request: Request) -> bool:
    return _one_reversible_rule(request) and not is_small_prime(request.shape.states)


def _has_a_small_subspace(request: Request) -> bool:
    return not request.pool and (request.number_conserving or request.max_degree is not None or request.has_few_tables)


def _sampling_wait(request: Request) -> float:
    """The larger the table, the rarer a reversible one is."""
    return request.entries / 1000 if request.wants_reversible else 0


def _direct_wait(request: Request) -> float:
    """Its model has a variable for each pair of entries."""
    return 0.5 + (request.entries / 100) ** 2


def _complete_wait(request: Request) -> float:
    """The propagating search is complete too, and far quicker, so where it applies it gets a second's start."""
    head_start = 1 if _propagates(request) else 0
    return _solver_wait(request) + head_start


METHODS = {
    "affine": Entry(_one_reversible_rule),
    "tracks": Entry(_has_tracks),
    "markers": Entry(_one_reversible_rule),
    "layers": Entry(_one_reversible_rule),
    "necklaces": Entry(_on_short_rings),
    "powers": Entry(lambda request: _on_short_rings(request) and is_small_prime(request.shape.states)),
    "sampling": Entry(_one_rule, _sampling_wait),
    "propagating": Entry(_propagates, can_finish=True),
    "subspace": Entry(_has_a_small_subspace, can_finish=True),
    "composed": Entry(_composes, _solver_wait),
    "direct": Entry(_fits_one_model, _direct_wait),
    "complete": Entry(_one_rule, _complete_wait, can_finish=True),
    "lists": Entry(lambda request: bool(request.pool), can_finish=True),
}


def methods_for(request: Request, asked: str) -> list[str]:
    """The names of the methods to run: all that suit the request, or the one that is asked for."""
    asked = one_of(asked, "method", ("auto", *METHODS))
    suiting = [name for name, entry in METHODS.items() if entry.suits(request)]
    if asked == "auto":
        return suiting
    if asked not in suiting:
        raise InputError(f"the method {asked} is not for this request", mend=f"choose from {', '.join(suiting)}")
    return [asked]


def new_method(name: str, context: Context) -> Method:
    """Its module is loaded only now, since some need numba or OR-Tools."""
    method: Method = import_module(f"carev_sat.methods.generate.{name}").Search(context)
    return method

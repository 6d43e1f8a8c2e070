"""The list of methods, and which of them has the next turn."""

from collections import deque
from collections.abc import Callable, Iterator
from importlib import import_module
from typing import Any, NamedTuple

from carev_sat.circuits.tables import Table
from carev_sat.mathematics.primes import is_small_prime
from carev_sat.methods.generate.method import Context, Method
from carev_sat.methods.generate.request import Request
from carev_sat.model.tables.families import Families
from carev_sat.runtime.errors import FaultError, ImpossibleError, InputError, UndecidedError
from carev_sat.runtime.limits import one_of

_MAX_DIRECT_ENTRIES, _MAX_PROPAGATED_ENTRIES = 343, 64
# A method's turn without a rule of a new kind counts towards giving out the relabellings that were held back.
_PATIENCE_SECONDS, _MOST_HELD_BACK = 1.5, 50_000
_CONFLICT_SECONDS = 0.5
# When all rules are wanted, the effort of a method that cannot finish counts so many times over.
_SHARES_FOR_FINISHING = 200


class Entry(NamedTuple):
    """`suits` says whether the method is for a request. `wait` is the effort that others get before its first turn."""

    suits: Callable[[Request], Any]
    wait: Callable[[Request], float] = lambda _: 0


def _one_reversible_rule(request: Request) -> bool:
    return request.wants_reversible and not request.pool


def _propagates(request: Request) -> bool:
    if not _one_reversible_rule(request) or request.entries > _MAX_PROPAGATED_ENTRIES:
        return False
    from carev_sat.methods.searches.propagating.setup import suits

    return suits(request.wiring(0 if request.all_sizes else request.sizes[-1]), request.strategy)


def _composes(request: Request) -> bool:
    shape = request.shape
    permutive = {"any": True, "I": shape.left == 0, "II": shape.right == 0, "III": False}[request.strategy]
    from_an_end = shape.boundary.kind in ("null", "fixed") and permutive and not request.irreversible_at
    return _one_reversible_rule(request) and (shape.boundary.is_ring or from_an_end)


def _on_short_rings(request: Request) -> bool:
    if request.all_sizes or not (_one_reversible_rule(request) and request.shape.boundary.is_ring):
        return False
    return request.sizes[-1] <= request.shape.width


def _solver_wait(request: Request) -> float:
    """Loading OR-Tools takes a while, and building a model of a large table far longer."""
    return 0.3 + request.entries / 400


def _has_tracks(request: Request) -> bool:
    states = request.shape.states
    return _one_reversible_rule(request) and any(states % size == 0 for size in range(2, states))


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
    "sampling": Entry(lambda request: not request.pool, _sampling_wait),
    "propagating": Entry(_propagates),
    "subspace": Entry(_has_a_small_subspace),
    "composed": Entry(_composes, _solver_wait),
    "direct": Entry(
        lambda request: _one_reversible_rule(request) and request.entries <= _MAX_DIRECT_ENTRIES, _direct_wait
    ),
    "complete": Entry(lambda request: not request.pool, _complete_wait),
    "lists": Entry(lambda request: request.pool),
}
# These can finish, and so show that no further rule exists.
_EXHAUSTIVE = ("propagating", "subspace", "complete", "lists")


def methods_for(request: Request, asked: str) -> list[str]:
    asked = one_of(asked, "method", ("auto", *METHODS))
    suiting = [name for name, entry in METHODS.items() if entry.suits(request)]
    if asked != "auto" and asked not in suiting:
        raise InputError(f"the method {asked} is not for this request; choose from {', '.join(suiting)}")
    return suiting if asked == "auto" else [asked]


def designs(context: Context, names: list[str], inequivalent: bool) -> Iterator[tuple[bytes, str]]:
    """Different tables that meet the request, each with its method."""
    request, families, produced = context.request, Families(context.deadline), False
    if clash := request.contradiction():
        raise _impossible(clash)
    turns = _Turns(context, names)
    try:
        for table, name in turns.found() if context.exhaustive else _varied(turns):
            if table and (
                not inequivalent or families.add(Table(table, request.shape.states, request.shape.width, None))
            ):
                produced = True
                yield table, name
            elif table:
                turns.last_was_useless()
    except MemoryError:
        raise UndecidedError("out of memory") from None
    if not produced:
        raise _impossible(turns.conflict())


class _Turns:
    """The next turn goes to the method that has spent the least effort since it last found a rule."""

    def __init__(self, context: Context, names: list[str]) -> None:
        self.context, self.effort = context, 0.0
        self.methods: dict[str, Method] = {}
        self._known: set[bytes] = set()
        self._fruitless_effort = {name: METHODS[name].wait(context.request) for name in names}
        self._last, self._fruitless_if_useless = "", 0.0

    def found(self) -> Iterator[tuple[bytes, str]]:
        """After each attempt comes an empty table."""
        while not any(method.finished for method in self.methods.values()):
            self.context.deadline.check()
            name = min(self._fruitless_effort, key=self._fruitless_effort.__getitem__)
            tables, spent = self._attempt(name)
            # To list all, a method must finish. So finding rules earns no turns, and one that cannot finish gets few.
            if self.context.exhaustive and name not in _EXHAUSTIVE:
                spent = _SHARES_FOR_FINISHING * (spent + 0.01)
            self._last, self._fruitless_if_useless = name, self._fruitless_effort[name] + spent
            self._fruitless_effort[name] = (
                spent if tables and not self.context.exhaustive else self._fruitless_if_useless
            )
            for table in tables:
                yield table, name
            yield b"", name

    def last_was_useless(self) -> None:
        self._fruitless_effort[self._last] = self._fruitless_if_useless

    def conflict(self) -> list[str]:
        """Constraints that clash. The complete model leaves out those not needed, if it soon finds the proof too."""
        if self.context.request.pool:
            return self.context.request.labels
        complete: Any = self._method("complete")
        end = complete.effort + _CONFLICT_SECONDS
        try:
            while not complete.finished and complete.effort < end:
                complete.attempt(self._known)
        except UndecidedError:
            pass  # The proof stands, with a longer list.
        return list(complete.conflict()) if complete.finished else self.context.request.labels

    def _method(self, name: str) -> Method:
        if name not in self.methods:
            self.methods[name] = import_module(f"carev_sat.methods.generate.{name}").Search(self.context)
        return self.methods[name]

    def _attempt(self, name: str) -> tuple[list[bytes], float]:
        method = self._method(name)
        before = method.effort
        try:
            found = method.attempt(self._known)
        except FaultError as fault:
            raise FaultError(f"the method {name} is at fault: {fault}") from fault
        tables = [table for table in dict.fromkeys(found) if table not in self._known]
        self._known.update(tables)
        self.effort += method.effort - before
        return tables, method.effort - before


def _varied(turns: _Turns) -> Iterator[tuple[bytes, str]]:
    """A rule waits if it is a relabelling of an earlier one, or if its attempt has given enough."""
    sieve, kinds = turns.context.sieve, set[object]()
    surplus, alike = deque[tuple[bytes, str]](), deque[tuple[bytes, str]]()
    taken, last_new = 0, 0.0

    def is_new(table: bytes, name: str) -> bool:
        kind = sieve.kind_of(table) or turns.methods[name].kind_of(table)
        if kind in kinds:
            alike.append((table, name))
            return False
        kinds.add(kind)
        return True

    for table, name in turns.found():
        if table and taken >= (turns.methods[name].enough or 1):
            surplus.append((table, name))
        elif table and is_new(table, name):
            taken, last_new = taken + 1, turns.effort
            yield table, name
        elif not table:
            if not taken:
                turns.last_was_useless()
            taken = 0
            while surplus and (turns.effort > last_new + _PATIENCE_SECONDS / 4 or len(surplus) > _MOST_HELD_BACK):
                if is_new(*(held := surplus.popleft())):
                    yield held
            while alike and (turns.effort > last_new + _PATIENCE_SECONDS or len(alike) > _MOST_HELD_BACK):
                yield alike.popleft()
    yield from (held for held in surplus if is_new(*held))
    yield from alike


def _impossible(labels: list[str]) -> ImpossibleError:
    return ImpossibleError(f"proved that no such rule exists; these constraints conflict: {', '.join(labels)}")

"""Letting the methods take turns, and giving out what they find in a varied order."""

from collections import deque
from collections.abc import Iterator
from typing import Any, NamedTuple

from carev_sat.circuits.tables import Table
from carev_sat.methods.generate.method import Context, Method
from carev_sat.methods.generate.scheduling import METHODS, new_method
from carev_sat.model.tables.families import Families
from carev_sat.runtime.errors import FaultError, ImpossibleError, UndecidedError
from carev_sat.runtime.messages import Message, listed

# After so much effort without a rule of a new kind, those that were held back are given out.
_PATIENCE_FOR_RELABELLINGS = 1.5
_PATIENCE_FOR_SURPLUS = _PATIENCE_FOR_RELABELLINGS / 4
_MOST_HELD_BACK = 50_000
# The effort that may go into shortening the list of constraints that conflict.
_CONFLICT_EFFORT = 0.5
# When all rules are wanted, a method that cannot finish pays a fee for each turn, and all counts many times over.
_FEE_FOR_A_TURN = 0.01
_SHARES_FOR_FINISHING = 200


class Design(NamedTuple):
    """A table that meets the request, and the name of the method that found it."""

    table: bytes
    method: str


def designs(context: Context, names: list[str], inequivalent: bool) -> Iterator[Design]:
    """Different tables that meet the request, by the methods with these names. It ends only if no more exist."""
    shape = context.request.shape
    if clash := context.request.contradiction():
        raise _impossible(clash)
    turns = _Turns(context, names)
    families = Families(context.deadline)
    found_any = False
    try:
        in_order = _as_found(turns) if context.exhaustive else _Varied(turns).designs()
        for design in in_order:
            if inequivalent and not families.add(Table(design.table, shape.states, shape.width, None)):
                turns.last_was_useless()
                continue
            found_any = True
            yield design
    except MemoryError:
        raise UndecidedError("out of memory") from None
    if not found_any:
        raise _impossible(turns.conflict())


def _impossible(labels: list[Message]) -> ImpossibleError:
    return ImpossibleError("proved that no such rule exists; these constraints conflict: " + listed(labels))


class _Turns:
    """The next turn goes to the method that has spent the least effort since it last found a rule."""

    def __init__(self, context: Context, names: list[str]) -> None:
        self.context = context
        # The effort of all methods together, and those that have had a turn.
        self.effort = 0.0
        self.methods: dict[str, Method] = {}
        self._known: set[bytes] = set()
        self._fruitless_effort = {name: METHODS[name].wait(context.request) for name in names}
        # The method of the last turn, and its fruitless effort should its rules prove to be of no use.
        self._last = ""
        self._fruitless_if_useless = 0.0

    def attempts(self) -> Iterator[list[Design]]:
        """The new designs of each attempt, until a method has finished."""
        while not any(method.finished for method in self.methods.values()):
            self.context.deadline.check()
            name = min(self._fruitless_effort, key=self._fruitless_effort.__getitem__)
            tables, spent = self._attempt(name)
            # To list all, a method must finish. So finding rules earns no turns, and one that cannot finish gets few.
            if self.context.exhaustive and not METHODS[name].can_finish:
                spent = _SHARES_FOR_FINISHING * (spent + _FEE_FOR_A_TURN)
            self._last = name
            self._fruitless_if_useless = self._fruitless_effort[name] + spent
            if tables and not self.context.exhaustive:
                self._fruitless_effort[name] = spent
            else:
                self.last_was_useless()
            yield [Design(table, name) for table in tables]

    def last_was_useless(self) -> None:
        """Counts the last turn as one that found nothing."""
        self._fruitless_effort[self._last] = self._fruitless_if_useless

    def conflict(self) -> list[Message]:
        """Constraints that clash. The complete model leaves out those not needed, if it soon finds the proof too."""
        request = self.context.request
        if request.pool:
            return request.labels
        complete: Any = self._method("complete")
        end = complete.effort + _CONFLICT_EFFORT
        try:
            while not complete.finished and complete.effort < end:
                complete.attempt(self._known)
        except UndecidedError:
            pass  # The proof stands, with a longer list.
        if complete.finished:
            return list(complete.conflict())
        return request.labels

    def _method(self, name: str) -> Method:
        if name not in self.methods:
            self.methods[name] = new_method(name, self.context)
        return self.methods[name]

    def _attempt(self, name: str) -> tuple[list[bytes], float]:
        """The new tables of one attempt, and its effort."""
        method = self._method(name)
        before = method.effort
        try:
            found = method.attempt(self._known)
        except FaultError as fault:
            raise fault.within(f"the method {name} is at fault") from fault
        tables = [table for table in dict.fromkeys(found) if table not in self._known]
        self._known.update(tables)
        spent = method.effort - before
        self.effort += spent
        return tables, spent


def _as_found(turns: _Turns) -> Iterator[Design]:
    for found in turns.attempts():
        yield from found


class _Varied:
    """A design is held back if its attempt has given enough, or if it is a relabelling of an earlier one."""

    def __init__(self, turns: _Turns) -> None:
        self._turns = turns
        self._kinds: set[object] = set()
        self._surplus: deque[Design] = deque()
        self._relabellings: deque[Design] = deque()
        self._effort_at_last_new = 0.0

    def designs(self) -> Iterator[Design]:
        for found in self._turns.attempts():
            yield from self._of_one_attempt(found)
            while self._is_due(self._surplus, _PATIENCE_FOR_SURPLUS):
                design = self._surplus.popleft()
                if self._admit(design):
                    yield design
            while self._is_due(self._relabellings, _PATIENCE_FOR_RELABELLINGS):
                yield self._relabellings.popleft()
        yield from filter(self._admit, self._surplus)
        yield from self._relabellings

    def _of_one_attempt(self, found: list[Design]) -> Iterator[Design]:
        taken = 0
        for design in found:
            if taken >= (self._turns.methods[design.method].enough or 1):
                self._surplus.append(design)
            elif self._admit(design):
                taken += 1
                self._effort_at_last_new = self._turns.effort
                yield design
        if not taken:
            self._turns.last_was_useless()

    def _admit(self, design: Design) -> bool:
        """Whether it is the first of its kind. If not, it joins the relabellings that are held back."""
        table, name = design
        kind = self._turns.context.sieve.kind_of(table) or self._turns.methods[name].kind_of(table)
        if kind in self._kinds:
            self._relabellings.append(design)
            return False
        self._kinds.add(kind)
        return True

    def _is_due(self, held_back: deque[Design], patience: float) -> bool:
        if not held_back:
            return False
        return self._turns.effort > self._effort_at_last_new + patience or len(held_back) > _MOST_HELD_BACK

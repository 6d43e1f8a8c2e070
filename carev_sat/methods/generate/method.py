"""What every method of `generate` offers. A method is a module with a class `Search` of this kind."""

from __future__ import annotations

import random
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

from carev_sat.methods.generate.request import Request
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.messages import Message

if TYPE_CHECKING:
    from carev_sat.methods.generate.sieve import Sieve

# The rules that are wanted come from at least so many attempts, if they can.
_FEWEST_ATTEMPTS = 8
Item = TypeVar("Item")


@dataclass(frozen=True)
class Context:
    """What the methods of one call share. `count` is the number of rules wanted, or None for all."""

    request: Request
    rng: random.Random
    deadline: Deadline
    count: int | None

    @property
    def exhaustive(self) -> bool:
        return self.count is None

    @cached_property
    def sieve(self) -> Sieve:
        from carev_sat.methods.generate.sieve import Sieve

        return Sieve(self.request, self.deadline)


class Method(ABC):
    """`effort` is in rough seconds. It is counted and not timed, so that a seed repeats a run.

    `promised` has the labels of the constraints that each of its candidates meets by construction.
    """

    def __init__(self, context: Context) -> None:
        self.context = context
        self.request = context.request
        self.rng = context.rng
        self.deadline = context.deadline
        self.effort = 0.0
        self.promised: set[Message] = set()

    @property
    def finished(self) -> bool:
        """Whether it has given every rule that meets the request."""
        return False

    @abstractmethod
    def attempt(self, known: set[bytes]) -> list[bytes]:
        """A short step of the search. Gives tables that meet the request, and need not repeat those `known`."""

    def kind_of(self, table: bytes) -> object:
        """A value that is equal for tables that this method has made as relabellings of one rule."""
        return table

    def sifted(self, tables: Any, reversible: bool = False, most: int | None = None) -> list[bytes]:
        """Up to `most` of the tables that meet the request. With `reversible`, their verdicts are known to be right."""
        passing, effort = self.context.sieve.passing(tables, reversible, most, self.promised)
        self.effort += effort
        return passing

    def take_one(self, pending: list[Item], in_order: bool) -> Item:
        """Removes the last, which keeps the list short, or else a random one, which keeps the rules varied."""
        if in_order:
            return pending.pop()
        return pending.pop(self.rng.randrange(len(pending)))

    @property
    def enough(self) -> int | None:
        """How many rules to take from one attempt, so that all methods get their turn."""
        if self.context.count is None:
            return None
        return (self.context.count + _FEWEST_ATTEMPTS - 1) // _FEWEST_ATTEMPTS

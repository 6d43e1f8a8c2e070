"""What every method of `generate` offers. A method is a module with a class `Search` of this kind."""

from __future__ import annotations

import random
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from carev_sat.methods.generate.request import Request
from carev_sat.runtime.deadline import Deadline

if TYPE_CHECKING:
    from carev_sat.methods.generate.sieve import Sieve


@dataclass(frozen=True)
class Context:
    """`count` is the number of rules wanted, or None for all."""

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
        self.context, self.request, self.rng, self.deadline = context, context.request, context.rng, context.deadline
        self.effort = 0.0
        self.promised: set[str] = set()

    @property
    def finished(self) -> bool:
        """Whether it has given every rule that meets the request."""
        return False

    @abstractmethod
    def attempt(self, known: set[bytes]) -> list[bytes]:
        """A short step of the search. Gives tables that meet the request, and need not repeat those `known`."""

    def kind_of(self, table: bytes) -> object:
        """Equal for tables that it has just made as relabellings of one rule."""
        return table

    def sifted(self, tables: Any, reversible: bool = False, most: int | None = None) -> list[bytes]:
        """Up to `most` of those that meet the request. With `reversible`, that part is known."""
        passing, effort = self.context.sieve.passing(tables, reversible, most, self.promised)
        self.effort += effort
        return passing

    @property
    def enough(self) -> int | None:
        """How many rules to take from one attempt, so that all methods get their turn."""
        return None if self.context.count is None else -(-self.context.count // 8)

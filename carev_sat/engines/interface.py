"""What every engine offers. An engine is a module with the two functions of `Engine`."""

from typing import NamedTuple, Protocol

from carev_sat.model.automaton import Automaton
from carev_sat.model.checks.replay import Collision
from carev_sat.model.rows.configuration import Configuration
from carev_sat.results.evidence import Evidence
from carev_sat.results.tree import Tree
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError


class NotApplicable(InputError):
    """The automaton is without a view that the engine needs, so a cross-check leaves the engine out."""


class Options(NamedTuple):
    """With `quick`, another engine stands by, so give up early. The rest are for engines that use a SAT solver."""

    quick: bool = False
    encoding: str = "auto"
    solver: str = "auto"
    proving: bool = False


class Answer(NamedTuple):
    """An engine's own finding, with whatever evidence came with it, not yet checked."""

    reversible: bool | None
    collision: Collision | None = None
    orphan: Configuration | None = None
    tree: Tree | None = None
    reason: str | None = None
    evidence: Evidence | None = None
    # For a map of steps, the place of the one that fails.
    failing_step: int | None = None


class Engine(Protocol):
    def cost(self, automaton: Automaton, options: Options) -> float:
        """Roughly the seconds that `decide` takes, imports included. It loads no heavy library.

        Raises `InputError` if the engine does not take the automaton. A cross-check shows its cause.
        """

    def decide(self, automaton: Automaton, deadline: Deadline, options: Options) -> Answer:
        """May raise `UndecidedError` or `MemoryError`."""

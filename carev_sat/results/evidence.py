"""Why a verdict of "reversible" holds. Each engine returns the kind for the check that it really ran."""

from __future__ import annotations

from collections import Counter
from enum import Enum
from typing import NamedTuple

from carev_sat.results.report import counted, grouped

_STEPS_LISTED = 4


class TreeSize(NamedTuple):
    """How far the tree grew. For a reversible rule, every node of its level n holds a predecessor."""

    nodes: int
    last_level: int

    def __str__(self) -> str:
        return f"{counted(self.nodes, 'unique node')}, the last at level {self.last_level}"


class DistinctImages(NamedTuple):
    rows: int

    def __str__(self) -> str:
        return f"all {grouped(self.rows)} rows have different images"


class Unsatisfiable(NamedTuple):
    """A solver found no two rows with one image. `proof` is its DRAT proof, if one was asked for."""

    solver: str
    encoding: str
    proof: bytes

    def __str__(self) -> str:
        return f"{self.solver} refuted the {self.encoding} encoding of a collision"


class Argument(Enum):
    """Evidence that has no figures."""

    NO_WALK = "no walk in the pair graph is a collision"
    BEZOUT = "inverse checked by multiplying"
    ONE_TERM = "the rule only moves and scales the cells"
    TRIANGULAR = "each cell follows from its output and the cells on one side"
    REGULAR_ENDS = "inverse of the boundary's conditions checked by multiplying"
    RANDOM_ROWS = "inverse checked on random rows"
    NO_ROOT = "its determinant has no zero at the roots of unity"
    CHASED = "only zeros can be chased to the far side"
    RECURRING_CONDITIONS = "the conditions on its last lines recur, and leave no kernel"
    REORDERED = "it only reorders the words"
    UNDONE = "it adds or XORs what the other words give"
    FULL_RANK = "its matrix over bits has full rank"
    ODD_DETERMINANT = "it multiplies by an odd determinant"
    BIT_BY_BIT = "each bit is a bijection, given those below"

    def __str__(self) -> str:
        return self.value


class ForEachPrime(NamedTuple):
    """An affine map is reversible mod d iff it is mod each prime of d."""

    arguments: tuple[tuple[int, Argument], ...]

    def __str__(self) -> str:
        if len({argument for _, argument in self.arguments}) == 1:
            return str(self.arguments[0][1])
        return "; ".join(f"mod {prime}, {argument}" for prime, argument in self.arguments)


class OnSmallerMap(NamedTuple):
    """The engine decided an equivalent map, which `title` names. For a collision, `evidence` is None."""

    title: str
    evidence: Evidence | None

    def __str__(self) -> str:
        if self.evidence is None:
            return f"on {self.title}"
        return f"on {self.title}: {self.evidence}"


class EachStep(NamedTuple):
    """A composition is a bijection iff each step is one. It has each step's name, engine and evidence."""

    steps: tuple[tuple[str, str, Evidence | None], ...]

    def __str__(self) -> str:
        if len(self.steps) > _STEPS_LISTED:
            engines = Counter(engine for _, engine, _ in self.steps)
            return "each step is reversible, by " + ", ".join(f"{name} ({count:,})" for name, count in engines.items())
        return "; ".join(f"{name} by {engine} ({evidence})" for name, engine, evidence in self.steps)


Evidence = TreeSize | DistinctImages | Unsatisfiable | Argument | ForEachPrime | OnSmallerMap | EachStep

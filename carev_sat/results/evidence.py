"""Why a verdict of "reversible" holds. Each engine returns the kind for the check that it really ran."""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple

from carev_sat.results.report import counted, grouped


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

    def __str__(self) -> str:
        return self.value


class ForEachPrime(NamedTuple):
    """An affine map is reversible mod d iff it is mod each prime of d."""

    arguments: tuple[tuple[int, Argument], ...]

    def __str__(self) -> str:
        if len({argument for _, argument in self.arguments}) == 1:
            return str(self.arguments[0][1])
        return "; ".join(f"mod {prime}, {argument}" for prime, argument in self.arguments)


class OnSmallerRing(NamedTuple):
    """The engine decided an equivalent rule of this width. For a collision, `evidence` is None."""

    width: int
    evidence: Evidence | None

    def __str__(self) -> str:
        where = f"on the equivalent ring rule of width {self.width}"
        return where if self.evidence is None else f"{where}: {self.evidence}"


Evidence = TreeSize | DistinctImages | Unsatisfiable | Argument | ForEachPrime | OnSmallerRing

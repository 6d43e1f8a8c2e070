"""The minimized reachability tree, as far as it was grown. `engines/tree/` explains it.

An RMT, or rule min term, is a neighbourhood read as a number. A node is a list of sets of RMTs.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from carev_sat.model.rows.configuration import Configuration
from carev_sat.runtime.bits import members

# A set of RMTs, with bit r set for the RMT r.
Mask = int
# A node as the engine keeps it, and as users see it.
Node = tuple[Mask, ...]
RmtSets = tuple[frozenset[int], ...]


def rmt_sets(node: Node) -> RmtSets:
    return tuple(frozenset(members(mask)) for mask in node)


def rmt_text(sets: RmtSets) -> str:
    """The sets as the paper prints them, with runs shortened: `{0-3,6,7} ∅`."""
    return " ".join(map(_set_text, sets))


def _set_text(rmts: frozenset[int]) -> str:
    if not rmts:
        return "∅"
    firsts = sorted(rmt for rmt in rmts if rmt - 1 not in rmts)
    lasts = sorted(rmt for rmt in rmts if rmt + 1 not in rmts)
    runs = [_run_text(first, last) for first, last in zip(firsts, lasts, strict=True)]
    return "{" + ",".join(runs) + "}"


def _run_text(first: int, last: int) -> str:
    if last == first:
        return str(first)
    if last == first + 1:
        return f"{first},{last}"
    return f"{first}-{last}"


@dataclass(frozen=True)
class TreeFailure:
    """The node that breaks the paper's conditions.

    Attributes:
        level: Its level, which is the number of outputs read.
        word: The outputs that lead to it from the root.
        node: Its sets of RMTs.
        reason: The condition that it breaks.
    """

    level: int
    word: Configuration
    node: RmtSets
    reason: str


@dataclass(frozen=True)
class Tree:
    """A minimized reachability tree. Its nodes are numbered from 0 in the order of their discovery, as in the paper.

    Attributes:
        new_nodes: A (level, count) pair for each level that added any.
        failure: What ended the tree, if the rule is irreversible.

    Examples:
        >>> from carev_sat import verify
        >>> tree = verify("01001011", 1001).tree
        >>> tree.nodes, tree.last_level
        (21, 5)
    """

    new_nodes: tuple[tuple[int, int], ...]
    failure: TreeFailure | None
    _nodes: Sequence[Node] = field(repr=False, compare=False)
    _children: Sequence[Mapping[int, tuple[int, ...]]] = field(repr=False, compare=False)

    @property
    def nodes(self) -> int:
        """The number of unique nodes."""
        return len(self._nodes)

    @property
    def last_level(self) -> int:
        """The level of the last unique node."""
        level, _ = self.new_nodes[-1]
        return level

    def node(self, index: int) -> RmtSets:
        """A node as the paper's list of sets of RMTs (rule min terms)."""
        return rmt_sets(self._nodes[index])

    def edges(self, index: int) -> list[tuple[int, int]]:
        """The (output, child) pairs of a node, for every cell rule under which it was expanded."""
        return sorted({edge for children in self._children for edge in enumerate(children.get(index, ()))})

    def to_json(self) -> dict[str, Any]:
        return {"nodes": self.nodes, "last_level": self.last_level}

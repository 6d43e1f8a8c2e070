"""The minimized reachability tree, as far as it was grown."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from carev_sat.model.rows.configuration import Configuration
from carev_sat.runtime.bits import members

# Each set of RMTs as a bit mask.
Node = tuple[int, ...]
RmtSets = tuple[frozenset[int], ...]


def rmt_sets(node: Node) -> RmtSets:
    return tuple(frozenset(members(row)) for row in node)


def rmt_text(sets: RmtSets) -> str:
    """The sets as the paper prints them, with runs shortened: `{0-3, 6, 7} ∅`."""
    return " ".join(map(_set_text, sets))


def _set_text(rmts: frozenset[int]) -> str:
    starts = sorted(rmt for rmt in rmts if rmt - 1 not in rmts)
    ends = sorted(rmt for rmt in rmts if rmt + 1 not in rmts)
    runs = [
        str(start) if start == end else f"{start}{',' if end == start + 1 else '-'}{end}"
        for start, end in zip(starts, ends, strict=True)
    ]
    return "{" + ",".join(runs) + "}" if runs else "∅"


@dataclass(frozen=True)
class TreeFailure:
    """The node that breaks the paper's conditions: where the outputs `word` lead from the root."""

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
        return len(self._nodes)

    @property
    def last_level(self) -> int:
        """The level of the last unique node."""
        return self.new_nodes[-1][0]

    def node(self, index: int) -> RmtSets:
        """A node as the paper's list of sets of RMTs."""
        return rmt_sets(self._nodes[index])

    def edges(self, index: int) -> list[tuple[int, int]]:
        """The (output, child) pairs of a node, for every cell rule under which it was expanded."""
        return sorted({edge for children in self._children for edge in enumerate(children.get(index, ()))})

    def to_json(self) -> dict[str, Any]:
        return {"nodes": self.nodes, "last_level": self.last_level}

"""The baseline: the paper's tree of width 3 in plain sets of RMTs, for n of 3 or more.

Unique nodes sit in a hash table. It stops early at a wrong count of RMTs, at a failing node that loops to
level n - 2, and at a failing level that divides n. It does not pass a loop on to the nodes below it.
"""

from collections.abc import Sequence

Node = tuple[frozenset[int], ...]


def is_reversible(table: Sequence[int], d: int, n: int) -> bool:
    if any(table.count(state) != d * d for state in range(d)):
        return False

    def child(node: Node, output: int) -> Node:
        return tuple(
            frozenset(rmt * d % d**3 + last for rmt in rmts if table[rmt] == output for last in range(d))
            for rmts in node
        )

    def closes(node: Node) -> bool:
        return any(k * d in rmts for k, rmts in enumerate(node))

    def ends_well(node: Node) -> bool:
        """The paper's conditions on the last two levels, for a node of level n - 2."""
        return all(closes(child(child(node, first), second)) for first in range(d) for second in range(d))

    root = tuple(frozenset(range(k * d, (k + 1) * d)) for k in range(d * d))
    children: dict[Node, list[Node]] = {}
    ancestors: dict[Node, list[Node]] = {root: [root]}
    level = {root}
    for depth in range(1, n - 1):
        for node in level - children.keys():
            children[node] = [child(node, output) for output in range(d)]
            path = ancestors[node]
            for new in children[node]:
                if new not in ancestors:
                    ancestors[new] = [*path, new]
                    if sum(map(len, new)) != d**3:
                        return False
                elif new in path:
                    # A loop, which may bring this node to level n - 2.
                    first = path.index(new)
                    if (n - 2 - first) % (len(path) - first) == 0 and not ends_well(new):
                        return False
        level = {new for node in level for new in children[node]}
        if n % depth == 0 and not all(map(closes, level)):
            return False
    return all(map(ends_well, level))

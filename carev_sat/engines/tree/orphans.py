"""Following single branches of the tree in search of a row with no predecessor."""

import heapq
from itertools import product

from carev_sat.engines.tree.stages import Stages
from carev_sat.model.rows.configuration import Configuration, from_runs, runs_of
from carev_sat.results.tree import Node
from carev_sat.runtime.deadline import Deadline

_SEARCHED_ROWS = 30_000


def probe(stages: Stages, words: int, deadline: Deadline) -> tuple[Configuration, Node] | None:
    """Try up to `words` short words, each followed by one output repeated to the end of the ring.

    Gives an orphan and its node of level n. For a ring of one rule.
    """
    n, states = stages.wiring.n, stages.wiring.states
    length = min(n, max(length for length in range(1, 8) if states**length <= words))
    stage = stages.at(0)
    for output in range(states):
        deadline.check()
        rest = stages.power(stage.child(stages.identity, output), n - length)
        for word in map(bytes, product(range(states), repeat=length)):
            # The ring is read from the end of the word, which spares a matrix product for each.
            if not stages.closes(node := stages.read(rest, 0, word)):
                return from_runs([(bytes([output]), n - length), (word, 1)]), node
    return None


def orphan_below(stages: Stages, word: Configuration, node: Node, deadline: Deadline) -> Configuration | None:
    """Extend `word`, always from the node with the fewest RMTs, until no predecessor is left."""
    n, level = stages.wiring.n, word.size
    queue, seen = [(0, b"", node)], set()
    for _ in range(_SEARCHED_ROWS // (len(node) * stages.wiring.states) + 1):
        if not queue:
            break
        deadline.check()
        _, more, node = heapq.heappop(queue)
        cell = level + len(more)
        if not any(node) or (cell == n and not stages.closes(node)):
            return from_runs([*runs_of(word), (more, 1), (b"\0", n - cell)])
        for output in range(stages.wiring.states if cell < n else 0):
            child = stages.at(cell).child(node, output)
            if child not in seen:
                seen.add(child)
                heapq.heappush(queue, (sum(map(int.bit_count, child)), more + bytes([output]), child))
    return None

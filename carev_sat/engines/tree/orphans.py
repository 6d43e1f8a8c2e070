"""Following single branches of the tree in search of an *orphan*: a row with no predecessor.

Both searches have a budget, so to find none proves nothing.
"""

import heapq
from itertools import product

from carev_sat.engines.tree.stages import Stages
from carev_sat.model.rows.configuration import Configuration, from_runs, runs_of
from carev_sat.results.tree import Node
from carev_sat.runtime.deadline import Deadline

_LONGEST_PROBED_WORD = 7
_SEARCHED_MASKS = 30_000


def probe(stages: Stages, words: int, deadline: Deadline) -> tuple[Configuration, Node] | None:
    """An orphan that is one state repeated and then a short word, with its node of level n. For a ring of one rule.

    For each state, up to `words` words are tried. The repeated state is read by a power, so n may be huge.
    """
    n, states = stages.wiring.n, stages.wiring.states
    lengths = [length for length in range(1, _LONGEST_PROBED_WORD + 1) if states**length <= words]
    length = min(n, max(lengths, default=1))
    stage = stages.at(0)
    for output in range(states):
        deadline.check()
        # The long run comes first, so that all words go on from one node and none needs a matrix product.
        after_the_run = stages.power(stage.child(stages.identity, output), n - length)
        for word in map(bytes, product(range(states), repeat=length)):
            node = stages.read(after_the_run, 0, word)
            if not stages.closes(node):
                return from_runs([(bytes([output]), n - length), (word, 1)]), node
    return None


def orphan_below(stages: Stages, word: Configuration, node: Node, deadline: Deadline) -> Configuration | None:
    """An orphan that starts with `word`, where those outputs lead from the root to `node`.

    The search always goes on from the node with the fewest RMTs, which is the likeliest to lose them all. An empty
    node is non-reachable (Definition 5): no row has the outputs that lead to it, whatever follows them.
    """
    n, states = stages.wiring.n, stages.wiring.states
    level = word.size
    # Each entry has a node's count of RMTs, the outputs after `word` that lead to it, and the node.
    queue = [(0, b"", node)]
    seen = set()
    most_nodes = _SEARCHED_MASKS // (len(node) * states) + 1
    for _ in range(most_nodes):
        if not queue:
            break
        deadline.check()
        _, outputs, node = heapq.heappop(queue)
        cell = level + len(outputs)
        is_empty = not any(node)
        if is_empty or (cell == n and not stages.closes(node)):
            return from_runs([*runs_of(word), (outputs, 1), (b"\0", n - cell)])
        if cell >= n:
            continue
        for output in range(states):
            child = stages.at(cell).child(node, output)
            if child not in seen:
                seen.add(child)
                rmt_count = sum(map(int.bit_count, child))
                heapq.heappush(queue, (rmt_count, outputs + bytes([output]), child))
    return None

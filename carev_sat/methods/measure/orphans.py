"""Counting orphans in the reachability tree: the words that lead to a node of level n with no predecessor."""

from collections import Counter
from collections.abc import Collection

from carev_sat.engines.tree.stages import Stage, Stages
from carev_sat.methods.measure.question import Figures, Method, Question, power
from carev_sat.methods.measure.walks import Walks
from carev_sat.results.tree import Node
from carev_sat.runtime import costs
from carev_sat.runtime.errors import UndecidedError
from carev_sat.runtime.limits import MAX_VERTICES

# In rows of nodes, and in additions of counts; quick, and then patient.
_MAX_ROWS = {False: 1_500_000, True: 60_000_000}
_MAX_ADDITIONS = {False: 6 * 10**6, True: 10**11}
_NODE_OVERHEAD_ROWS = 16
_LEVEL_BY_LEVEL_UP_TO = 100
# After so many cells a count is long enough for adding it to take twice the time.
_CELLS_FOR_A_LONG_COUNT = 4000


class _Tree:
    def __init__(self, question: Question) -> None:
        self.question, self.stages = question, Stages(question.automaton)
        self.nodes, self._numbers = [self.stages.root], {self.stages.root: 0}
        self._children: dict[Stage, dict[int, list[int]]] = {}
        self._max_nodes = _MAX_ROWS[question.patient] // (len(self.stages.root) + _NODE_OVERHEAD_ROWS)
        self._additions = 0

    def children(self, stage: Stage, parent: int) -> list[int]:
        known = self._children.setdefault(stage, {})
        if parent not in known:
            self.question.deadline.check()
            known[parent] = [self._number(stage.child(self.nodes[parent], output)) for output in range(stage.states)]
        return known[parent]

    def carried(self, words: dict[int, int], cells: range) -> dict[int, int]:
        """The number of words that reach each node, after these cells."""
        for cell in cells:
            self.question.deadline.check()
            self.question.report(cell, self.question.automaton.n)
            stage, following = self.stages.at(cell), dict[int, int]()
            self._additions += len(words) * stage.states * (1 + cell // _CELLS_FOR_A_LONG_COUNT)
            if self._additions > _MAX_ADDITIONS[self.question.patient]:
                raise self._too_large()
            for parent, count in words.items():
                for child in self.children(stage, parent):
                    following[child] = following.get(child, 0) + count
            words = following
        return words

    def orphans_among(self, words: dict[int, int]) -> int:
        return sum(count for node, count in words.items() if not self.stages.closes(self.nodes[node]))

    def _number(self, node: Node) -> int:
        if node not in self._numbers:
            if len(self.nodes) > self._max_nodes:
                raise self._too_large()
            self._numbers[node] = len(self.nodes)
            self.nodes.append(node)
        return self._numbers[node]

    def _too_large(self) -> UndecidedError:
        return UndecidedError(
            f"the tree is too large at {len(self.nodes):,} nodes" + "; --only allows more" * (not self.question.patient)
        )


def _cost(question: Question) -> float | None:
    if not question.automaton.has_tables(MAX_VERTICES):
        return None
    wiring = question.automaton.wiring
    power(wiring.states, wiring.n)
    # A tree that is too large takes a second to show it, and an elementary rule has none.
    return costs.A_SMALL_TREE if wiring.states**wiring.width <= 8 else 1


def _orphans(question: Question, keys: Collection[str]) -> Figures:
    tree, n, rows = _Tree(question), question.automaton.n, question.rows
    regular = tree.stages.regular
    if question.automaton.period > 1 or len(regular) <= _LEVEL_BY_LEVEL_UP_TO:
        orphans = tree.orphans_among(tree.carried({0: 1}, range(n)))
    else:
        orphans = _in_the_closed_tree(tree, regular, n)
    return {"orphans": orphans, "image_size": rows - orphans}


def _in_the_closed_tree(tree: _Tree, regular: range, n: int) -> int:
    """Once all nodes are known, those with equal futures are merged, and the counts follow a short recurrence."""
    first, stage = tree.carried({0: 1}, range(regular.start)), tree.stages.at(regular.start)
    children, pending = dict[int, list[int]](), list(first)
    while pending:
        if (node := pending.pop()) not in children:
            children[node] = tree.children(stage, node)
            pending += children[node]
    at_the_end = {node: tree.orphans_among(tree.carried({node: 1}, range(regular.stop, n))) for node in children}
    classes, size = at_the_end, 0
    # Split the classes by where their children lie, until none splits further, as in minimising an automaton.
    while size < (size := len(set(classes.values()))):
        tree.question.deadline.check()
        futures = dict[tuple[int, ...], int]()
        classes = {
            node: futures.setdefault((classes[node], *sorted(classes[child] for child in below)), len(futures))
            for node, below in children.items()
        }
    members, starts = {number: node for node, number in classes.items()}, Counter[int]()
    for node, count in first.items():
        starts[classes[node]] += count
    edges = [(number, classes[child]) for number, node in members.items() for child in children[node]]
    if len(edges) * min(len(regular), 2 * size) > _MAX_ADDITIONS[tree.question.patient]:
        raise UndecidedError(
            f"the tree has {size:,} different nodes, which takes long at this size; give --only orphans"
        )
    ends = starts, {number: at_the_end[node] for number, node in members.items()}
    return Walks(size, regular, 1, lambda _: edges, 0, ends).count(tree.question)


METHOD = Method(("orphans", "image_size"), _cost, _orphans)

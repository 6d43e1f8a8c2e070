"""Counting orphans in the reachability tree: the words that lead to a node of level n with no predecessor."""

from collections import Counter
from collections.abc import Collection, Iterable

from carev_sat.engines.tree.stages import Stage, Stages
from carev_sat.methods.measure.question import Figures, Method, Question, power
from carev_sat.methods.measure.walks import Walks
from carev_sat.results.tree import Node
from carev_sat.runtime import costs
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError
from carev_sat.runtime.limits import MAX_VERTICES
from carev_sat.runtime.messages import option

# The memory allowed, in sets of all the nodes, and the additions of counts. The key is `Question.patient`.
_MAX_SETS = {False: 1_500_000, True: 60_000_000}
_MAX_ADDITIONS = {False: 6 * 10**6, True: 10**11}
# A node takes as much memory as so many sets, beside its own.
_NODE_OVERHEAD_SETS = 16
_LEVEL_BY_LEVEL_UP_TO = 100
# After so many cells a count is long enough for adding it to take twice the time.
_CELLS_FOR_A_LONG_COUNT = 4000
_ENTRIES_OF_AN_ELEMENTARY_RULE = 8
_SECONDS_TO_OUTGROW_THE_LIMITS = 1

_ROOT = 0
# For the number of each node, how many words of outputs lead to it.
Words = dict[int, int]


class _Tree:
    """The part of the tree that has been needed so far. Equal nodes have one number."""

    def __init__(self, question: Question) -> None:
        self.question = question
        self.stages = Stages(question.automaton)
        self.nodes = [self.stages.root]
        self._numbers = {self.stages.root: _ROOT}
        self._children: dict[Stage, dict[int, list[int]]] = {}
        self._max_nodes = _MAX_SETS[question.patient] // (len(self.stages.root) + _NODE_OVERHEAD_SETS)
        self._additions = 0

    def children(self, stage: Stage, parent: int) -> list[int]:
        """Returns the child for each output."""
        known = self._children.setdefault(stage, {})
        if parent not in known:
            self.question.deadline.check()
            known[parent] = [self._number(stage.child(self.nodes[parent], output)) for output in range(stage.states)]
        return known[parent]

    def carried(self, words: Words, cells: range) -> Words:
        """Returns where the words lead once each is extended, in every way, by the outputs of these cells."""
        for cell in cells:
            self.question.deadline.check()
            self.question.report(cell, self.question.automaton.n)
            stage = self.stages.at(cell)
            self._additions += len(words) * stage.states * (1 + cell // _CELLS_FOR_A_LONG_COUNT)
            if self._additions > _MAX_ADDITIONS[self.question.patient]:
                raise self._too_large()
            longer: Words = {}
            for parent, count in words.items():
                for child in self.children(stage, parent):
                    longer[child] = longer.get(child, 0) + count
            words = longer
        return words

    def orphans_after(self, words: Words, cells: range) -> int:
        """Returns the number of orphans that start with these words, where `cells` are all the cells left."""
        leaves = self.carried(words, cells)
        return sum(count for node, count in leaves.items() if not self.stages.closes(self.nodes[node]))

    def _number(self, node: Node) -> int:
        if node not in self._numbers:
            if len(self.nodes) > self._max_nodes:
                raise self._too_large()
            self._numbers[node] = len(self.nodes)
            self.nodes.append(node)
        return self._numbers[node]

    def _too_large(self) -> UndecidedError:
        cause = f"the tree is too large at {len(self.nodes):,} nodes"
        if self.question.patient:
            return UndecidedError(cause)
        return UndecidedError(cause, mend=option("--only") + " allows more")


def _cost(question: Question) -> float | None:
    if not question.automaton.has_tables(MAX_VERTICES):
        return None
    wiring = question.automaton.wiring
    # This raises if the count would be too long.
    power(wiring.states, wiring.n)
    # The tree of an elementary rule is always small.
    if wiring.states**wiring.width <= _ENTRIES_OF_AN_ELEMENTARY_RULE:
        return costs.A_SMALL_TREE
    return _SECONDS_TO_OUTGROW_THE_LIMITS


def _orphans(question: Question, keys: Collection[str]) -> Figures:
    tree = _Tree(question)
    n, rows = question.automaton.n, question.rows
    regular = tree.stages.regular
    if question.automaton.period > 1 or len(regular) <= _LEVEL_BY_LEVEL_UP_TO:
        orphans = tree.orphans_after({_ROOT: 1}, range(n))
    else:
        orphans = _in_the_closed_tree(tree, regular, n)
    return {"orphans": orphans, "image_size": rows - orphans}


def _in_the_closed_tree(tree: _Tree, regular: range, n: int) -> int:
    """Returns the number of orphans, without a step for each of the `regular` cells, which all have one stage.

    Once all nodes are known, those with equal futures are merged, and the counts follow a short recurrence.
    """
    question = tree.question
    first_words = tree.carried({_ROOT: 1}, range(regular.start))
    children = _closure(tree, tree.stages.at(regular.start), first_words)
    orphans_below = {node: tree.orphans_after({node: 1}, range(regular.stop, n)) for node in children}
    class_of = _equal_futures(children, orphans_below, question.deadline)

    # Any one node stands for its class.
    member_of = {number: node for node, number in class_of.items()}
    size = len(member_of)
    edges = [(number, class_of[child]) for number, node in member_of.items() for child in children[node]]
    if len(edges) * min(len(regular), 2 * size) > _MAX_ADDITIONS[question.patient]:
        raise UndecidedError(
            f"the tree has {size:,} different nodes, which takes long at this size",
            mend="give " + option("--only", "orphans"),
        )
    starts: Counter[int] = Counter()
    for node, count in first_words.items():
        starts[class_of[node]] += count
    finishes = {number: orphans_below[node] for number, node in member_of.items()}
    return Walks(size, regular, period=1, edges=lambda _: edges, bits=0, ends=(starts, finishes)).count(question)


def _closure(tree: _Tree, stage: Stage, nodes: Iterable[int]) -> dict[int, list[int]]:
    """Returns the children of every node that these lead to, by any number of cells of this stage."""
    children: dict[int, list[int]] = {}
    pending = list(nodes)
    while pending:
        node = pending.pop()
        if node not in children:
            children[node] = tree.children(stage, node)
            pending += children[node]
    return children


def _equal_futures(children: dict[int, list[int]], values: dict[int, int], deadline: Deadline) -> dict[int, int]:
    """Returns a class for each node, from 0 up. The nodes of one class have equal sums of values at every depth.

    The classes are split by where their children lie until none splits further, as in minimising an automaton.
    """
    class_of = values
    size = len(set(values.values()))
    while True:
        deadline.check()
        numbers: dict[tuple[int, ...], int] = {}
        finer = {}
        for node, below in children.items():
            future = (class_of[node], *sorted(class_of[child] for child in below))
            finer[node] = numbers.setdefault(future, len(numbers))
        if len(numbers) == size:
            return finer
        class_of = finer
        size = len(numbers)


METHOD = Method(("orphans", "image_size"), _cost, _orphans)

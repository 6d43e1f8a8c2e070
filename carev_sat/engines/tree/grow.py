"""Growing the tree level by level, with the exact set of nodes at each level.

Theorem. The automaton is reversible iff every node of level n holds a predecessor: a map of a finite set to itself is
one-to-one just when it is onto. The paper then calls the tree *complete* (Theorem 1).

The set of nodes at one level fixes the set at the next, and there are finitely many nodes. So the sets repeat in the
end, and `LevelSets` reaches level n from there. The paper reckons with the lengths of loops instead (Section 5).

Only that test at level n gives a "yes". A "no" usually comes much sooner, in one of three ways:

- A node has the wrong count of RMTs, or rule min terms (Corollary 1). See `_miscounted`.
- The test fails at a level that divides n. See `_unclosed`.
- The tree has grown large, and a single branch that is followed to level n fails the test. See `_probed`.
"""

from collections import defaultdict
from itertools import chain
from typing import NamedTuple

from carev_sat.engines.interface import Answer, Options
from carev_sat.engines.level_sets import LevelSets
from carev_sat.engines.tree.orphans import orphan_below, probe
from carev_sat.engines.tree.stages import Stage, Stages
from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.configuration import Configuration, from_runs, runs_of
from carev_sat.results.evidence import TreeSize
from carev_sat.results.tree import Node, Tree, TreeFailure, rmt_sets
from carev_sat.runtime import costs
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError, UndecidedError
from carev_sat.runtime.limits import MAX_VERTICES
from carev_sat.runtime.messages import option

# Budgets are counted in masks, since a node has up to 256 of them.
QUICK_BUDGET = 600_000
FULL_BUDGET = 12_000_000
# What Python keeps for a node beside its masks weighs as much as this many.
_NODE_OVERHEAD_MASKS = 16
# A quick tree also stops after about a second's steps. A step follows one mask down one edge.
_QUICK_STEPS = 2_500_000
# A mask of this many RMTs takes one step more.
_RMTS_IN_A_STEP = 500
# A tree this large is likelier to be irreversible, so single branches are tried for an orphan.
_PROBE_AFTER_MASKS = 20_000
_PROBED_WORDS = 100
_NODES_BETWEEN_CLOCK_CHECKS = 64

_UNCLOSED = "no set leads back to its own sibling set, so these outputs have no predecessor"

# The numbers of the nodes at one level.
Level = frozenset[int]


def cost(automaton: Automaton, options: Options) -> float:
    """Every tree is given the cost of a small one. Most trees are tiny, and the budget stops the others."""
    if not automaton.has_tables(MAX_VERTICES):
        raise InputError(
            f"the tree takes tables, with a limit of {MAX_VERTICES} de Bruijn vertices",
            mend="leave " + option("--engine") + " out",
        )
    return costs.A_SMALL_TREE


def decide(automaton: Automaton, deadline: Deadline, options: Options) -> Answer:
    """The tree's verdict. Past the budget it is undecided, with the tree as far as it grew."""
    growth = _Growth(automaton, deadline, options.quick)
    try:
        refutation = growth.find_refutation()
    except _Outgrown:
        reason = f"the tree outgrew its budget at {len(growth.nodes):,} nodes"
        return Answer(None, tree=growth.tree(None), reason=reason)
    if refutation:
        return Answer(False, orphan=refutation.orphan, tree=growth.tree(refutation.failure))
    tree = growth.tree(None)
    return Answer(True, tree=tree, evidence=TreeSize(tree.nodes, tree.last_level))


class _Refutation(NamedTuple):
    """The node that shows the automaton to be irreversible, and a row with no predecessor if one was found."""

    failure: TreeFailure
    orphan: Configuration | None


class _Outgrown(UndecidedError):
    """The tree has passed its budget."""


def _limits(stages: Stages, quick: bool) -> tuple[int, int]:
    """The most unique nodes that a tree may have, and the most members that its distinct levels may have in all."""
    budget = QUICK_BUDGET if quick else FULL_BUDGET
    most_masks = budget
    if quick:
        steps_an_edge = 1 + len(stages.automaton.tables[0]) / _RMTS_IN_A_STEP
        steps_a_mask = stages.wiring.states * steps_an_edge
        most_masks = min(budget, int(_QUICK_STEPS / steps_a_mask))
    masks_a_node = len(stages.root) + _NODE_OVERHEAD_MASKS
    return most_masks // masks_a_node, max(budget, QUICK_BUDGET) // 2


class _Growth:
    """A minimized tree as it grows. Its unique nodes are numbered in the order in which they are found."""

    def __init__(self, automaton: Automaton, deadline: Deadline, quick: bool) -> None:
        self.automaton = automaton
        self.wiring = automaton.wiring
        self.deadline = deadline
        self.stages = Stages(automaton)
        self.max_nodes, self.max_stored = _limits(self.stages, quick)

        self.nodes: list[Node] = []
        self.numbers: dict[Node, int] = {}
        self.new_by_level: defaultdict[int, int] = defaultdict(int)
        # For each stage, the children of each node that was expanded under it, in the order of their outputs.
        self.children: defaultdict[Stage, dict[int, tuple[int, ...]]] = defaultdict(dict)
        self.next_level: dict[tuple[Stage, Level], Level] = {}
        # A node is examined once, when it is found. So to test a whole level takes only an operation on sets.
        self.with_rmt_count: defaultdict[int, set[int]] = defaultdict(set)
        self.unclosed: set[int] = set()

        root = self._add(self.stages.root, 0)
        self.levels = LevelSets(frozenset([root]), self.stages.regular, len(automaton.tables))

    def tree(self, failure: TreeFailure | None) -> Tree:
        return Tree(tuple(self.new_by_level.items()), failure, self.nodes, list(self.children.values()))

    def find_refutation(self) -> _Refutation | None:
        """Grows the tree until a node fails. None means that it reached level n, so the automaton is reversible."""
        levels = self.levels
        may_probe = self.automaton.is_uniform_ring
        while levels.position < self.wiring.n:
            self.deadline.check()
            if may_probe and len(self.nodes) * len(self.stages.root) > _PROBE_AFTER_MASKS:
                may_probe = False
                if refutation := self._probed():
                    return refutation
            levels.push(self._level_below(levels.last, self.stages.at(levels.position)))
            if refutation := self._miscounted() or self._unclosed():
                return refutation
            if levels.stored > self.max_stored:
                raise _Outgrown
        return None

    # Growing.

    def _level_below(self, level: Level, stage: Stage) -> Level:
        """The children of all nodes of the last level. Under each stage, a node is expanded only once."""
        if (stage, level) in self.next_level:
            return self.next_level[stage, level]
        children = self.children[stage]
        numbers = self.numbers
        depth = self.levels.position + 1
        followers = [follow.__getitem__ for follow in stage.follow]
        # Taken in this order, the nodes get the numbers that they have in the paper's tables.
        for parent in sorted(level.difference(children)):
            if len(numbers) > self.max_nodes:
                raise _Outgrown
            if parent % _NODES_BETWEEN_CLOCK_CHECKS == 0:
                self.deadline.check()
            node = self.nodes[parent]
            # This is `stage.child` for each output, written out since the tree spends most of its time here.
            below = [tuple(map(follow, node)) for follow in followers]
            for child in below:
                if child not in numbers:
                    self._add(child, depth)
            children[parent] = tuple(map(numbers.__getitem__, below))
        following = frozenset(chain.from_iterable(map(children.__getitem__, level)))
        self.next_level[stage, level] = following
        return following

    def _add(self, node: Node, depth: int) -> int:
        """Records a node that is new, and returns its number."""
        number = len(self.nodes)
        self.nodes.append(node)
        self.numbers[node] = number
        self.new_by_level[depth] += 1
        rmt_count = sum(map(int.bit_count, node))
        self.with_rmt_count[rmt_count].add(number)
        if not self.stages.closes(node):
            self.unclosed.add(number)
        return number

    # The ways to fail.

    def _miscounted(self) -> _Refutation | None:
        """Fails a node of the last level that has too many or too few RMTs (Theorem 2 and Corollary 1).

        Under a bijection, d^(n-i) rows share any first i outputs. If the windows so far span k cells, the other cells
        are free, so d^(k-i) words of k cells give those outputs. Each of these words puts one RMT into one set of the
        node. Two that put the same RMT into the same set would begin and end alike, and so extend to a collision.

        So the count runs set by set, with repeats, where the paper takes the size of the sets' union. On a ring of at
        least `width` cells, an unbalanced rule (Definition 7) always fails at level 1, which gives Theorem 3.
        """
        level = self.levels.position
        expected = self._rmts_needed_at(level)
        if expected is None:
            return None
        wrong = self.levels.last - self.with_rmt_count[expected]
        if not wrong:
            return None
        # The node with the fewest RMTs is the likeliest to have an orphan below it.
        rmt_count, number = min((sum(map(int.bit_count, self.nodes[number])), number) for number in wrong)
        node = self.nodes[number]
        word = self._word_to(number, level)
        reason = f"it holds {rmt_count} RMTs, where every node of this level needs {expected}"
        orphan = orphan_below(self.stages, word, node, self.deadline)
        return _Refutation(TreeFailure(level, word, rmt_sets(node), reason), orphan)

    def _rmts_needed_at(self, level: int) -> int | None:
        """None at the last levels of a ring, where the outputs so far depend on cells that are read twice."""
        wiring = self.wiring
        if not wiring.boundary.is_ring:
            cells_spanned = wiring.window_start(level) + wiring.window
            return int(wiring.states ** (cells_spanned - level))
        if level + wiring.width - 1 <= wiring.n:
            return int(wiring.states**wiring.width)
        return None

    def _unclosed(self) -> _Refutation | None:
        """Fails a node that holds no predecessor, at level n or at the end of a smaller ring whose size divides n.

        An orphan on the smaller ring implies a collision there, and that collision, repeated, is one on n cells.
        """
        n, level = self.wiring.n, self.levels.position
        period = len(self.automaton.tables)
        ends_a_smaller_ring = self.wiring.boundary.is_ring and n % level == 0 and level % period == 0
        if level != n and not ends_a_smaller_ring:
            return None
        if self.unclosed.isdisjoint(self.levels.last):
            return None
        number = min(self.unclosed & self.levels.last)
        sets = rmt_sets(self.nodes[number])
        word = self._word_to(number, level)
        if level == n:
            return _Refutation(TreeFailure(level, word, sets, _UNCLOSED), word)
        reason = f"{_UNCLOSED} on a ring of {level}, and {level} divides n"
        return _Refutation(TreeFailure(level, word, sets, reason), self._orphan_like(word))

    def _probed(self) -> _Refutation | None:
        """Follows a few single branches down to level n, and fails the first that holds no predecessor."""
        found = probe(self.stages, _PROBED_WORDS, self.deadline)
        if found is None:
            return None
        orphan, node = found
        return _Refutation(TreeFailure(self.wiring.n, orphan, rmt_sets(node), _UNCLOSED), orphan)

    # What is shown of a failure.

    def _orphan_like(self, word: Configuration) -> Configuration | None:
        """An orphan of n cells, given one of a smaller ring.

        The smaller orphan, repeated, need not be one, since it may have predecessors with a longer period.
        """
        stages = self.stages
        if len(runs_of(word)) == 1:
            repeats = self.wiring.n // word.size
            matrix = stages.read(stages.identity, 0, word.cells())
            if not stages.closes(stages.power(matrix, repeats)):
                return from_runs([(word.cells(), repeats)])
        if self.automaton.is_uniform_ring and (refutation := self._probed()):
            return refutation.orphan
        return None

    def _word_to(self, number: int, level: int) -> Configuration:
        """The outputs along some path from the root to this node of this level."""

        def step_back(cell: int, parents: Level, child: int) -> tuple[int, int]:
            children = self.children[self.stages.at(cell)]
            parent = next(parent for parent in parents if child in children[parent])
            return parent, children[parent].index(child)

        _, runs = self.levels.walk_back(number, level, step_back)
        return from_runs((bytes(outputs), repeats) for outputs, repeats in runs)
